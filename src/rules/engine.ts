import { formatDuration, SECOND } from '../core/duration.ts';
import type { Alert, AlertChange, AlertCount, PendingAlert } from '../core/model/alert.ts';
import { AUTOMATIC } from '../core/model/alert.ts';
import { printable } from '../core/printable.ts';
import type { Records, Writes } from '../core/records.ts';
import type { TrapEvent } from '../mib/event.ts';
import { EarlierAlerts, FORGOTTEN_PEER } from './automatic/earlier-alerts.ts';
import { DeviceMemories } from './devices/device-memories.ts';
import type { DeviceMemory } from './devices/device-memory.ts';
import { Doubts } from './devices/doubts.ts';
import { Restarts } from './devices/restarts.ts';
import { TrapOrder } from './devices/trap-order.ts';
import { standing, subject, verdict } from './explain.ts';
import { Raises } from './raises.ts';
import { PortJudge } from './routine/port-judge.ts';
import type { Match, Rule } from './rule.ts';
import type { RuleSet } from './rule-set.ts';
import { Admission } from './state/admission.ts';
import { Limits } from './state/limits.ts';
import { type Devices, type StoredKey, storedKeys } from './state/records.ts';
import { ANY_KEY, ANY_KEY_TEXT, restore } from './state/restore.ts';
import { REWORDED, type TrackedAlert } from './state/tracked-alert.ts';
import { TrackedAlerts } from './state/tracked-alerts.ts';
import { Transitions } from './state/transitions.ts';

export { addressOfRecords, type Devices, devicesOf, type StoredKey, storedKeys } from './state/records.ts';

/** After a start, a clear can come before the records that another partition hands over. */
const HANDOVER = { within: 10 * SECOND, clears: 10_000 };

export interface EngineOptions extends Devices {
  /** How many engines share the cap on alerts, and which of them this is. */
  partitions?: number | undefined;
  partition?: number | undefined;
  /** `storedKeys` of the records, where the caller has had to parse them already. */
  keys?: readonly StoredKey[] | undefined;
  /** Whether polls can check this device's alerts. */
  isPolled?: ((address: string) => boolean) | undefined;
  /** Told what became of each trap, and, with no event, what time alone changed. */
  explain?: ((line: string, event?: TrapEvent) => void) | undefined;
}

/** Turns the traps of its devices into changes of alerts. It does no I/O, and time is an argument. */
export class RuleEngine {
  private readonly rules: RuleSet;
  private readonly admission: Admission;
  private readonly say: EngineOptions['explain'];
  private readonly store = new TrackedAlerts();
  private readonly transitions = new Transitions(this.store);
  private readonly memories = new DeviceMemories();
  private readonly devices: Devices;
  private readonly order: TrapOrder;
  private readonly doubts: Doubts;
  private readonly restarts: Restarts;
  private readonly ports: PortJudge;
  private readonly raises: Raises;
  private readonly earlier: EarlierAlerts;
  // What a reload has done to stored alerts is told once there is a time to tell it at.
  private orphans: TrackedAlert[] = [];
  private relabelled: TrackedAlert[] = [];
  private readonly earlyClears = new Set<string>();
  private handoverEnds: number | undefined;
  private now = 0;

  constructor(rules: RuleSet, records: Records, options: EngineOptions) {
    const { explain, isPolled, deviceNamed, partitions = 1 } = options;
    const { store, transitions, memories } = this;
    this.rules = rules;
    this.devices = { deviceAt: options.deviceAt, deviceNamed };
    const limits = new Limits(rules.limits, partitions, options.partition);
    this.admission = new Admission(limits, store, transitions, (...told) => this.tell(...told));
    this.say = explain && ((line, event) => explain(printable(line), event));
    this.order = new TrapOrder(records);
    this.doubts = new Doubts(store, transitions, ({ rule, details }) =>
      Boolean(rule.verify && isPolled?.(details.address ?? '')),
    );
    this.restarts = new Restarts(rules.stale, memories, this.doubts);
    this.ports = new PortJudge(memories, store, transitions, (name) => deviceNamed?.(name) !== undefined);
    this.raises = new Raises(rules, store, transitions, this.ports);
    this.earlier = new EarlierAlerts(rules);
    if (partitions === 1) this.handoverEnds = 0;
    this.restore(records, false, options.keys);
  }

