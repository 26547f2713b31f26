import { canonicalAddress } from '../../network/inventory/address.ts';
import type { Inventory } from '../../network/inventory/inventory.ts';
import type { Match } from './match-schema.ts';

/** An alert has its device's name and main address, while people type whichever of the device's addresses they know. */
export function asAlertsHaveIt(name: string, values: string[], inventory: Inventory): string[] {
  if (name !== 'device' && name !== 'address') return values;
  const spelled = values.map((value) => {
    if (inventory.byName(value) || canonicalAddress(value) === null) return value;
    const device = inventory.deviceAt(value);
    return name === 'device' ? device.name : device.address;
  });
  return [...new Set(spelled)];
}

export function withDevicesNamed(match: Match, inventory: Inventory): Match {
  const entries = Object.entries(match).map(([name, condition]) => {
    if (Array.isArray(condition)) return [name, asAlertsHaveIt(name, condition, inventory)];
    return [name, condition.not ? { ...condition, not: asAlertsHaveIt(name, condition.not, inventory) } : condition];
  });
  return Object.fromEntries(entries);
}
