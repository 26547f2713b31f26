import { packJson } from '../../core/compress.ts';
import { jsonBytes } from '../../core/json-bytes.ts';
import type { Output } from '../../core/stage.ts';
import { MEBIBYTE } from '../../core/text-file.ts';
import type { Envelope } from '../format/jobs.ts';
import { isTrapQueue } from '../format/queues.ts';
import type { RedisStore } from '../redis/redis-store.ts';
import { BacklogGauge } from './backlog-gauge.ts';
import { enqueue, Producer } from './producer.ts';

/** Past this much in the next queue a stage waits, which moves an overload back to the listener, where it is counted. */
const MAX_DOWNSTREAM_BYTES = 6 * MEBIBYTE;
const MEASURE_FROM_BYTES = MEBIBYTE;

export interface OutboxBatch {
  /** As stored with the commit; empty where there are none. */
  text: string;
  /** One for each queue. `size` is that of its inputs before they were packed. */
  jobs: { queue: string; envelope: Envelope; size: number }[];
}

/**
 * A stage's outputs are stored with its commit and queued after it, since one script cannot reach another Cluster
 * slot. The next owner queues them again, and their numbers make that harmless.
 */
export class StageOutbox {
  private readonly store: RedisStore;
  private readonly producer = new Producer();
  private readonly gauges = new Map<string, BacklogGauge>();

  constructor(store: RedisStore) {
    this.store = store;
  }

  static read(text: string): OutboxBatch {
    return { text, jobs: text === '' ? [] : JSON.parse(text) };
  }

  seal(outputs: Output[]): OutboxBatch {
    const jobs: OutboxBatch['jobs'] = [];
    for (const { queue, input, unchanging } of outputs) {
      let job = jobs.find((candidate) => candidate.queue === queue);
      if (!job) {
        job = { queue, envelope: this.producer.wrap(queue, []), size: 0 };
        jobs.push(job);
      }
      const json = jsonBytes(input);
      job.envelope.inputs.push(packJson(json, unchanging && input));
      job.size += json.length;
    }
    return { text: jobs.length === 0 ? '' : JSON.stringify(jobs), jobs };
  }

  async publish({ jobs }: OutboxBatch): Promise<void> {
    for (const { queue, envelope, size } of jobs) {
      await enqueue(this.store, queue, envelope);
      // Partitions hand devices to each other, and two that waited for each other would wait for ever.
      if (isTrapQueue(queue)) continue;
      const gauge = this.gauges.get(queue) ?? new BacklogGauge();
      this.gauges.set(queue, gauge);
      gauge.added(size);
    }
  }

  async congested(): Promise<boolean> {
    for (const [queue, gauge] of this.gauges) {
      if (gauge.bytes > MEASURE_FROM_BYTES) gauge.measured(await this.store.depth(queue));
      if (gauge.bytes > MAX_DOWNSTREAM_BYTES && gauge.jobs > 1) return true;
    }
    return false;
  }
}
