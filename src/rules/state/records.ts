import type { Device } from '../../core/model/device.ts';
import type { Records } from '../../core/records.ts';
import type { Details, KeyState } from './key-state.ts';

// Each tracked key has two records under its alert's id. `a:ID` is its Details as JSON. `s:ID` is written with every
// batch that touches the key, so it is a short JSON array, which later releases may add to:
//   [flags, lastSeen, count, firstSeen, raisedAt, [changes], [hits], precededAt, heardAt]
// Times after the second item are milliseconds before lastSeen. Items at the end that are empty are left out.

export const DETAILS = 'a:';
export const STATE = 's:';

const RAISED = 1;
const FIRING = 2;
const FLAPPING = 4;

type Stored = [number, number, number, number, number, number[], number[]?, (number | null)?, (number | null)?];

export function encodeState(state: KeyState): string {
  const { lastSeen, changes, hits, precededAt, heardAt } = state;
  const flags = (state.raised ? RAISED : 0) | (state.firing ? FIRING : 0) | (state.flapping ? FLAPPING : 0);
  const head = `[${flags},${lastSeen},${state.count},${lastSeen - state.firstSeen},${lastSeen - state.raisedAt}`;
  const usual = `${head},[${before(lastSeen, changes)}]`;
  if (hits.length === 0 && precededAt === null && heardAt === null) return `${usual}]`;
  const ago = (time: number | null): number | null => (time === null ? null : lastSeen - time);
  return `${usual},[${before(lastSeen, hits)}],${ago(precededAt)},${ago(heardAt)}]`;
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
  state.count = count;
  state.lastSeen = lastSeen;
  state.firstSeen = at(firstSeen);
  state.raisedAt = at(raisedAt);
  state.changes = changes.map(at);
  state.hits = hits.map(at);
  state.precededAt = precededAt === null ? null : at(precededAt);
  // A reload may have taken `absent` from the rule.
  state.heardAt = heardAt === null || state.timing.absent === 0 ? null : at(heardAt);
}

export function* storedKeys(records: Records): Generator<{ id: string; details: Details; state: string }> {
  for (const [key, record] of records) {
    if (!key.startsWith(DETAILS)) continue;
    const id = key.slice(DETAILS.length);
    const state = records.get(STATE + id);
    if (state !== undefined) yield { id, details: JSON.parse(record), state };
  }
}

/** The address of the device that each record is about, or null. With `deviceNamed`, where that device is now. */
export function addressOfRecords(
  records: Records,
  deviceNamed?: (name: string) => Device | undefined,
): Map<string, string | null> {
  const addresses = new Map<string, string | null>([...records.keys()].map((key) => [key, null]));
  for (const { id, details } of storedKeys(records)) {
    if (details.address === undefined) continue;
    const address = deviceNamed?.(details.device)?.address ?? details.address;
    addresses.set(DETAILS + id, address).set(STATE + id, address);
  }
  return addresses;
}
