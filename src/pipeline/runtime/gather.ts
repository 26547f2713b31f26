import { setTimeout as sleep } from 'node:timers/promises';
import type { Job, Queue, Worker } from 'bullmq';
import type { Envelope } from '../format/jobs.ts';

/** A job that has waited this long probably has others behind it. */
const BEHIND_MS = 10;
/** How long jobs are gathered in a storm, and at the most. It must stay well within BullMQ's lock. */
const STORM_MS = 400;
const LONGEST_MS = 1000;
/** A little more than a listener keeps a batch open in a storm. */
const NEXT_BATCH_MS = 50;
const FETCHED_AT_ONCE = 32;

/**
 * The jobs that share a commit with `first`: those behind it where the stage is late or its jobs `comeTogether`, and
 * those about to come in a storm. A record that they all touch is then written once, and the next stage gets one job.
 */
export async function* jobsAfter(
  first: Job<Envelope>,
  worker: Worker<Envelope>,
  queue: Queue<Envelope>,
  comeTogether: boolean,
): AsyncGenerator<Job<Envelope>[]> {
  const late = Date.now() - first.timestamp;
  if (late < BEHIND_MS && !first.data.storm && !comeTogether) return;
  const until = performance.now() + Math.min(Math.max(late, first.data.storm ? STORM_MS : 1), LONGEST_MS);
  let expectsMore = first.data.storm;
  let rounds = 0;
  while (performance.now() < until && !worker.closing) {
    const waiting = await queue.getWaitingCount().catch(() => 0);
    if (waiting === 0) {
      if (!expectsMore) return;
      expectsMore = false;
      await sleep(NEXT_BATCH_MS);
      continue;
    }
    const fetch = (at: number): Promise<Job<Envelope> | undefined> =>
      worker.getNextJob(`${first.token}+${rounds}+${at}`, { block: false });
    const fetched = await Promise.allSettled(
      Array.from({ length: Math.min(waiting, FETCHED_AT_ONCE) }, (_, at) => fetch(at)),
    );
    const jobs = fetched.flatMap((result) => (result.status === 'fulfilled' && result.value ? result.value : []));
    if (jobs.length === 0) return;
    rounds++;
    expectsMore = jobs.at(-1)?.data.storm;
    yield jobs;
  }
}
