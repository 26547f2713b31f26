import { DAY, HOUR } from '../core/duration.ts';
import { type Severity, severityRank } from '../core/model/severity.ts';
import type { TrapEvent } from '../mib/event.ts';
import type { DeviceMemory } from './devices/device-memory.ts';
import { repeatedRestarts, roughly } from './devices/restarts.ts';
import type { PortJudge } from './routine/port-judge.ts';
import type { Judgement, Rule } from './rule.ts';
import type { RuleSet } from './rule-set.ts';
import type { Details } from './state/key-state.ts';
import { REWORDED, type TrackedAlert } from './state/tracked-alert.ts';
import type { TrackedAlerts } from './state/tracked-alerts.ts';
import type { Transitions } from './state/transitions.ts';
import { readableVarbinds } from './values.ts';

/** What a raise does to its alert: it counts, and may reword it, judge it anew or be news. */
export class Raises {
  private readonly rules: RuleSet;
  private readonly store: TrackedAlerts;
  private readonly transitions: Transitions;
  private readonly ports: PortJudge;

  constructor(rules: RuleSet, store: TrackedAlerts, transitions: Transitions, ports: PortJudge) {
    this.rules = rules;
    this.store = store;
    this.transitions = transitions;
    this.ports = ports;
  }

  /** A raise that is `late` was sent before one that has been counted, whose words stay. */
  count(tracked: TrackedAlert, rule: Rule, event: TrapEvent, memory: DeviceMemory, late: boolean): void {
    const now = memory.heardAt;
    const { shown, open, raised, firing, flapping, details } = tracked;
    let reason = late ? undefined : this.newsOf(tracked, rule, event, memory);
    const counts = tracked.raise(now);
    if (firing) this.store.counted(tracked);
    if (counts && !late) {
      const given = rule.severity(event);
      const regraded = !open || replaces(given, details.severity, rule);
      const begins = !raised || reason !== undefined;
      const judged = regraded || details.routine === true || reason !== undefined;
      const latest = judged ? this.judge(tracked, rule, event, memory, begins) : undefined;
      const lostRoutine = details.routine && !latest?.routine;
      if (regraded || lostRoutine || reason !== undefined || (begins && !tracked.isWordedFrom(event))) {
        // A fault does not become routine while it lasts, and a routine alert keeps its first reason.
        const judgement = judged && (!open || !latest?.routine) ? latest : judgementIn(details);
        tracked.reword(
          detailsOf(this.rules, details, rule, event, regraded ? given : details.severity, judgement),
          event,
        );
      }
    }
    const reworded = firing && tracked.details !== details && !readsAlike(tracked.details, details);
    if (reworded && flapping && !raised && !tracked.rewordingTold && tracked.details.summary !== details.summary) {
      tracked.rewordingTold = true;
      reason ??= 'it has come back, and its trap says something else';
    }
    this.transitions.settle(tracked, reworded ? REWORDED : shown, now, 'cleared', reason);
  }

  /** A raise that changes nothing but the count. */
  repeat(tracked: TrackedAlert, now: number): void {
    const { shown } = tracked;
    tracked.raise(now);
    this.store.counted(tracked);
    this.transitions.settle(tracked, shown, now);
  }

  /** The trap that an `absent` rule waits for. */
  hear(tracked: TrackedAlert, rule: Rule, event: TrapEvent, memory: DeviceMemory): void {
    const now = memory.heardAt;
    const { shown } = tracked;
    const watching = tracked.hear(now);
    this.transitions.settle(tracked, shown, now);
    if (!watching || tracked.firing) return;
    // There will be no trap to write from when the alert fires.
    const judgement = this.judge(tracked, rule, event, memory, false);
    tracked.reword(detailsOf(this.rules, tracked.details, rule, event, rule.severity(event), judgement));
  }

  private newsOf(tracked: TrackedAlert, rule: Rule, event: TrapEvent, memory: DeviceMemory): string | undefined {
    const { firing, lastSeen, details } = tracked;
    const { newsAfter } = this.rules.stale;
    const restarts =
      rule.kind === 'restart' && newsAfter > 0 && repeatedRestarts(memory, firing ? lastSeen : undefined);
    if (restarts || !firing) return restarts || undefined;
    return rule.news?.(event, details) ?? newsByTime(tracked, memory.heardAt, newsAfter);
  }

  private judge(
    tracked: TrackedAlert,
    rule: Rule,
    event: TrapEvent,
    memory: DeviceMemory,
    begins: boolean,
  ): Judgement | undefined {
    const stated = this.rules.routine ? rule.judge?.(event) : undefined;
    let judgement: Judgement | undefined;
    if (stated === 'port') judgement = this.ports.down(event, memory, tracked, begins);
    else if (stated === 'named-port')
      judgement = this.ports.named(memory, rule.about(event, tracked.details.key)?.interface);
    else judgement = stated;
    tracked.selfEnding = judgement?.routine === true;
    return judgement;
  }
}

function replaces(severity: Severity, current: Severity, rule: Rule): boolean {
  return severity !== current && (!rule.keepsWorstSeverity || severityRank(severity) > severityRank(current));
}

/** What the alert says once this trap has raised it. */
function detailsOf(
  rules: RuleSet,
  { key, device }: Details,
  rule: Rule,
  event: TrapEvent,
  severity: Severity,
  judgement: Judgement | undefined,
): Details {
  const { trapOid, wasAutomatic } = rules.earlierNames(rule, event);
  return {
    rule: rule.id,
    device,
    key,
    severity,
    summary: rule.summary(event, key),
    labels: rule.labels(event, key),
    about: rule.about(event, key),
    routine: judgement?.routine || undefined,
    judgement: judgement?.why,
    address: event.device.address,
    origin: event.origin === event.device.address ? undefined : event.origin,
    runbook: rule.runbook,
    trap: event.trap ?? event.trapOid,
    trapOid,
    wasAutomatic,
    varbinds: readableVarbinds(event),
  };
}

function judgementIn({ routine, judgement }: Details): Judgement | undefined {
  return judgement === undefined ? undefined : { routine: routine === true, why: judgement };
}

/** Whether dispatch would show or route the two alike. */
function readsAlike(one: Details, other: Details): boolean {
  const same = one.summary === other.summary && one.severity === other.severity && one.routine === other.routine;
  return same && (one.labels === other.labels || JSON.stringify(one.labels) === JSON.stringify(other.labels));
}

/** Why a raise on an alert that is still raised is news, if its time makes it so. */
function newsByTime(tracked: TrackedAlert, now: number, newsAfter: number): string | undefined {
  if (!tracked.raised) return undefined;
  if (tracked.doubt) return 'the device has restarted, and reports it again';
  const { firstSeen, lastSeen, count, rule } = tracked;
  const gap = now - lastSeen;
  if (newsAfter === 0 || gap < newsAfter) return undefined;
  // Some devices repeat a trap every few hours while its fault lasts.
  const isReminder = count > 1 && gap < DAY - HOUR && gap <= (2 * (lastSeen - firstSeen)) / (count - 1);
  if (isReminder) return undefined;
  return `reported again after ${roughly(gap)}${rule.clearable ? '; a recovery in between may have been lost' : ''}`;
}
