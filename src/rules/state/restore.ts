import { isDeepStrictEqual } from 'node:util';
import type { Device, Labels } from '../../core/model/device.ts';
import { NO_TIMING, type Rule } from '../rule.ts';
import { OVERFLOW_RULE, overflowRule } from './limits.ts';
import { type Devices, decodeState, deviceNow, type StoredKey } from './records.ts';
import { TrackedAlert, type TrackedRule } from './tracked-alert.ts';
import type { TrackedAlerts } from './tracked-alerts.ts';

/** Where an `after` trap with `anyKey` is remembered. */
export const ANY_KEY: Labels = { '*': '*' };
export const ANY_KEY_TEXT = '\0*';

export interface Restored {
  /** No trap could reach these: their rule has gone or has another key, or their device has become one with another that has the same alert. */
  orphans: TrackedAlert[];
  /** The inventory has changed the labels or the address of their device. */
  relabelled: TrackedAlert[];
  kept: TrackedAlert[];
}

/** Adds stored keys to the store, under today's rules and inventory. */
export function restore(
  keys: readonly StoredKey[],
  rules: { get(id: string): Rule | undefined },
  devices: Devices,
  store: TrackedAlerts,
): Restored {
  const restored: Restored = { orphans: [], relabelled: [], kept: [] };
  const ruleById = new Map<string, TrackedRule & Pick<Rule, 'key'>>([[OVERFLOW_RULE, overflowRule]]);
  for (const { id, details, state } of keys) {
    // Records that another partition hands over are older than what this one has heard since.
    if (store.withId(id)) continue;
    const rule = ruleById.get(details.rule) ?? rules.get(details.rule);
    if (rule) ruleById.set(rule.id, rule);
    const { address, key } = details;
    const device = address === undefined ? undefined : deviceNow(devices, details.device, details.origin ?? address);
    const currentDevice = device?.name ?? details.device;
    const keyText = Object.hasOwn(key, '*') ? ANY_KEY_TEXT : (rule?.key.textOf(key) ?? null);
    const tracked = new TrackedAlert(
      id,
      rule ?? { id: details.rule, timing: NO_TIMING },
      currentDevice,
      keyText ?? '',
      details,
    );
    decodeState(state, tracked);
    tracked.stored = true;
    tracked.expected = tracked.pending;
    const twin = keyText === null ? undefined : store.find(currentDevice, details.rule, keyText);
    if (!rule || keyText === null || (twin && (twin.firing || !tracked.firing))) {
      restored.orphans.push(tracked);
      continue;
    }
    if (twin) store.remove(twin);
    store.add(tracked);
    store.deadlines.update(tracked);
    // A first raise reached dispatch with its change.
    if (tracked.count > 1) store.counted(tracked);
    restored.kept.push(tracked);
    if (device && (tracked.open || tracked.heardAt !== null) && relabel(tracked, device))
      restored.relabelled.push(tracked);
  }
  return restored;
}

/** The labels of its rule stay, and so does the sysName that a poll added. */
function relabel(tracked: TrackedAlert, { labels: given, address }: Device): boolean {
  const { details, rule } = tracked;
  const { sysName } = details.labels;
  const own = Object.entries(details.labels).filter(([name]) => rule.labelNames?.includes(name));
  const labels: Labels = { ...(sysName && { sysName }), ...given, ...Object.fromEntries(own) };
  if (address === details.address && isDeepStrictEqual(labels, details.labels)) return false;
  const origin = details.origin ?? details.address;
  tracked.reword({ ...details, labels, address, origin: origin === address ? undefined : origin });
  return true;
}
