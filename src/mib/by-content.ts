import type { TrapEvent } from './event.ts';

/** Rules are made anew when a pack is loaded, and the answers of the old ones must not pile up. */
const MAX_ANSWERS = 16;

/**
 * For work that reads a trap's notification and varbinds, and neither its device nor its time: the repeats of a trap
 * get the first answer, which must not be changed.
 */
export function byContent<Answer extends object | string>(
  work: (event: TrapEvent) => Answer,
): (event: TrapEvent) => Answer {
  return (event) => {
    const { answers } = event;
    if (!answers) return work(event);
    // Only this function stores under `work`.
    let answer = answers.get(work) as Answer | undefined;
    if (answer === undefined) {
      answer = work(event);
      if (answers.size >= MAX_ANSWERS) answers.clear();
      answers.set(work, answer);
    }
    return answer;
  };
}
