import { formatDuration } from '../core/duration.ts';
import { type AlertChange, type AlertCount, alertId, type Resolution } from '../core/model/alert.ts';
import type { Labels } from '../core/model/device.ts';
import { type Severity, severityRank } from '../core/model/severity.ts';
import { printable } from '../core/printable.ts';
import type { Records, Writes } from '../core/records.ts';
import type { TrapEvent } from '../mib/event.ts';
import { AUTOMATIC } from './automatic/automatic-rules.ts';
import { standing, subject } from './explain.ts';
import type { Match, Rule } from './rule.ts';
import type { RuleSet } from './rule-set.ts';
import { Entry } from './state/entry.ts';
import { Limits, overflowRule } from './state/limits.ts';
import { decodeState, encodeState } from './state/records.ts';
import { ANY_KEY, ANY_KEY_TEXT, type Devices, restore } from './state/restore.ts';
import { EntryStore } from './state/store.ts';
import type { Details } from './state/tracked.ts';
import { readableVarbinds } from './values.ts';

export { addressOfRecords } from './state/records.ts';

export interface EngineOptions extends Devices {
  /** How many engines share the cap on alerts, and which of them this is. */
  partitions?: number | undefined;
  partition?: number | undefined;
  /** Told what became of each trap, and, with no event, what time alone changed. */
  explain?: ((line: string, event?: TrapEvent) => void) | undefined;
}

/** Turns the traps of its devices into changes of alerts. It does no I/O, and time is an argument. */
export class RuleEngine {
  private readonly rules: RuleSet;
  private readonly limits: Limits;
  private readonly say: EngineOptions['explain'];
  private readonly store = new EntryStore();
  private orphans: Entry[];
  private changes: AlertChange[] = [];
  private now = 0;

  constructor(rules: RuleSet, records: Records, options: EngineOptions) {
    const { explain } = options;
    this.rules = rules;
    this.limits = new Limits(rules.limits, options.partitions ?? 1, options.partition);
    this.say = explain && ((line, event) => explain(printable(line), event));
    this.orphans = restore(records, rules, options, this.store);
  }

  process(event: TrapEvent): void {
    this.advance(event.receivedAt);
    const matches = this.rules.match(event);
    if (this.say) this.explainChoice(event, matches);
    for (const match of matches) {
      if (match.role === 'raise') this.raise(match.rule, event);
      else if (match.role === 'clear') this.clear(match, event);
      else if (match.role === 'after') this.precede(match, event);
      else this.say?.(`rule ${match.rule.id} drops it`, event);
    }
  }

  /** Deadlines due by then fire in order, each at its own time. */
  advance(now: number): void {
    if (now > this.now) this.now = now;
    if (this.orphans.length > 0) for (const orphan of this.orphans.splice(0)) this.retire(orphan);
    const { deadlines } = this.store;
    for (let entry = deadlines.first(this.now); entry; entry = deadlines.first(this.now)) {
      const { due, firing, flapping, count } = entry;
      const expired = entry.elapse(due);
      if (entry.count !== count) this.store.counted(entry);
      if (entry.firing !== firing || entry.flapping !== flapping) {
        const outcome = expired ? 'expired' : standing(entry);
        this.say?.(`${subject(entry.details.rule, entry.details.key)} on ${entry.home}: time is up, now ${outcome}`);
      }
      this.settle(entry, firing, flapping, due, expired ? 'expired' : 'cleared');
    }
  }

  /** No deadline comes before this; the one that was there may have been put off since. */
  nextDeadline(): number | null {
    if (this.orphans.length > 0) return this.now;
    const due = this.store.deadlines.earliest;
    return due === undefined ? null : Math.max(due, 0);
  }

  /** Resolves a firing alert at a person's word. */
  resolve(id: string, now: number): void {
    this.advance(now);
    const entry = this.store.withId(id);
    if (!entry?.firing) return;
    entry.dismiss();
    this.settle(entry, true, false, this.now, 'manual');
  }

  takeChanges(): AlertChange[] {
    const { changes } = this;
    this.changes = [];
    return changes;
  }

  /** The firing alerts whose count moved since last asked; at first, all of them. */
  takeCounts(): AlertCount[] {
    return this.store.takeCounts();
  }

  takeWrites(): Writes {
    return this.store.takeWrites();
  }

  private raise(rule: Rule, event: TrapEvent): void {
    const keyText = rule.key.text(event);
    const found = this.store.find(event.device.name, rule.id, keyText);
    if (rule.timing.afterWithin > 0 && !this.mayCount(rule, found, event)) {
      this.tell(
        rule,
        event,
        `raise ignored, as no "after" trap came within ${formatDuration(rule.timing.afterWithin)}`,
      );
      return;
    }
    const entry = found ? this.renamed(found, rule, event) : this.admit(rule, keyText, rule.key.labels(event), event);
    if (!entry) return;
    if (rule.timing.absent > 0) this.hear(entry, rule, event);
    else this.count(entry, rule, event);
    if (this.say) this.tell(rule, event, `raise, now ${standing(entry)}`);
  }

  private count(entry: Entry, rule: Rule, event: TrapEvent): void {
    const { open, firing, flapping } = entry;
    let reworded = false;
    if (entry.raise(this.now)) {
      const severity = rule.severity(event);
      reworded = !open || replaces(severity, entry.details.severity, rule);
      if (reworded) this.describe(entry, rule, event, severity);
    }
    if (firing) this.store.counted(entry);
    if (firing && reworded && entry.flapping === flapping) this.changes.push({ at: this.now, alert: entry.alert() });
    this.settle(entry, firing, flapping, this.now, 'cleared');
  }

