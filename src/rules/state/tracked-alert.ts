import type { Alert, Resolution } from '../../core/model/alert.ts';
import type { EventVarbind, TrapEvent } from '../../mib/event.ts';
import type { Mark } from '../devices/trap-order.ts';
import type { Rule } from '../rule.ts';
import { type Details, KeyState } from './key-state.ts';

/** A `shown` that no alert has, for one whose words have changed. */
export const REWORDED = -1;

/** What a tracked alert needs of its rule. */
export type TrackedRule = Pick<Rule, 'id' | 'timing'> &
  Partial<Pick<Rule, 'clearable' | 'kind' | 'judgesPorts' | 'labelNames' | 'verify'>>;

/** A tracked key with its alert's words, and its places in the store. */
export class TrackedAlert extends KeyState {
  readonly id: string;
  /** The name under which the device's traps now arrive; `details.device` is the one that the alert was given. */
  readonly currentDevice: string;
  readonly keyText: string;
  readonly rule: TrackedRule;
  details: Details;
  /** Never later than `deadline()`. */
  due = Number.POSITIVE_INFINITY;
  /** Its position in the deadline heap, or -1. */
  slot = -1;
  stateUnsaved = false;
  detailsUnsaved = false;
  countUntold = false;
  stored = false;
  removed = false;
  /** Dispatch has been told that it is pending. */
  expected = false;
  /** `TrapOrder`'s note of its newest trap. */
  mark: Mark | undefined = undefined;
  /** While it flaps, the values that its words were written from. */
  private values: EventVarbind['raw'][] | undefined = undefined;

  constructor(id: string, rule: TrackedRule, currentDevice: string, keyText: string, details: Details) {
    super(rule.timing);
    this.id = id;
    this.rule = rule;
    this.currentDevice = currentDevice;
    this.keyText = keyText;
    this.details = details;
  }

  /** Sums up the state that dispatch sees; 0 unless it fires. */
  get shown(): number {
    return this.firing ? 1 + (this.flapping ? 2 : 0) + (this.inLull ? 4 : 0) + (this.unconfirmed ? 8 : 0) : 0;
  }

  get unconfirmed(): boolean {
    return this.doubt !== undefined && this.doubt.until < Infinity;
  }

  reword(details: Details, event?: TrapEvent): void {
    this.details = details;
    this.detailsUnsaved = true;
    this.values = this.flapping ? event?.varbinds.map(({ raw }) => raw) : undefined;
  }

  /** True only where new words are sure to be the same, which spares a storm of flaps the writing of them. */
  isWordedFrom({ varbinds, trap, trapOid }: TrapEvent): boolean {
    const { values } = this;
    if (values?.length !== varbinds.length || this.details.trap !== (trap ?? trapOid)) return false;
    for (let at = 0; at < values.length; at++) if (values[at] !== varbinds[at]?.raw) return false;
    return true;
  }

  /** Firing, unless told how it ended. The fields are listed because spreading them costs several times as much. */
  alert(resolution?: Resolution, resolvedAt?: number, reason?: string, clearedBy?: Alert['clearedBy']): Alert {
    const { details } = this;
    return {
      id: this.id,
      rule: details.rule,
      device: details.device,
      key: details.key,
      status: resolution ? 'resolved' : 'firing',
      severity: details.severity,
      summary: resolution ? details.summary : this.presentSummary(),
      count: this.count,
      flapping: !resolution && this.flapping,
      inLull: (!resolution && this.inLull) || undefined,
      firstSeen: this.firstSeen,
      lastSeen: this.lastSeen,
      labels: details.labels,
      address: details.address,
      runbook: details.runbook,
      trap: details.trap,
      trapOid: details.trapOid,
      wasAutomatic: details.wasAutomatic,
      varbinds: details.varbinds,
      about: details.about,
      routine: details.routine,
      judgement: details.judgement,
      clearable: this.rule.clearable || undefined,
      reason,
      resolution,
      resolvedAt,
      clearedBy,
    };
  }

  private presentSummary(): string {
    const { summary } = this.details;
    if (this.unconfirmed) return `${summary} (not confirmed since the device restarted)`;
    if (!this.inLull) return summary;
    const reworded = summary.replace(/ is down\b/, ' is up for now, but keeps going down');
    return reworded === summary ? `${summary} (over for now, but it keeps coming back)` : reworded;
  }
}
