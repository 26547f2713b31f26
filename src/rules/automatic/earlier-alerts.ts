import type { TrapEvent } from '../../mib/event.ts';
import type { MibTree } from '../../mib/tree.ts';
import { append } from '../append.ts';
import { readNamed } from '../compile/reference.ts';
import { oidsOf } from '../compile/traps.ts';
import { readingOf } from '../infer/readings.ts';
import type { Details } from '../state/key-state.ts';
import type { TrackedAlert } from '../state/tracked-alert.ts';
import { keyValueOf } from '../values.ts';
import { AUTOMATIC } from './automatic-rules.ts';
import { judged } from './read-rule.ts';

const NONE: readonly TrackedAlert[] = [];

/**
 * Stored automatic alerts from before the catalogue or a pack knew their traps. Those traps now have another rule or
 * another key, so no clear would find these alerts.
 */
export class EarlierAlerts {
  private readonly mibs: MibTree;
  private readonly byDevice = new Map<string, TrackedAlert[]>();

  constructor(mibs: MibTree) {
    this.mibs = mibs;
  }

  restore(stored: readonly TrackedAlert[]): void {
    for (const tracked of stored) {
      const { rule, wasAutomatic } = tracked.details;
      if (tracked.raised && rule.startsWith(AUTOMATIC) && !wasAutomatic)
        append(this.byDevice, tracked.currentDevice, tracked);
    }
  }

  /** Those that this trap is the recovery of. */
  endedBy(event: TrapEvent): readonly TrackedAlert[] {
    const { notification, device } = event;
    const stored = this.byDevice.size > 0 ? this.byDevice.get(device.name) : undefined;
    if (!stored || !notification) return NONE;
    const left = stored.filter(({ removed }) => !removed);
    if (left.length > 0) this.byDevice.set(device.name, left);
    else this.byDevice.delete(device.name);
    const { outcome } = judged(this.mibs, event);
    if (outcome !== 'over' && outcome !== 'good') return NONE;

    const { role, ends = [], key = [] } = readingOf(this.mibs, notification);
    const problems = role === 'state' ? [notification] : ends.flatMap((oid) => this.mibs.notificationAt(oid) ?? []);
    const traps = problems.flatMap(({ oid, name }) => [name, ...oidsOf({ trapOid: oid, notification: null })]);
    const parts = [...key, ...problems.flatMap((problem) => readingOf(this.mibs, problem).key ?? [])];
    return left.filter(({ details }) => traps.includes(details.trap ?? '') && isSameThing(details, parts, event));
  }
}

/** By the alert's own key, and by today's `parts` where the alert kept their values. */
function isSameThing({ key, varbinds = {} }: Details, parts: readonly string[], event: TrapEvent): boolean {
  const agrees = event.varbinds.every(({ name, oid, raw, text }) => {
    const kept = name !== null && parts.includes(name) ? (varbinds[name] ?? varbinds[oid]) : undefined;
    return kept === undefined || kept === text || kept === String(raw);
  });
  return agrees && Object.entries(key).every(([part, value]) => carries(event, part, value));
}

/** The parts are those that `plainParts` makes, with a MIB or with none. */
function carries(event: TrapEvent, part: string, value: string): boolean {
  const { varbinds } = event;
  if (part === 'instance') return varbinds.some(({ instance }) => instance === value);
  if (/^oid\d*$/.test(part)) return varbinds.some(({ oid }) => oid === value);
  const found = varbinds.find(({ oid }) => oid === part) ?? readNamed(event, part, true);
  return found !== undefined && keyValueOf(found) === value;
}
