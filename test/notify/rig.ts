import type { Notice } from '../../src/core/model/notice.ts';
import { type PackedNotice, packNotice, unpackChanges, unpackNotice } from '../../src/core/model/packed.ts';
import { applyWrites } from '../../src/core/records.ts';
import type { Output } from '../../src/core/stage.ts';
import type { Channels } from '../../src/notify/load-channels.ts';
import { DeliveryStage } from '../../src/pipeline/deliver/delivery-stage.ts';
import {
  type DeliveryLogEntry,
  readChannelStatus,
  readDeadLetters,
  readLogEntry,
} from '../../src/pipeline/deliver/records.ts';
import type { AlertsInput, ChannelInput } from '../../src/pipeline/format/jobs.ts';
import { type Service, standIn } from './stand-in.ts';
import { channelsFor, START } from './support.ts';

/** Runs the stage of the channel `it` as the pipeline does, on records in memory and a clock that the test moves. */
export class Rig {
  readonly records = new Map<string, string>();
  readonly outputs: Output[] = [];
  readonly entries: DeliveryLogEntry[] = [];
  readonly counts: Record<string, number> = {};
  readonly logged: string[] = [];
  owns = true;
  stage!: DeliveryStage;
  private sending: Promise<void> | undefined;
  private commit!: () => void;

  constructor(
    private readonly channels: Channels,
    readonly clock = { now: START },
  ) {
    this.restart();
  }

  /** As after `kill -9`: whatever the old stage does from here on is not stored. */
  restart() {
    let sent = () => {};
    const commit = () => {
      const { writes, outputs = [], log = [], counts = {}, afterwards } = this.stage.takeCommit();
      applyWrites(this.records, writes);
      this.outputs.push(...JSON.parse(JSON.stringify(outputs)));
      this.entries.push(...log.map(({ data }) => readLogEntry(data)));
      for (const [name, count] of Object.entries(counts)) this.counts[name] = (this.counts[name] ?? 0) + count;
      if (afterwards)
        this.sending = new Promise((resolve) => {
          sent = resolve;
        });
      afterwards?.();
    };
    const host = {
      now: () => this.clock.now,
      owns: () => this.owns,
      commit: async () => {
        if (this.stage !== stage) return false;
        const done = sent;
        this.sending = undefined;
        commit();
        done();
        return true;
      },
    };
    const write = (message: string, fields?: object) => void this.logged.push(JSON.stringify([message, fields]));
    const log = { debug: write, info: write, warn: write, error: write };
    const stage = new DeliveryStage({
      channel: 'it',
      channels: this.channels,
      records: new Map(this.records),
      host,
      log,
    });
    this.stage = stage;
    this.commit = commit;
    this.sending = undefined;
    commit();
  }

  input(input: ChannelInput) {
    this.stage.consume(JSON.parse(JSON.stringify(input)), this.clock.now);
    this.commit();
  }

  give(...notices: Notice[]) {
    this.input({ type: 'notices', notices: notices.map(packNotice) });
  }

  async stop() {
    await this.stage.stop();
    this.commit();
  }

  /** Lets this much time pass. */
  async run(milliseconds = 0) {
    const end = this.clock.now + milliseconds;
    for (;;) {
      while (this.sending) await this.sending;
      const deadline = this.stage.nextDeadline();
      if (deadline === null || deadline > end) break;
      this.clock.now = Math.max(this.clock.now, deadline);
      this.stage.advance();
      this.commit();
    }
    this.clock.now = end;
  }

  get status() {
    return readChannelStatus(this.records.get('status'));
  }

  get deadLetters() {
    return readDeadLetters(this.records);
  }

  get ownAlerts() {
    const inputs = this.outputs.filter(({ queue }) => queue === 'alerts').map(({ input }) => input as AlertsInput);
    return inputs.flatMap((input) =>
      input.type === 'changes' ? unpackChanges(input.changes).map(({ alert }) => alert) : [],
    );
  }

  passedTo(channel: string) {
    const inputs = this.outputs.filter(({ queue }) => queue === `channel-${channel}`);
    return inputs.flatMap(({ input }) => (input as { notices: PackedNotice[] }).notices.map(unpackNotice));
  }
}

/** A stage and its service, on one clock. The channel `spare` is there to be a fallback. */
export async function rigged(service: Service & { settings(url: string): object }, more: object = {}) {
  const clock = { now: START };
  const server = await standIn(service, { now: () => clock.now });
  const channels = channelsFor({ ...service.settings(server.url), ...more }, {}, { spare: { type: 'terminal' } });
  return { server, rig: new Rig(channels, clock) };
}
