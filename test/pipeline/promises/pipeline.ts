import { applyWrites } from '../../../src/core/records.ts';
import { StateView } from '../../../src/dispatch/state/records.ts';
import { stageDefinitions } from '../../../src/pipeline/definitions.ts';
import { BatchWriter } from '../../../src/pipeline/format/batch.ts';
import { ALERTS_QUEUE, partitionOf, trapQueues } from '../../../src/pipeline/format/queues.ts';
import { encodeNotification } from '../../../src/snmp/encode.ts';
import { START } from '../../dispatch/rig.ts';

const fail = (message: string) => {
  throw new Error(message);
};
const log = {
  debug() {},
  info() {},
  warn: (message: string) => message.includes('could not be processed') && fail(message),
  error() {},
};

/** The stages of `serve`, with their records and queues in memory and a clock that the test moves. */
export class Pipeline {
  now = START;
  /** What the API lists. */
  readonly view = new StateView();
  /** By queue. */
  readonly records = new Map<string, Map<string, string>>();
  private readonly stages = new Map();
  private readonly jobs: { queue: string; input: unknown }[] = [];
  private readonly sending = new Set<Promise<void>>();
  private requestId = 0;
  private loaded;

  /** `onJob` sees each job that a stage takes. */
  constructor(private readonly onJob: (queue: string, input) => void = () => {}) {}

  /** A start, a restart and a reload are all this. A channel that is gone loses what it had stored. */
  start(loaded = this.loaded) {
    this.loaded = loaded;
    this.stages.clear();
    const definitions = stageDefinitions(loaded, ['correlate', 'dispatch', 'deliver'], { forwarder: null }, log);
    for (const queue of this.records.keys())
      if (!definitions.some((one) => one.queue === queue)) this.records.delete(queue);
    for (const { queue, build, deadlinesWaitForJobs } of definitions.filter(({ dormant }) => !dormant)) {
      const records = this.records.get(queue) ?? new Map();
      this.records.set(queue, records);
      const stage = { queue, records, logic: undefined, sent: undefined };
      const owns = () => this.stages.get(queue) === stage;
      const commit = async () => {
        const { sent } = stage;
        if (owns()) this.commit(stage);
        sent?.();
        return owns();
      };
      // A store hands records back in no particular order.
      stage.logic = build(new Map([...records].reverse()), { now: () => this.now, owns, commit });
      this.stages.set(queue, stage);
      if (queue === ALERTS_QUEUE) this.view.apply(records);
      if (!deadlinesWaitForJobs) stage.logic.advance(this.now);
      this.commit(stage);
    }
  }

  put(queue: string, input: unknown) {
    this.jobs.push({ queue, input: JSON.parse(JSON.stringify(input)) });
  }

  command(command) {
    this.put(ALERTS_QUEUE, { type: 'command', command });
  }

  /** As the listener would queue it. */
  receive(source: string, trap) {
    const batch = new BatchWriter();
    const from = { version: '2c', inform: false, socket: 0, receivedAt: this.now, source, origin: source, port: 0 };
    batch.add(from as never, Buffer.from(encodeNotification(trap, ++this.requestId), 'hex'));
    const { partitions } = this.loaded.config;
    const queue = trapQueues(partitions)[partitionOf(this.loaded.inventory.deviceAt(source).address, partitions)];
    this.put(queue, { type: 'traps', batch: batch.take().toString('base64'), listener: 'one' });
  }

  /** As the API does it. */
  resolve({ id, address }) {
    for (const queue of trapQueues(this.loaded.config.partitions)) this.put(queue, { type: 'resolve', alerts: [id] });
    if (address === undefined) this.command({ type: 'resolve', alerts: [id] });
  }

  /** Lets this much time pass. `look` is called at each moment that anything happens, before it and after. */
  async run(milliseconds: number, look = () => {}) {
    const end = this.now + milliseconds;
    for (let turns = 0; ; turns++) {
      await this.drain();
      const due = [...this.stages.values()].map((stage) => ({ stage, at: stage.logic.nextDeadline() ?? Infinity }));
      const next = Math.min(...due.map(({ at }) => at));
      if (turns > 1000) fail(`the deadline of ${due.find(({ at }) => at === next)?.stage.queue} never passes`);
      if (next > this.now) {
        turns = 0;
        look();
        if (this.now === end) return;
        this.now = Math.min(next, end);
        look();
      }
      for (const { stage } of due.filter(({ at }) => at <= this.now)) {
        stage.logic.advance(this.now);
        this.commit(stage);
      }
    }
  }

  private async drain() {
    while (this.jobs.length > 0 || this.sending.size > 0) {
      for (const { queue, input } of this.jobs.splice(0)) {
        const stage = this.stages.get(queue);
        if (!stage) continue;
        this.onJob(queue, input);
        stage.logic.consume(input, this.now);
        this.commit(stage);
      }
      while (this.sending.size > 0) await Promise.all(this.sending);
    }
  }

  private commit(stage) {
    const { writes, outputs = [], afterwards } = stage.logic.takeCommit();
    applyWrites(stage.records, writes);
    if (stage.queue === ALERTS_QUEUE) this.view.apply(writes);
    for (const { queue, input } of outputs) this.put(queue, input);
    if (afterwards && stage.queue.startsWith('channel-')) {
      const sending = new Promise<void>((resolve) => {
        stage.sent = () => {
          this.sending.delete(sending);
          resolve();
        };
      });
      this.sending.add(sending);
    }
    afterwards?.();
  }
}