  process(event: TrapEvent): void {
    this.advance(event.receivedAt);
    const matches = this.rules.match(event);
    if (this.say) this.explainChoice(event, matches);
    const memory = this.memories.of(event.device, this.now);
    if (this.restarts.notice(event, matches, memory, this.now)) {
      this.say?.('the device has restarted, so what it reported before is in doubt', event);
      this.ports.restarted(memory);
    }
    this.ports.review(memory);
    for (const match of matches) {
      if (match.role === 'raise') this.raise(match.rule, event, memory);
      else if (match.role === 'clear') this.clear(match, event, memory);
      else if (match.role === 'after') this.precede(match, event);
      else this.say?.(`rule ${match.rule.id} drops it`, event);
    }
    for (const tracked of this.earlier.endedBy(event)) this.clearEntry(tracked, event);
  }

  /** Takes the records of devices that were another partition's. */
  adopt(records: Records, now: number): void {
    // Traps that are still queued have earlier times than `now`.
    this.now ||= now;
    for (const tracked of this.restore(records, true)) {
      tracked.detailsUnsaved = true;
      this.store.changed(tracked);
      if (this.earlyClears.has(clearKey(tracked.currentDevice, tracked.rule.id, tracked.keyText)))
        this.clearEntry(tracked);
    }
    // Their records are stored nowhere now, so this cannot wait for another commit.
    this.tellReload();
  }

  /** Deadlines due by then fire in order, each at its own time. */
  advance(now: number): void {
    if (now > this.now) this.now = now;
    const { deadlines } = this.store;
    if (this.orphans.length > 0 || this.relabelled.length > 0) this.tellReload();
    for (let tracked = deadlines.first(this.now); tracked; tracked = deadlines.first(this.now)) {
      const { due, shown, count, doubt } = tracked;
      const expired = tracked.elapse(due);
      if (tracked.count !== count) this.store.counted(tracked);
      if (tracked.shown !== shown) {
        const outcome = expired ? 'expired' : standing(tracked);
        this.say?.(
          `${subject(tracked.details.rule, tracked.details.key)} on ${tracked.currentDevice}: time is up, now ${outcome}`,
        );
      }
      const unconfirmed = expired && doubt !== undefined && doubt.until <= due;
      const reason = unconfirmed
        ? 'the device restarted and has not reported it since, so its state is not known'
        : undefined;
      this.transitions.settle(tracked, shown, due, expired ? 'expired' : 'cleared', reason);
    }
  }

  /** No deadline comes before this; the one that was there may have been put off since. */
  nextDeadline(): number | null {
    if (this.orphans.length > 0 || this.relabelled.length > 0) return this.now;
    const due = this.store.deadlines.earliest;
    return due === undefined ? null : Math.max(due, 0);
  }

  /** Resolves a firing alert at a person's word. */
  resolve(id: string, now: number): void {
    this.advance(now);
    const tracked = this.store.withId(id);
    if (!tracked?.firing) return;
    const { shown } = tracked;
    tracked.dismiss();
    this.transitions.settle(tracked, shown, this.now, 'manual');
  }

  /** Clears an alert because its device says that it is over, unless a trap has raised it `since`. */
  recover(id: string, since: number, reason: string, now: number): void {
    this.advance(now);
    const tracked = this.store.withId(id);
    if (tracked && tracked.lastSeen < since) this.because(reason, () => this.clearEntry(tracked));
  }

  /** Takes a trap that was lost, as a poll has made it up. */
  processLost(event: TrapEvent, reason: string): void {
    this.advance(event.receivedAt);
    this.because(reason, () => this.process(event));
  }

  firing(): Alert[] {
    return this.store.firing().map((tracked) => tracked.alert());
  }

  /** How many changes `takeChanges` would give, and of how many alerts `takeWrites` would give records. */
  get uncommitted(): { changes: number; alerts: number } {
    return { changes: this.transitions.changes.length, alerts: this.store.unsavedCount };
  }

  takeChanges(): AlertChange[] {
    return this.transitions.takeChanges();
  }

  /** The alerts that have begun to wait out a `for`, or have stopped without firing. */
  takePending(): PendingAlert[] {
    return this.transitions.takePending();
  }

  /** The firing alerts whose count moved since last asked; at first, all that have had repeats. */
  takeCounts(): AlertCount[] {
    return this.store.takeCounts();
  }

