import { AUTOMATIC } from '../../core/model/alert.ts';
import type { EventVarbind, TrapEvent } from '../../mib/event.ts';
import { append } from '../append.ts';
import { readNamed } from '../compile/reference.ts';
import { oidsOf } from '../compile/traps.ts';
import { identityOf } from '../infer/identity.ts';
import { readingOf } from '../infer/readings.ts';
import type { Rule } from '../rule.ts';
import type { RuleSet } from '../rule-set.ts';
import type { Details } from '../state/key-state.ts';
import type { TrackedAlert } from '../state/tracked-alert.ts';
import { keyValueOf } from '../values.ts';
import { judged } from './read-rule.ts';
import { isRepeat, type Successor, successorsOf } from './successor.ts';

const NONE: readonly TrackedAlert[] = [];
/** The first release gave this key to a session whose peer FRR had already forgotten. */
export const FORGOTTEN_PEER = { rule: 'bgp-peer-down', keyText: '0.0.0.0' };

/**
 * Stored automatic alerts from before the catalogue or a pack knew their traps. Those traps now have another rule or
 * another key, so no clear would find these alerts, and a repeat would fire a second one.
 */
export class EarlierAlerts {
  private readonly rules: RuleSet;
  private readonly byDevice = new Map<string, TrackedAlert[]>();
  /** By device, then by the rule and the key of today. They are worked out at the device's first trap. */
  private readonly successors = new Map<string, Map<string, [TrackedAlert, Successor][]>>();

  constructor(rules: RuleSet) {
    this.rules = rules;
  }

  restore(stored: readonly TrackedAlert[]): void {
    for (const tracked of stored) {
      const { rule, wasAutomatic } = tracked.details;
      if (tracked.raised && rule.startsWith(AUTOMATIC) && !wasAutomatic)
        append(this.byDevice, tracked.currentDevice, tracked);
    }
    this.successors.clear();
  }

  /** Those that today's rule would have under this key. */
  under(rule: Rule, keyText: string, event: TrapEvent): readonly TrackedAlert[] {
    return this.byDevice.size > 0 ? this.find(rule, keyText, event).map(([tracked]) => tracked) : NONE;
  }

  /** The one whose trap this raise only repeats. */
  repeatedBy(rule: Rule, keyText: string, event: TrapEvent): TrackedAlert | undefined {
    if (this.byDevice.size === 0) return undefined;
    const quietFrom = event.receivedAt - (this.rules.stale.newsAfter || Infinity);
    return this.find(rule, keyText, event).find(
      ([{ lastSeen, doubt }, successor]) => lastSeen > quietFrom && !doubt && isRepeat(successor, event),
    )?.[0];
  }

  /** Those that this trap is the recovery of. */
  endedBy(event: TrapEvent): readonly TrackedAlert[] {
    const { notification, device } = event;
    const stored = this.byDevice.size > 0 ? this.byDevice.get(device.name) : undefined;
    if (!stored || !notification || !this.rules.settings.automatic.pairs) return NONE;
    const { mibs } = this.rules;
    const left = stored.filter(({ removed }) => !removed);
    if (left.length > 0) this.byDevice.set(device.name, left);
    else this.byDevice.delete(device.name);
    const { outcome } = judged(mibs, event);
    if (outcome !== 'over' && outcome !== 'good') return NONE;

    const { role, ends = [], key = [] } = readingOf(mibs, notification);
    const problems = role === 'state' ? [notification] : ends.flatMap((oid) => mibs.notificationAt(oid) ?? []);
    const traps = problems.flatMap(({ oid, name }) => [name, ...oidsOf({ trapOid: oid, notification: null })]);
    const parts = [...key, ...problems.flatMap((problem) => readingOf(mibs, problem).key ?? [])];
    return left.filter(({ details }) => traps.includes(details.trap ?? '') && isSameThing(details, parts, event));
  }

  private find({ id }: Rule, keyText: string, event: TrapEvent): [TrackedAlert, Successor][] {
    const { name } = event.device;
    const stored = this.byDevice.get(name);
    if (!stored) return [];
    let found = this.successors.get(name);
    if (!found) {
      found = new Map();
      this.successors.set(name, found);
      // One with a `trapOid` is of this release, and its trap has a name only since a user added the MIB.
      for (const tracked of stored.filter(({ details }) => details.trapOid === undefined)) {
        for (const successor of successorsOf(tracked.details, this.rules, event))
          append(found, `${successor.rule.id}\0${successor.keyText}`, [tracked, successor]);
      }
    }
    return found.get(`${id}\0${keyText}`)?.filter(([{ removed, raised }]) => raised && !removed) ?? [];
  }
}

/** By the alert's own key, and by today's `parts` where the alert kept their values. */
function isSameThing({ key, varbinds = {} }: Details, parts: readonly string[], event: TrapEvent): boolean {
  const agrees = event.varbinds.every(({ name, oid, raw, text }) => {
    const kept = name !== null && parts.includes(name) ? (varbinds[name] ?? varbinds[oid]) : undefined;
    return kept === undefined || kept === text || kept === String(raw);
  });
  const kept = Object.keys(varbinds);
  return (
    agrees &&
    !event.varbinds.some((varbind) => isOtherRow(varbind, kept)) &&
    Object.entries(key).every(([part, value]) => carries(event, part, value))
  );
}

/** With no MIB, rows whose instance ends in 0 were taken for scalars, and left out of the key. */
function isOtherRow({ node, oid }: EventVarbind, kept: readonly string[]): boolean {
  if (!node?.indexes?.length || identityOf(node).logged) return false;
  return !kept.includes(oid) && kept.some((other) => other.startsWith(`${node.oid}.`));
}

/** The parts are those that `plainParts` makes, with a MIB or with none. */
function carries(event: TrapEvent, part: string, value: string): boolean {
  const { varbinds } = event;
  if (part === 'instance') return varbinds.some(({ instance }) => instance === value);
  if (/^oid\d*$/.test(part)) return varbinds.some(({ oid }) => oid === value);
  const found = varbinds.find(({ oid }) => oid === part) ?? readNamed(event, part, true);
  return found !== undefined && keyValueOf(found) === value;
}
