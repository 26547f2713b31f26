import type { Covered, DispatchedAlert } from '../../core/model/notice.ts';
import { SEVERITIES, type Severity, severityRank } from '../../core/model/severity.ts';

const MAX_RULES = 10;
const MAX_EXAMPLES = 3;

/** How many times each name has been added and not removed. */
export class Multiset {
  private readonly counts = new Map<string, number>();

  /** The number of different names. */
  get size(): number {
    return this.counts.size;
  }

  has(name: string): boolean {
    return this.counts.has(name);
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

interface OfOneRule<Member> {
  /** With the severity that each was counted under. */
  members: Map<Member, Severity>;
  devices: Multiset;
  severities: Multiset;
}

/** The alerts under a cause or an aggregate. They are counted by rule and device, so `describe` need not visit them. */
export class AlertSet<Member extends { readonly alert: DispatchedAlert }> {
  size = 0;
  readonly devices = new Multiset();
  private readonly byRule = new Map<string, OfOneRule<Member>>();

  /** Adding a member again takes note of its severity. */
  add(member: Member): void {
    const { rule, device, severity } = member.alert;
    const kind = this.byRule.get(rule) ?? { members: new Map(), devices: new Multiset(), severities: new Multiset() };
    this.byRule.set(rule, kind);
    const before = kind.members.get(member);
    kind.members.set(member, severity);
    kind.severities.add(severity);
    if (before) {
      kind.severities.remove(before);
      return;
    }
    kind.devices.add(device);
    this.devices.add(device);
    this.size++;
  }

  delete(member: Member): void {
    const { rule, device } = member.alert;
    const kind = this.byRule.get(rule);
    const severity = kind?.members.get(member);
    if (!kind || !severity) return;
    kind.members.delete(member);
    if (kind.members.size === 0) this.byRule.delete(rule);
    kind.severities.remove(severity);
    kind.devices.remove(device);
    this.devices.remove(device);
    this.size--;
  }

  get first(): Member | undefined {
    for (const { members } of this.byRule.values()) for (const member of members.keys()) return member;
    return undefined;
  }

  states(): Member[] {
    return [...this.byRule.values()].flatMap(({ members }) => [...members.keys()]);
  }

  /** The rank of the highest severity among a rule's alerts; -1 with none. */
  rankOf(rule: string): number {
    const severities = this.byRule.get(rule)?.severities;
    return SEVERITIES.findLastIndex((severity) => severities?.has(severity));
  }

  rules(): string[] {
    return [...this.byRule.keys()];
  }

  /** The gravest first, and among equals the most. `own` is the severity of what covers them. */
  describe(own: Severity): Covered[] {
    return [...this.byRule]
      .map(([rule, kind]) => ({ rule, rank: this.rankOf(rule), ...kind }))
      .sort((a, b) => b.rank - a.rank || b.members.size - a.members.size || (a.rule < b.rule ? -1 : 1))
      .slice(0, MAX_RULES)
      .map(({ rule, rank, members, devices }) => {
        const examples: string[] = [];
        for (const { alert } of members.keys()) if (examples.push(alert.summary) === MAX_EXAMPLES) break;
        const covered = { rule, alerts: members.size, devices: devices.size, examples };
        return rank > severityRank(own) ? { ...covered, severity: SEVERITIES[rank] } : covered;
      });
  }
}
