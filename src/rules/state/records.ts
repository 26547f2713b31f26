import type { Device } from '../../core/model/device.ts';
import { trimmed } from '../../core/model/packed.ts';
import { shareValues } from '../../core/model/shared-values.ts';
import { type Records, recordText } from '../../core/records.ts';
import type { Inventory } from '../../network/inventory/inventory.ts';
import { DeviceMemory } from '../devices/device-memory.ts';
import type { Details, KeyState } from './key-state.ts';

// Each tracked key has two records under its alert's id. Both are JSON arrays, which later releases may add to.
// `a:ID` is its `StoredDetails`; format 1 wrote an object. `s:ID` is written with every batch that touches the key:
//   [flags, lastSeen, count, firstSeen, raisedAt, [changes], [hits], precededAt, heardAt, the end of its doubt]
// Times after the second item are milliseconds before lastSeen. Items at the end that are empty are left out.
// `d:NAME` is a device's memory, and `p:[NAME, PORT]` the history of one of its ports.

export const DETAILS = 'a:';
export const STATE = 's:';
export const DEVICE = 'd:';
export const PORT = 'p:';

export const portKey = (device: string, port: string): string => PORT + JSON.stringify([device, port]);
export const splitPortKey = (key: string): [device: string, port: string] => JSON.parse(key.slice(PORT.length));

export interface Devices {
  deviceAt(address: string): Device;
  /** Lets a device keep its alerts when the inventory gives it another address. */
  deviceNamed?: ((name: string) => Device | undefined) | undefined;
}

export function devicesOf(inventory: Inventory): Devices {
  return { deviceAt: (address) => inventory.deviceAt(address), deviceNamed: (name) => inventory.byName(name) };
}

/** What the inventory now makes of a device that was stored with this name and address. */
export function deviceNow(devices: Devices, name: string, address: string): Device {
  return devices.deviceNamed?.(name) ?? devices.deviceAt(address);
}

type StoredDetails = ReturnType<typeof listDetails>;

function listDetails(details: Details) {
  const { rule, device, key, severity, summary, labels, address, trap, varbinds, about, judgement } = details;
  const rare = [details.routine, details.runbook, details.trapOid, details.wasAutomatic, details.origin] as const;
  return [rule, device, key, severity, summary, labels, address, trap, varbinds, about, judgement, ...rare] as const;
}

export const encodeDetails = (details: Details): string => recordText(trimmed([...listDetails(details)]));

function decodeDetails(record: string): Details {
  if (record.startsWith('{')) return JSON.parse(record);
  // JSON writes an absent item as null.
  const stored: StoredDetails = JSON.parse(record);
  return {
    rule: stored[0],
    device: stored[1],
    key: stored[2],
    severity: stored[3],
    summary: stored[4],
    labels: stored[5],
    about: stored[9] ?? undefined,
    routine: stored[11] ?? undefined,
    judgement: stored[10] ?? undefined,
    address: stored[6] ?? undefined,
    origin: stored[15] ?? undefined,
    runbook: stored[12] ?? undefined,
    trap: stored[7] ?? undefined,
    trapOid: stored[13] ?? undefined,
    wasAutomatic: stored[14] ?? undefined,
    varbinds: stored[8] ?? undefined,
  };
}

const RAISED = 1;
const FIRING = 2;
const FLAPPING = 4;
const IN_LULL = 8;
const REWORDING_TOLD = 16;
const SELF_ENDING = 32;
const IN_DOUBT = 64;
const ANNOUNCED = 128;

type Time = number | null;
type Stored = [number, number, number, number, number, number[], number[]?, Time?, Time?, Time?];

