import { alertId } from '../../core/model/alert.ts';
import type { Labels } from '../../core/model/device.ts';
import { severityRank } from '../../core/model/severity.ts';
import type { TrapEvent } from '../../mib/event.ts';
import type { Rule } from '../rule.ts';
import type { Details } from './key-state.ts';
import { type Limits, overflowRule } from './limits.ts';
import { decodeState, encodeState } from './records.ts';
import { TrackedAlert, type TrackedRule } from './tracked-alert.ts';
import type { TrackedAlerts } from './tracked-alerts.ts';
import type { Transitions } from './transitions.ts';

type Tell = (rule: Rule, event: TrapEvent, outcome: string) => void;

/** Decides whether a key is tracked, and under which id. */
export class Admission {
  private readonly limits: Limits;
  private readonly store: TrackedAlerts;
  private readonly transitions: Transitions;
  private readonly tell: Tell;

  constructor(limits: Limits, store: TrackedAlerts, transitions: Transitions, tell: Tell) {
    this.limits = limits;
    this.store = store;
    this.transitions = transitions;
    this.tell = tell;
  }

  /** Starts to track a key, or counts the trap on an overflow alert. */
  admit(rule: Rule, keyText: string, key: Labels, event: TrapEvent, now: number): TrackedAlert | undefined {
    const { device } = event;
    const cap = this.limits.reached(this.store.sizeOf(device.name), this.store.size);
    if (cap === null) {
      const { name, address } = device;
      return this.track(
        rule,
        keyText,
        {
          rule: rule.id,
          device: name,
          key,
          severity: 'info',
          summary: '',
          labels: {},
          address,
        },
        now,
      );
    }
    this.tell(rule, event, `counted on the overflow alert, as alertLimits.${cap} is reached`);
    const details = this.limits.overflowDetails(cap, device);
    const text = overflowRule.key.textOf(details.key) ?? '';
    const overflow =
      this.store.find(details.device, overflowRule.id, text) ?? this.track(overflowRule, text, details, now);
    const { firing, shown } = overflow;
    overflow.raise(now);
    if (firing) this.store.counted(overflow);
    this.transitions.settle(overflow, shown, now);
    return undefined;
  }

  /** An alert keeps its id while it fires. After that, it takes the name that the inventory has given its device. */
  renamed(tracked: TrackedAlert, rule: Rule, { device }: TrapEvent, now: number): TrackedAlert {
    if (tracked.firing || tracked.details.device === device.name) return tracked;
    this.store.remove(tracked);
    const successor = this.track(
      rule,
      tracked.keyText,
      {
        ...tracked.details,
        device: device.name,
        address: device.address,
      },
      now,
    );
    decodeState(encodeState(tracked), successor);
    return successor;
  }

  /** Milder alerts and desk ports do not count, so that chatter leaves room for a fault. */
  isCrowded(rule: Rule, { part, limit }: { part: string; limit: number }, event: TrapEvent): boolean {
    if (this.store.sizeOf(event.device.name) < limit || !Object.hasOwn(rule.key.labels(event), part)) return false;
    const rank = severityRank(rule.severity(event));
    const alike = this.store
      .all(event.device.name, rule.id)
      .filter(({ details }) => Object.hasOwn(details.key, part) && severityRank(details.severity) >= rank)
      .filter(({ details }) => !(details.routine && details.about?.kind === 'link'));
    return alike.length >= limit;
  }

  private track(rule: TrackedRule, keyText: string, details: Details, now: number): TrackedAlert {
    const id = alertId(details.rule, details.device, details.key);
    // The inventory has passed this name from one device to another.
    const namesake = this.store.withId(id);
    if (namesake) this.transitions.retire(namesake, now);
    const tracked = new TrackedAlert(id, rule, details.device, keyText, details);
    this.store.add(tracked);
    return tracked;
  }
}
