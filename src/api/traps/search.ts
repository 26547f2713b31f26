import { TimeSlice } from '../../core/time-slice.ts';
import type { Services } from '../services.ts';
import { compileTrapFilter, type TrapFilter, trapJson } from './filter.ts';
import { kept } from './kept.ts';
import type { Cursor } from './log.ts';
import type { LoggedTrap } from './partition-cursor.ts';
import type { Trap } from './responses.ts';

/** Traps of one batch can be 64 KB each. */
const MAX_PAGE_BYTES = 1_000_000;

export interface Budget {
  /** The most to find. */
  limit: number;
  /** About the most to look at. */
  reach: number;
  signal?: AbortSignal;
}

export interface Findings {
  traps: Trap[];
  /** Where it stopped. */
  cursor: Cursor;
  /** It stopped because nothing was left. */
  exhausted: boolean;
  scanned: number;
  /** The positions that those took. */
  covered: number;
}

async function collect(
  services: Services,
  steps: AsyncIterable<Iterable<LoggedTrap>>,
  filter: TrapFilter,
  { limit, reach, signal }: Budget,
): Promise<Omit<Findings, 'cursor'>> {
  const loaded = services.runtime.loaded();
  const passes = compileTrapFilter(filter, services.traps, loaded);
  const found = { traps: [] as Trap[], exhausted: false, scanned: 0, covered: 0 };
  const slice = new TimeSlice();
  let bytes = 0;
  for await (const step of steps) {
    for (const logged of step) {
      found.scanned++;
      found.covered += logged.weight;
      const event = passes(logged);
      if (!event) continue;
      bytes += logged.end - logged.start;
      if (found.traps.push(trapJson(logged, event, loaded)) >= limit || bytes > MAX_PAGE_BYTES) return found;
    }
    if (found.covered >= reach || signal?.aborted) return found;
    if (slice.due) await slice.rest();
  }
  return { ...found, exhausted: true };
}

export async function searchBack(
  services: Services,
  filter: TrapFilter,
  from: Cursor,
  budget: Budget,
): Promise<Findings> {
  const cursor = [...from];
  const steps = kept(services.traps, cursor, filter.from);
  return { ...(await collect(services, steps, filter, budget)), cursor };
}

export async function searchOn(
  services: Services,
  filter: TrapFilter,
  [from, to]: [Cursor, Cursor],
  budget: Budget,
): Promise<Findings> {
  const cursor = [...from];
  function* passing(step: LoggedTrap[]): Generator<LoggedTrap> {
    for (const trap of step) {
      cursor[trap.partition] = trap.position;
      yield trap;
    }
  }
  async function* steps(): AsyncGenerator<Iterable<LoggedTrap>> {
    for await (const step of services.traps.walk(from, to, 'forwards')) yield passing(step);
  }
  const found = await collect(services, steps(), filter, budget);
  return { ...found, cursor: found.exhausted ? to : cursor };
}
