import type { Cursor, TrapLog } from './log.ts';
import type { LoggedTrap } from './partition-cursor.ts';

/** Floods may always have this much of the log, so that one is seen even where the log is full. */
const FLOOD_SHARE = 0.25;

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);

/**
 * The traps before `cursor` that the log's count still covers, newest first: the quiet devices', and as many of the
 * noisy ones' as there is then room for. It moves `cursor` past each, and tells `onHidden` of any other that it passes.
 */
export async function* kept(
  log: TrapLog,
  cursor: Cursor,
  since = 0,
  onHidden?: (trap: LoggedTrap) => void,
): AsyncGenerator<Iterable<LoggedTrap>> {
  const { count, oldest } = log.bounds;
  const [end, { stored, starts }] = await Promise.all([log.end(), log.contents()]);
  const ofKind = (numbers: number[], flood: boolean): number =>
    sum(numbers.filter((_, at) => log.isFlood(at) === flood));
  const passed = end.map((position, at) => Math.max(0, position - (cursor[at] ?? 0)));
  const startWeight = Math.min(sum(starts.map(({ weight }) => weight)), ofKind(stored, false));
  const noisyUntil = new Map(starts.map(({ origin, until }) => [origin, until]));

  const floodRoom = Math.max(count - ofKind(stored, false) + startWeight, Math.ceil(count * FLOOD_SHARE));
  const quietRoom = count - Math.min(floodRoom, ofKind(stored, true) + startWeight) + startWeight;
  let floodLeft = floodRoom - ofKind(passed, true);
  let quietLeft = quietRoom - ofKind(passed, false);
  const isOpen = (at: number): boolean => (log.isFlood(at) ? floodLeft : quietLeft) > 0;

  function* passing(step: LoggedTrap[]): Generator<LoggedTrap> {
    for (const trap of step) {
      if (!isOpen(trap.partition)) continue;
      const inFlood = log.isFlood(trap.partition);
      const isNoisy = inFlood || trap.receivedAt <= (noisyUntil.get(trap.origin) ?? -1);
      const isShown = !isNoisy || floodLeft > 0;
      if (isNoisy) floodLeft -= trap.weight;
      if (!inFlood) quietLeft -= trap.weight;
      cursor[trap.partition] = trap.position - trap.weight;
      if (isShown) yield trap;
      else onHidden?.(trap);
    }
  }
  for await (const step of log.walk([], [...cursor], 'backwards', Math.max(since, oldest), isOpen)) yield passing(step);
}