  private hear(entry: Entry, rule: Rule, event: TrapEvent): void {
    const { firing, flapping } = entry;
    const watching = entry.hear(this.now);
    this.settle(entry, firing, flapping, this.now, 'cleared');
    // There will be no trap to write from when the alert fires.
    if (watching && !entry.firing) this.describe(entry, rule, event, rule.severity(event));
  }

  /** Once `absent` waits for a trap, each one counts, or the alert could fire while they keep coming. */
  private mayCount(rule: Rule, entry: Entry | undefined, event: TrapEvent): boolean {
    if (entry && rule.timing.absent > 0 && (entry.open || entry.heardAt !== null)) return true;
    const forAnyKey = this.store.find(event.device.name, rule.id, ANY_KEY_TEXT);
    return Boolean(entry?.isPreceded(this.now) || forAnyKey?.isPreceded(this.now));
  }

  private clear({ rule, anyKey }: Match, event: TrapEvent): void {
    const { name } = event.device;
    if (anyKey) {
      const entries = this.store.all(name, rule.id).sort((a, b) => (a.id < b.id ? -1 : 1));
      this.say?.(
        `rule ${rule.id}: clear for every key, with ${entries.filter(({ raised }) => raised).length} raised`,
        event,
      );
      for (const entry of entries) this.clearEntry(entry);
      return;
    }
    const entry = this.store.find(name, rule.id, rule.key.text(event));
    const cleared = entry !== undefined && this.clearEntry(entry);
    if (this.say) this.tell(rule, event, cleared ? `clear, now ${standing(entry)}` : 'clear, with nothing raised');
  }

  private clearEntry(entry: Entry): boolean {
    if (!entry.raised && entry.heardAt === null) return false;
    const { firing, flapping } = entry;
    entry.heardAt = null;
    entry.clear(this.now);
    this.settle(entry, firing, flapping, this.now, 'cleared');
    return true;
  }

  private precede({ rule, anyKey }: Match, event: TrapEvent): void {
    const keyText = anyKey ? ANY_KEY_TEXT : rule.key.text(event);
    const entry =
      this.store.find(event.device.name, rule.id, keyText) ??
      this.admit(rule, keyText, anyKey ? ANY_KEY : rule.key.labels(event), event);
    if (!entry) return;
    entry.precededAt = this.now;
    this.settle(entry, entry.firing, entry.flapping, this.now, 'cleared');
    if (this.say)
      this.tell(rule, event, `"after" trap, so raises count for ${formatDuration(rule.timing.afterWithin)}`);
  }

  /** Starts to track a key, or counts the trap on an overflow alert. */
  private admit(rule: Rule, keyText: string, key: Labels, event: TrapEvent): Entry | undefined {
    const { device } = event;
    const cap = this.limits.reached(this.store.sizeOf(device.name), this.store.size);
    if (cap === null) {
      const { name, address } = device;
      return this.track(rule, keyText, {
        rule: rule.id,
        device: name,
        key,
        severity: 'info',
        summary: '',
        labels: {},
        address,
      });
    }
    this.tell(rule, event, `counted on the overflow alert, as alertLimits.${cap} is reached`);
    const details = this.limits.overflowDetails(cap, device);
    const text = overflowRule.key.textOf(details.key) ?? '';
    const overflow = this.store.find(details.device, overflowRule.id, text) ?? this.track(overflowRule, text, details);
    const { firing } = overflow;
    overflow.raise(this.now);
    if (firing) this.store.counted(overflow);
    this.settle(overflow, firing, false, this.now, 'cleared');
    return undefined;
  }

  private track(rule: Pick<Rule, 'timing'>, keyText: string, details: Details): Entry {
    const id = alertId(details.rule, details.device, details.key);
    // The inventory has passed this name from one device to another.
    const namesake = this.store.withId(id);
    if (namesake) this.retire(namesake);
    const entry = new Entry(id, rule, details.device, keyText, details);
    this.store.add(entry);
    return entry;
  }

  /** An alert keeps its id while it fires. After that, it takes the name that the inventory has given its device. */
  private renamed(entry: Entry, rule: Rule, { device }: TrapEvent): Entry {
    if (entry.firing || entry.details.device === device.name) return entry;
    this.store.remove(entry);
    const successor = this.track(rule, entry.keyText, {
      ...entry.details,
      device: device.name,
      address: device.address,
    });
    decodeState(encodeState(entry), successor);
    return successor;
  }

  private describe(entry: Entry, rule: Rule, event: TrapEvent, severity: Severity): void {
    const { key, device } = entry.details;
    entry.details = {
      rule: rule.id,
      device,
      key,
      severity,
      summary: rule.summary(event, key),
      labels: rule.labels(event, key),
      address: event.device.address,
      runbook: rule.runbook,
      trap: event.trap ?? event.trapOid,
      varbinds: readableVarbinds(event),
    };
    entry.detailsUnsaved = true;
  }

  /** Reports how an entry differs from what it was, and sees to its record and its deadline. */
  private settle(entry: Entry, wasFiring: boolean, wasFlapping: boolean, at: number, resolution: Resolution): void {
    if (entry.firing) {
      if (!wasFiring || entry.flapping !== wasFlapping) this.changes.push({ at, alert: entry.alert() });
    } else if (wasFiring) {
      this.changes.push({ at, alert: entry.alert(resolution, at) });
    }
    if (entry.isSpent(at)) {
      this.store.remove(entry);
    } else {
      this.store.changed(entry);
      this.store.deadlines.update(entry);
    }
  }

  private retire(entry: Entry): void {
    if (entry.firing) this.changes.push({ at: this.now, alert: entry.alert('rule-removed', this.now) });
    entry.dismiss();
    this.store.remove(entry);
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

function replaces(severity: Severity, current: Severity, rule: Rule): boolean {
  return severity !== current && (!rule.keepsWorstSeverity || severityRank(severity) > severityRank(current));
}
