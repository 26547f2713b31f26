import { chunks } from '../../core/chunks.ts';
import type { Writes } from '../../core/records.ts';
import type { Commit } from '../../core/stage.ts';
import { msgpackr } from '../redis/libraries.ts';
import type { ScriptArgument } from '../redis/script.ts';

/** An even number that fits on Lua's stack. */
const STRINGS_A_PART = 1000;

/** The commit script's arguments from the journal limit on. */
export type PackedCommit = readonly ScriptArgument[];

export function packCommit({ writes, counts = {}, log = [], journal }: Commit): PackedCommit {
  const { sets, deletes } = packWrites(writes);
  const increments = Object.entries(counts).flatMap((count) => (count[1] === 0 ? [] : count));
  const logged = log.flatMap(({ weight, data, flood }) => [Math.max(1, Math.ceil(weight)), data, flood ? 1 : 0]);
  const lists: ScriptArgument[][] = [sets, deletes, increments, logged, journal?.entries ?? []];
  return [journal?.limit ?? 0, ...lists.flatMap((list) => [list.length, ...list])];
}

/** An argument for each key and value would cost ioredis, and Redis, more than storing them does. */
function packWrites(writes: Writes): Record<'sets' | 'deletes', Buffer[]> {
  const sets: string[] = [];
  const deletes: string[] = [];
  writes.forEach((value, key) => {
    if (value === null) deletes.push(key);
    else sets.push(key, value);
  });
  const pack = (strings: string[]): Buffer[] =>
    Array.from(chunks(strings, STRINGS_A_PART), (part) => msgpackr.pack(part));
  return { sets: pack(sets), deletes: pack(deletes) };
}
