import type { DispatchedAlert } from '../../core/model/notice.ts';

const MAX_RULES = 10;
const MAX_EXAMPLES = 3;

/** How many times each name has been added and not removed. */
export class Tally {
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

/** The alerts under a cause or an aggregate, kept so that describing them does not mean visiting them all. */
export class Cover<Member extends { readonly alert: DispatchedAlert }> {
  size = 0;
  readonly devices = new Tally();
  private readonly byRule = new Map<string, { entries: Set<Member>; devices: Tally }>();

  add(entry: Member): void {
    const { rule, device } = entry.alert;
    const kind = this.byRule.get(rule) ?? { entries: new Set(), devices: new Tally() };
    this.byRule.set(rule, kind);
    kind.entries.add(entry);
    kind.devices.add(device);
    this.devices.add(device);
    this.size++;
  }

  delete(entry: Member): void {
    const { rule, device } = entry.alert;
    const kind = this.byRule.get(rule);
    if (!kind?.entries.delete(entry)) return;
    if (kind.entries.size === 0) this.byRule.delete(rule);
    kind.devices.remove(device);
    this.devices.remove(device);
    this.size--;
  }

  entries(): Member[] {
    return [...this.byRule.values()].flatMap(({ entries }) => [...entries]);
  }

  describe(): DispatchedAlert['covers'] {
    return [...this.byRule]
      .sort(([a, one], [b, other]) => other.entries.size - one.entries.size || (a < b ? -1 : 1))
      .slice(0, MAX_RULES)
      .map(([rule, { entries, devices }]) => {
        const examples: string[] = [];
        for (const { alert } of entries) if (examples.push(alert.summary) === MAX_EXAMPLES) break;
        return { rule, alerts: entries.size, devices: devices.size, examples };
      });
  }
}
