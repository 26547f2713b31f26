import type { DispatchedAlert } from '../../core/model/notice.ts';

const MAX_RULES = 10;
const MAX_EXAMPLES = 3;

/** How many times each name has been added and not removed. */
export class Multiset {
  private readonly counts = new Map<string, number>();

  /** The number of different names. */
  get size(): number {
    return this.counts.size;
  }

  add(name: string): void {
    this.counts.set(name, (this.counts.get(name) ?? 0) + 1);
  }

  remove(name: string): void {
    const left = (this.counts.get(name) ?? 0) - 1;
    if (left > 0) this.counts.set(name, left);
    else this.counts.delete(name);
  }
}

/** The alerts under a cause or an aggregate. They are counted by rule and device, so `describe` need not visit them. */
export class AlertSet<Member extends { readonly alert: DispatchedAlert }> {
  size = 0;
  readonly devices = new Multiset();
  private readonly byRule = new Map<string, { states: Set<Member>; devices: Multiset }>();

  add(state: Member): void {
    const { rule, device } = state.alert;
    const kind = this.byRule.get(rule) ?? { states: new Set(), devices: new Multiset() };
    this.byRule.set(rule, kind);
    kind.states.add(state);
    kind.devices.add(device);
    this.devices.add(device);
    this.size++;
  }

  delete(state: Member): void {
    const { rule, device } = state.alert;
    const kind = this.byRule.get(rule);
    if (!kind?.states.delete(state)) return;
    if (kind.states.size === 0) this.byRule.delete(rule);
    kind.devices.remove(device);
    this.devices.remove(device);
    this.size--;
  }

  states(): Member[] {
    return [...this.byRule.values()].flatMap(({ states }) => [...states]);
  }

  describe(): DispatchedAlert['covers'] {
    return [...this.byRule]
      .sort(([a, one], [b, other]) => other.states.size - one.states.size || (a < b ? -1 : 1))
      .slice(0, MAX_RULES)
      .map(([rule, { states, devices }]) => {
        const examples: string[] = [];
        for (const { alert } of states) if (examples.push(alert.summary) === MAX_EXAMPLES) break;
        return { rule, alerts: states.size, devices: devices.size, examples };
      });
  }
}