export function encodeState(state: KeyState): string {
  const { lastSeen, changes, hits, precededAt, heardAt, doubt } = state;
  const flags =
    (state.raised ? RAISED : 0) |
    (state.firing ? FIRING : 0) |
    (state.flapping ? FLAPPING : 0) |
    (state.inLull ? IN_LULL : 0) |
    (state.rewordingTold ? REWORDING_TOLD : 0) |
    (state.selfEnding ? SELF_ENDING : 0) |
    (doubt ? IN_DOUBT : 0) |
    (doubt?.announced ? ANNOUNCED : 0);
  const head = `[${flags},${lastSeen},${state.count},${lastSeen - state.firstSeen},${lastSeen - state.raisedAt}`;
  const usual = `${head},[${before(lastSeen, changes)}]`;
  if (hits.length === 0 && precededAt === null && heardAt === null && !doubt) return `${usual}]`;
  const ago = (time: number | null): number | null => (time === null ? null : lastSeen - time);
  const doubtEnds = doubt && doubt.until < Infinity ? `,${ago(doubt.until)}` : '';
  return `${usual},[${before(lastSeen, hits)}],${ago(precededAt)},${ago(heardAt)}${doubtEnds}]`;
}

function before(origin: number, times: readonly number[]): string {
  let text = '';
  for (const time of times) text = text ? `${text},${origin - time}` : `${origin - time}`;
  return text;
}

export function decodeState(record: string, state: KeyState): void {
  const stored: Stored = JSON.parse(record);
  const [flags, lastSeen, count, firstSeen, raisedAt, changes, hits = [], precededAt = null, heardAt = null] = stored;
  const at = (ago: number): number => lastSeen - ago;
  state.raised = (flags & RAISED) !== 0;
  state.firing = (flags & FIRING) !== 0;
  state.flapping = (flags & FLAPPING) !== 0;
  state.inLull = (flags & IN_LULL) !== 0;
  state.rewordingTold = (flags & REWORDING_TOLD) !== 0;
  state.selfEnding = (flags & SELF_ENDING) !== 0;
  if (flags & IN_DOUBT) state.doubt = { until: at(stored[9] ?? -Infinity), announced: (flags & ANNOUNCED) !== 0 };
  state.count = count;
  state.lastSeen = lastSeen;
  state.firstSeen = at(firstSeen);
  state.raisedAt = at(raisedAt);
  state.changes = changes.map(at);
  if (hits.length > 0) state.hits = hits.map(at);
  state.precededAt = precededAt === null ? null : at(precededAt);
  // A reload may have taken `absent` from the rule.
  state.heardAt = heardAt === null || state.timing.absent === 0 ? null : at(heardAt);
}

export interface StoredKey {
  id: string;
  details: Details;
  state: string;
}

/** In the order of their ids. */
export function storedKeys(records: Records): StoredKey[] {
  const keys: string[] = [];
  for (const key of records.keys()) if (key.startsWith(DETAILS)) keys.push(key);
  const found: StoredKey[] = [];
  // Parsed in the order that they are used in, they lie side by side in memory.
  for (const key of keys.sort()) {
    const id = key.slice(DETAILS.length);
    const state = records.get(STATE + id);
    if (state !== undefined) found.push({ id, details: shareValues(decodeDetails(records.get(key) ?? '')), state });
  }
  return found;
}

/** The records of devices whose address is now `wanted`, each with that address. */
export function addressOfRecords(
  records: Records,
  devices: Devices,
  wanted: (address: string) => boolean = () => true,
  keys = storedKeys(records),
): Map<string, string> {
  const addresses = new Map<string, string>();
  const addressNow = (name: string, stored: string | undefined): string | undefined => {
    const address = stored && deviceNow(devices, name, stored).address;
    return address && wanted(address) ? address : undefined;
  };
  for (const { id, details } of keys) {
    const address = addressNow(details.device, details.origin ?? details.address);
    if (address) addresses.set(DETAILS + id, address).set(STATE + id, address);
  }
  for (const [key, record] of records) {
    const device = key.startsWith(DEVICE) && DeviceMemory.deviceOf(record);
    const address = device && addressNow(device.name, device.address);
    if (address) addresses.set(key, address);
  }
  for (const key of addresses.size > 0 ? records.keys() : []) {
    const address = key.startsWith(PORT) && addresses.get(DEVICE + splitPortKey(key)[0]);
    if (address) addresses.set(key, address);
  }
  return addresses;
}
