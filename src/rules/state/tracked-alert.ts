import type { Alert, Resolution } from '../../core/model/alert.ts';
import type { Rule } from '../rule.ts';
import { type Details, KeyState } from './key-state.ts';
import { STATE } from './records.ts';

/** A tracked key with its alert's words, and its places in the store. */
export class TrackedAlert extends KeyState {
  readonly id: string;
  /** The name under which the device's traps now arrive; `details.device` is the one that the alert was given. */
  readonly currentDevice: string;
  readonly keyText: string;
  readonly stateKey: string;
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

  constructor(id: string, rule: Pick<Rule, 'timing'>, currentDevice: string, keyText: string, details: Details) {
    super(rule.timing);
    this.id = id;
    this.stateKey = STATE + id;
    this.currentDevice = currentDevice;
    this.keyText = keyText;
    this.details = details;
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
      summary: details.summary,
      count: this.count,
      flapping: !resolution && this.flapping,
      firstSeen: this.firstSeen,
      lastSeen: this.lastSeen,
      labels: details.labels,
      address: details.address,
      runbook: details.runbook,
      trap: details.trap,
      varbinds: details.varbinds,
      about: details.about,
      routine: details.routine,
      judgement: details.judgement,
      clearable: details.clearable,
      reason,
      resolution,
      resolvedAt,
      clearedBy,
    };
  }
}
