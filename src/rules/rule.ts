import type { About, Kind } from '../core/model/about.ts';
import type { Alert } from '../core/model/alert.ts';
import type { Labels } from '../core/model/device.ts';
import type { Severity } from '../core/model/severity.ts';
import type { TrapEvent } from '../mib/event.ts';
import type { Question } from '../network/poll/messages.ts';

/** The options that give a rule its behaviour over time. Times are milliseconds; 0 is off. */
export interface Timing {
  for: number;
  thresholdCount: number;
  thresholdWithin: number;
  afterWithin: number;
  absent: number;
  flapChanges: number;
  flapWithin: number;
  expire: number;
}

export const NO_TIMING: Timing = {
  for: 0,
  thresholdCount: 0,
  thresholdWithin: 0,
  afterWithin: 0,
  absent: 0,
  flapChanges: 0,
  flapWithin: 0,
  expire: 0,
};

export interface Key {
  labels(event: TrapEvent): Labels;
  /** The same as one string, which is quicker to make and to look up. */
  text(event: TrapEvent): string;
  /** The text of stored labels; null where this key could not have made them. */
  textOf(labels: Labels): string | null;
}

/** Whether an alert is routine, and why or why not, in words for people. */
export interface Judgement {
  readonly routine: boolean;
  readonly why: string;
}

/** A rule, written or automatic, ready to run. */
export interface Rule {
  readonly id: string;
  readonly timing: Timing;
  readonly key: Key;
  readonly runbook: string | undefined;
  /** Whether a later, milder raise leaves the severity as it is. */
  readonly keepsWorstSeverity: boolean;
  /** Whether a trap can end its alerts. */
  readonly clearable: boolean;
  readonly kind?: Kind | undefined;
  /** Whether `judge` can answer `port`. */
  readonly judgesPorts?: boolean;
  /** The labels that it adds to the device's. */
  readonly labelNames?: readonly string[];
  severity(event: TrapEvent): Severity;
  summary(event: TrapEvent, key: Labels): string;
  /** The device's, then its own. */
  labels(event: TrapEvent, key: Labels): Labels;
  about(event: TrapEvent, key: Labels): About | undefined;
  /**
   * Without a judgement, an alert is not routine. `port` leaves it to what is known of the port, and
   * `named-port` to the judgement of another alert about the interface that this one names.
   */
  judge?(event: TrapEvent): Judgement | 'port' | 'named-port' | undefined;
  /** What a raise says that its firing alert does not. The alert is then reworded, and people are told again. */
  news?(event: TrapEvent, firing: Pick<Alert, 'key' | 'summary' | 'trap' | 'varbinds' | 'routine'>): string | undefined;
  /** Bounds a part of the key that a device can vary without end: past `limit` such alerts on it, `rule` takes the trap. */
  readonly crowd?: { part: string; limit: number; rule: Rule };
  /** What a poll can ask the device, to learn whether the alert with this key is over. */
  readonly verify?: ((key: Labels) => Question[]) | undefined;
}

export type RuleAction = 'raise' | 'clear' | 'after' | 'drop';

/** What one rule makes of a trap. */
export interface Match {
  readonly rule: Rule;
  readonly role: RuleAction;
  /** With names, only those parts of the key may differ. */
  readonly anyKey: boolean | readonly string[];
  /** Of a clear: the rule that it raises where it ends nothing. */
  readonly otherwise?: Rule;
}

export interface Test {
  holds(event: TrapEvent): boolean;
  /** Why it does not. */
  failure(event: TrapEvent): string;
}

/** The traps that a `trap` option names. */
export interface Traps {
  oids: string[];
  /** Of wildcards, each with its last dot; empty text for `*`. */
  prefixes: string[];
}

export interface Matcher extends Match {
  readonly traps: Traps;
  readonly tests: readonly Test[];
  /** Whether it has a condition of its own, beside the rule's. */
  readonly specific: boolean;
}

/** A rule from a file, with what decides whether it gets a trap. */
export interface WrittenRule {
  readonly rule: Rule;
  readonly matchers: readonly Matcher[];
  readonly shipped: boolean;
  readonly enabled: boolean;
  readonly fallback: boolean;
  readonly continues: boolean;
  /** A trap whose conditions fail goes on to fallbacks and automatic alerts, so that no unforeseen state is lost. */
  readonly takesOnlyMatches: boolean;
}
