/** How fast the clock runs while the system's time, set back, catches up with it. */
const SLEW = 0.9;

/**
 * Milliseconds since 1970 that never run backwards. Deadlines are stored as times of day, so following a step back
 * would hold every timer up by the size of the step. A step forwards is taken at once, like time spent switched off.
 */
export function steadyClock(
  wall: () => number = Date.now,
  elapsed: () => number = () => performance.now(),
): () => number {
  let time = wall();
  let readAt = elapsed();
  return () => {
    const at = elapsed();
    time = Math.max(wall(), time + (at - readAt) * SLEW);
    readAt = at;
    return Math.floor(time);
  };
}