  takeWrites(): Writes {
    const writes = this.store.takeWrites();
    this.memories.moveWritesTo(writes);
    this.order.moveWritesTo(writes);
    return writes;
  }

  private because(reason: string, act: () => void): void {
    const { changes } = this.transitions;
    const before = changes.length;
    act();
    for (const change of changes.slice(before)) change.alert = { ...change.alert, reason };
  }

  private restore(
    records: Records,
    handedOver: boolean,
    keys: readonly StoredKey[] = storedKeys(records),
  ): TrackedAlert[] {
    this.memories.restore(records, this.devices, handedOver);
    const { orphans, relabelled, kept } = restore(keys, this.rules, this.devices, this.store);
    this.orphans = this.orphans.concat(orphans);
    this.relabelled = this.relabelled.concat(relabelled);
    for (const tracked of kept) this.doubts.index(tracked);
    this.ports.restore(kept);
    this.earlier.restore(kept);
    return kept;
  }

  private tellReload(): void {
    for (const orphan of this.orphans.splice(0)) this.transitions.retire(orphan, this.now);
    for (const tracked of this.relabelled.splice(0)) {
      if (!tracked.removed) this.transitions.settle(tracked, tracked.firing ? REWORDED : 0, this.now);
    }
  }

  private raise(rule: Rule, event: TrapEvent, memory: DeviceMemory): void {
    const keyText = rule.key.text(event);
    let found = this.store.find(event.device.name, rule.id, keyText);
    const overtakenBy = this.overtakenBy(event, memory, rule, keyText, 'raise', found);
    if (overtakenBy === 'clear') {
      this.tell(rule, event, 'raise ignored, as its uptime is before that of the last clear');
      return;
    }
    this.doubts.renumber(event, rule, keyText, 'raise', this.now);
    if (found?.removed) found = undefined;
    const earlier = found ? undefined : this.earlier.repeatedBy(rule, keyText, event);
    if (earlier) {
      this.raises.repeat(earlier, this.now);
      this.tell(rule, event, `raise, counted on its earlier alert ${earlier.details.rule}`);
      return;
    }
    if (!found && rule.crowd && this.admission.isCrowded(rule, rule.crowd, event)) {
      this.raise(rule.crowd.rule, event, memory);
      return;
    }
    if (rule.timing.afterWithin > 0 && !this.mayCount(rule, found, event)) {
      this.tell(
        rule,
        event,
        `raise ignored, as no "after" trap came within ${formatDuration(rule.timing.afterWithin)}`,
      );
      return;
    }
    const tracked = found
      ? this.admission.renamed(found, rule, event, this.now)
      : this.admission.admit(rule, keyText, rule.key.labels(event), event, this.now);
    if (!tracked) return;
    const { raised } = tracked;
    if (rule.timing.absent > 0) this.raises.hear(tracked, rule, event, memory);
    else this.raises.count(tracked, rule, event, memory, overtakenBy !== undefined && raised);
    if (!raised && tracked.raised && this.rules.routine) this.ports.noteFault(memory, tracked.details.about);
    if (this.say) this.tell(rule, event, `raise, now ${standing(tracked)}${verdict(tracked)}`);
  }

  private overtakenBy(
    event: TrapEvent,
    memory: DeviceMemory,
    rule: Rule,
    keyText: string,
    role: 'raise' | 'clear',
    tracked: TrackedAlert | undefined,
  ): 'raise' | 'clear' | undefined {
    const ordered = rule.clearable && rule.timing.absent === 0 && this.rules.stale.uptime;
    return ordered ? this.order.overtakenBy(event, memory, rule.id, keyText, role, tracked) : undefined;
  }

  /** Once `absent` waits for a trap, each one counts, or the alert could fire while they keep coming. */
  private mayCount(rule: Rule, tracked: TrackedAlert | undefined, event: TrapEvent): boolean {
    if (tracked && rule.timing.absent > 0 && (tracked.open || tracked.heardAt !== null)) return true;
    const forAnyKey = this.store.find(event.device.name, rule.id, ANY_KEY_TEXT);
    return Boolean(tracked?.isPreceded(this.now) || forAnyKey?.isPreceded(this.now));
  }

