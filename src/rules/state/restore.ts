import type { Device, Labels } from '../../core/model/device.ts';
import type { Records } from '../../core/records.ts';
import { NO_TIMING, type Rule } from '../rule.ts';
import { OVERFLOW_RULE, overflowRule } from './limits.ts';
import { decodeState, storedKeys } from './records.ts';
import { TrackedAlert } from './tracked-alert.ts';
import type { TrackedAlerts } from './tracked-alerts.ts';

export interface Devices {
  deviceAt(address: string): Device;
  /** Lets a device keep its alerts when the inventory gives it another address. */
  deviceNamed?: ((name: string) => Device | undefined) | undefined;
}

/** Where an `after` trap with `anyKey` is remembered. */
export const ANY_KEY: Labels = { '*': '*' };
export const ANY_KEY_TEXT = '\0*';

/**
 * Fills the store from records, under today's rules and inventory. Returns the tracked alerts that no trap could reach any
 * more: their rule has gone or has another key, or their device has become one with another that has the same alert.
 */
export function restore(
  records: Records,
  rules: { get(id: string): Rule | undefined },
  devices: Devices,
  store: TrackedAlerts,
): TrackedAlert[] {
  const orphans: TrackedAlert[] = [];
  const ruleById = new Map([[OVERFLOW_RULE, overflowRule]]);
  const stored = [...storedKeys(records)].sort((a, b) => (a.id < b.id ? -1 : 1));
  for (const { id, details, state } of stored) {
    const rule = ruleById.get(details.rule) ?? rules.get(details.rule);
    if (rule) ruleById.set(rule.id, rule);
    const { device, address, key } = details;
    const currentDevice =
      address === undefined ? device : (devices.deviceNamed?.(device) ?? devices.deviceAt(address)).name;
    const keyText = Object.hasOwn(key, '*') ? ANY_KEY_TEXT : (rule?.key.textOf(key) ?? null);
    const tracked = new TrackedAlert(id, rule ?? { timing: NO_TIMING }, currentDevice, keyText ?? '', details);
    decodeState(state, tracked);
    tracked.stored = true;
    const twin = keyText === null ? undefined : store.find(currentDevice, details.rule, keyText);
    if (!rule || keyText === null || (twin && (twin.firing || !tracked.firing))) {
      orphans.push(tracked);
      continue;
    }
    if (twin) store.remove(twin);
    store.add(tracked);
    store.deadlines.update(tracked);
    store.counted(tracked);
  }
  return orphans;
}
