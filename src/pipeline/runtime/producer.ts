import { randomBytes } from 'node:crypto';
import type { Envelope } from '../format/jobs.ts';
import type { RedisStore } from '../redis/redis-store.ts';

export function jobId(producer: string, sequence: number): string {
  return `${producer}-${sequence}`;
}

/** Numbers the jobs of one sender. The id is new on each run, so that no number is ever used twice. */
export class Producer {
  readonly id: string = randomBytes(8).toString('hex');
  private readonly sequences = new Map<string, number>();

  /** `inputs` are JSON. */
  wrap(queue: string, inputs: string[]): Envelope {
    const sequence = (this.sequences.get(queue) ?? 0) + 1;
    this.sequences.set(queue, sequence);
    return { producer: this.id, sequence, inputs };
  }
}

/** Safe to repeat: the stage skips a job whose number it has seen. */
export async function enqueue(store: RedisStore, queue: string, envelope: Envelope): Promise<void> {
  await store.queue(queue).add('batch', envelope, { jobId: jobId(envelope.producer, envelope.sequence) });
}