  private clear({ rule, anyKey, otherwise }: Match, event: TrapEvent, memory: DeviceMemory): void {
    if (anyKey) {
      this.clearMany(rule, anyKey, event, memory);
      return;
    }
    const { name } = event.device;
    const keyText = rule.key.text(event);
    let tracked = this.store.find(name, rule.id, keyText);
    if (this.overtakenBy(event, memory, rule, keyText, 'clear', tracked) === 'raise') {
      this.tell(rule, event, 'clear ignored, as its uptime is before that of the last raise');
      return;
    }
    if (!this.doubts.renumber(event, rule, keyText, 'clear', this.now)) {
      this.tell(rule, event, 'clear ignored, as this ifIndex was another interface before the restart');
      return;
    }
    this.handoverEnds ??= this.now + HANDOVER.within;
    // The clears that made it flap have been noted.
    if (this.now < this.handoverEnds && !tracked?.flapping && this.earlyClears.size < HANDOVER.clears)
      this.earlyClears.add(clearKey(name, rule.id, keyText));
    if (tracked?.removed) tracked = undefined;
    // A port that is flapping, and is not routine, teaches nothing.
    if (rule.judgesPorts && this.rules.routine && (!tracked?.flapping || tracked.details.routine))
      this.ports.up(event, memory, rule, keyText, tracked);
    const cleared = tracked !== undefined && this.clearEntry(tracked, event);
    if (this.say)
      this.tell(rule, event, tracked && cleared ? `clear, now ${standing(tracked)}` : 'clear, with nothing raised');
    const earlier = this.earlier.under(rule, keyText, event).filter((one) => this.clearEntry(one, event));
    if (cleared || earlier.length > 0) return;
    const nameless = rule.id === FORGOTTEN_PEER.rule && this.store.find(name, rule.id, FORGOTTEN_PEER.keyText);
    if (nameless) this.clearEntry(nameless, event);
    if (otherwise) this.raise(otherwise, event, memory);
  }

  private clearMany(rule: Rule, free: true | readonly string[], event: TrapEvent, memory: DeviceMemory): void {
    const fixed = free === true ? [] : Object.entries(rule.key.labels(event)).filter(([part]) => !free.includes(part));
    const entries = this.store
      .all(event.device.name, rule.id)
      .filter(({ details: { key } }) => fixed.every(([part, value]) => key[part] === value || key[part] === ''))
      .filter((one) => this.overtakenBy(event, memory, rule, one.keyText, 'clear', one) !== 'raise')
      .sort((a, b) => (a.id < b.id ? -1 : 1));
    const keys = free === true ? 'key' : free.join(' and ');
    this.say?.(
      `rule ${rule.id}: clear for every ${keys}, with ${entries.filter(({ raised }) => raised).length} raised`,
      event,
    );
    for (const tracked of entries) this.clearEntry(tracked, event);
  }

  private clearEntry(tracked: TrackedAlert, event?: TrapEvent): boolean {
    if (!tracked.raised && tracked.heardAt === null) return false;
    const { shown } = tracked;
    tracked.heardAt = null;
    tracked.clear(this.now);
    this.transitions.settle(tracked, shown, this.now, 'cleared', undefined, event);
    return true;
  }

  private precede({ rule, anyKey }: Match, event: TrapEvent): void {
    const keyText = anyKey ? ANY_KEY_TEXT : rule.key.text(event);
    const tracked =
      this.store.find(event.device.name, rule.id, keyText) ??
      this.admission.admit(rule, keyText, anyKey ? ANY_KEY : rule.key.labels(event), event, this.now);
    if (!tracked) return;
    tracked.precededAt = this.now;
    this.transitions.settle(tracked, tracked.shown, this.now);
    if (this.say)
      this.tell(rule, event, `"after" trap, so raises count for ${formatDuration(rule.timing.afterWithin)}`);
  }

  private explainChoice(event: TrapEvent, matches: readonly Match[]): void {
    const misses = this.rules.misses(event);
    for (const line of misses) this.say?.(line, event);
    if (matches.length === 0) {
      this.say?.(misses.length > 0 ? 'no rule acts on it' : 'no rule names it, and automatic alerts are off', event);
    } else if (matches.every(({ rule }) => rule.id.startsWith(AUTOMATIC))) {
      this.say?.('no rule takes it, so it is handled automatically', event);
    }
  }

  private tell(rule: Rule, event: TrapEvent, outcome: string): void {
    this.say?.(`${subject(rule.id, rule.key.labels(event))}: ${outcome}`, event);
  }
}

function clearKey(device: string, rule: string, keyText: string): string {
  return `${device}\0${rule}\0${keyText}`;
}
