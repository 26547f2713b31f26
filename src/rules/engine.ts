import { formatDuration } from '../core/duration.ts';
import { type Alert, type AlertChange, type AlertCount, alertId, type Resolution } from '../core/model/alert.ts';
import type { Labels } from '../core/model/device.ts';
import { type Severity, severityRank } from '../core/model/severity.ts';
import { printable } from '../core/printable.ts';
import type { Records, Writes } from '../core/records.ts';
import type { TrapEvent } from '../mib/event.ts';
import { AUTOMATIC } from './automatic/automatic-rules.ts';
import { standing, subject } from './explain.ts';
import type { Match, Rule } from './rule.ts';
import type { RuleSet } from './rule-set.ts';
import type { Details } from './state/key-state.ts';
import { Limits, overflowRule } from './state/limits.ts';
import { decodeState, encodeState } from './state/records.ts';
import { ANY_KEY, ANY_KEY_TEXT, type Devices, restore } from './state/restore.ts';
import { TrackedAlert } from './state/tracked-alert.ts';
import { TrackedAlerts } from './state/tracked-alerts.ts';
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
  private readonly store = new TrackedAlerts();
  private orphans: TrackedAlert[];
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
    for (let tracked = deadlines.first(this.now); tracked; tracked = deadlines.first(this.now)) {
      const { due, firing, flapping, count } = tracked;
      const expired = tracked.elapse(due);
      if (tracked.count !== count) this.store.counted(tracked);
      if (tracked.firing !== firing || tracked.flapping !== flapping) {
        const outcome = expired ? 'expired' : standing(tracked);
        this.say?.(
          `${subject(tracked.details.rule, tracked.details.key)} on ${tracked.currentDevice}: time is up, now ${outcome}`,
        );
      }
      this.settle(tracked, firing, flapping, due, expired ? 'expired' : 'cleared');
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
    const tracked = this.store.withId(id);
    if (!tracked?.firing) return;
    tracked.dismiss();
    this.settle(tracked, true, false, this.now, 'manual');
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

  private because(reason: string, act: () => void): void {
    const before = this.changes.length;
    act();
    for (const change of this.changes.slice(before)) change.alert = { ...change.alert, reason };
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
    if (!found && rule.crowd && this.isCrowded(rule, rule.crowd, event)) {
      this.raise(rule.crowd.rule, event);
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
    const tracked = found ? this.renamed(found, rule, event) : this.admit(rule, keyText, rule.key.labels(event), event);
    if (!tracked) return;
    if (rule.timing.absent > 0) this.hear(tracked, rule, event);
    else this.count(tracked, rule, event);
    if (this.say) this.tell(rule, event, `raise, now ${standing(tracked)}`);
  }

  /** Milder alerts do not count, so that chatter leaves room for a fault. */
  private isCrowded(rule: Rule, { part, limit }: { part: string; limit: number }, event: TrapEvent): boolean {
    if (this.store.sizeOf(event.device.name) < limit || !Object.hasOwn(rule.key.labels(event), part)) return false;
    const rank = severityRank(rule.severity(event));
    const alike = this.store
      .all(event.device.name, rule.id)
      .filter(({ details }) => Object.hasOwn(details.key, part) && severityRank(details.severity) >= rank);
    return alike.length >= limit;
  }

  private count(tracked: TrackedAlert, rule: Rule, event: TrapEvent): void {
    const { open, firing, flapping } = tracked;
    const news = firing ? rule.news?.(event, tracked.details) : undefined;
    let reworded = false;
    if (tracked.raise(this.now)) {
      const severity = rule.severity(event);
      const regraded = !open || replaces(severity, tracked.details.severity, rule);
      reworded = regraded || news !== undefined || (tracked.details.routine === true && !rule.judge?.(event)?.routine);
      if (reworded) this.describe(tracked, rule, event, regraded ? severity : tracked.details.severity);
    }
    if (firing) this.store.counted(tracked);
    if (firing && reworded && tracked.flapping === flapping)
      this.changes.push({ at: this.now, alert: tracked.alert(undefined, undefined, news) });
    this.settle(tracked, firing, flapping, this.now, 'cleared');
  }

  private hear(tracked: TrackedAlert, rule: Rule, event: TrapEvent): void {
    const { firing, flapping } = tracked;
    const watching = tracked.hear(this.now);
    this.settle(tracked, firing, flapping, this.now, 'cleared');
    // There will be no trap to write from when the alert fires.
    if (watching && !tracked.firing) this.describe(tracked, rule, event, rule.severity(event));
  }

  /** Once `absent` waits for a trap, each one counts, or the alert could fire while they keep coming. */
  private mayCount(rule: Rule, tracked: TrackedAlert | undefined, event: TrapEvent): boolean {
    if (tracked && rule.timing.absent > 0 && (tracked.open || tracked.heardAt !== null)) return true;
    const forAnyKey = this.store.find(event.device.name, rule.id, ANY_KEY_TEXT);
    return Boolean(tracked?.isPreceded(this.now) || forAnyKey?.isPreceded(this.now));
  }

  private clear({ rule, anyKey, otherwise }: Match, event: TrapEvent): void {
    const { name } = event.device;
    if (anyKey) {
      const entries = this.store.all(name, rule.id).sort((a, b) => (a.id < b.id ? -1 : 1));
      this.say?.(
        `rule ${rule.id}: clear for every key, with ${entries.filter(({ raised }) => raised).length} raised`,
        event,
      );
      for (const tracked of entries) this.clearEntry(tracked, event);
      return;
    }
    const tracked = this.store.find(name, rule.id, rule.key.text(event));
    const cleared = tracked !== undefined && this.clearEntry(tracked, event);
    if (this.say) this.tell(rule, event, cleared ? `clear, now ${standing(tracked)}` : 'clear, with nothing raised');
    if (!cleared && otherwise) this.raise(otherwise, event);
  }

  private clearEntry(tracked: TrackedAlert, event?: TrapEvent): boolean {
    if (!tracked.raised && tracked.heardAt === null) return false;
    const { firing, flapping } = tracked;
    tracked.heardAt = null;
    tracked.clear(this.now);
    this.settle(tracked, firing, flapping, this.now, 'cleared', event);
    return true;
  }

  private precede({ rule, anyKey }: Match, event: TrapEvent): void {
    const keyText = anyKey ? ANY_KEY_TEXT : rule.key.text(event);
    const tracked =
      this.store.find(event.device.name, rule.id, keyText) ??
      this.admit(rule, keyText, anyKey ? ANY_KEY : rule.key.labels(event), event);
    if (!tracked) return;
    tracked.precededAt = this.now;
    this.settle(tracked, tracked.firing, tracked.flapping, this.now, 'cleared');
    if (this.say)
      this.tell(rule, event, `"after" trap, so raises count for ${formatDuration(rule.timing.afterWithin)}`);
  }

  /** Starts to track a key, or counts the trap on an overflow alert. */
  private admit(rule: Rule, keyText: string, key: Labels, event: TrapEvent): TrackedAlert | undefined {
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

  private track(rule: Pick<Rule, 'timing'>, keyText: string, details: Details): TrackedAlert {
    const id = alertId(details.rule, details.device, details.key);
    // The inventory has passed this name from one device to another.
    const namesake = this.store.withId(id);
    if (namesake) this.retire(namesake);
    const tracked = new TrackedAlert(id, rule, details.device, keyText, details);
    this.store.add(tracked);
    return tracked;
  }

  /** An alert keeps its id while it fires. After that, it takes the name that the inventory has given its device. */
  private renamed(tracked: TrackedAlert, rule: Rule, { device }: TrapEvent): TrackedAlert {
    if (tracked.firing || tracked.details.device === device.name) return tracked;
    this.store.remove(tracked);
    const successor = this.track(rule, tracked.keyText, {
      ...tracked.details,
      device: device.name,
      address: device.address,
    });
    decodeState(encodeState(tracked), successor);
    return successor;
  }

  private describe(tracked: TrackedAlert, rule: Rule, event: TrapEvent, severity: Severity): void {
    const { key, device } = tracked.details;
    const judgement = rule.judge?.(event);
    tracked.details = {
      rule: rule.id,
      device,
      key,
      severity,
      summary: rule.summary(event, key),
      labels: rule.labels(event, key),
      about: rule.about(event, key),
      routine: judgement?.routine || undefined,
      judgement: judgement?.why,
      clearable: rule.clearable || undefined,
      address: event.device.address,
      runbook: rule.runbook,
      trap: event.trap ?? event.trapOid,
      varbinds: readableVarbinds(event),
    };
    tracked.detailsUnsaved = true;
  }

  /** Reports how a tracked alert differs from what it was, and sees to its record and its deadline. */
  private settle(
    tracked: TrackedAlert,
    wasFiring: boolean,
    wasFlapping: boolean,
    at: number,
    resolution: Resolution,
    clear?: TrapEvent,
  ): void {
    if (tracked.firing) {
      if (!wasFiring || tracked.flapping !== wasFlapping) this.changes.push({ at, alert: tracked.alert() });
    } else if (wasFiring) {
      const clearedBy = clear && ([clear.trap ?? clear.trapOid, readableVarbinds(clear)] as const);
      this.changes.push({ at, alert: tracked.alert(resolution, at, undefined, clearedBy) });
    }
    if (tracked.isSpent(at)) {
      this.store.remove(tracked);
    } else {
      this.store.changed(tracked);
      this.store.deadlines.update(tracked);
    }
  }

  private retire(tracked: TrackedAlert): void {
    if (tracked.firing) this.changes.push({ at: this.now, alert: tracked.alert('rule-removed', this.now) });
    tracked.dismiss();
    this.store.remove(tracked);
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
