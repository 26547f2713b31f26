import { setTimeout as sleep } from 'node:timers/promises';
import { MINUTE, SECOND } from '../../core/duration.ts';
import { settlesWithin } from '../../core/waiting.ts';
import type { StageContext, StageDefinition } from './definition.ts';
import { LEASE_MS } from './lease.ts';
import { leave, type Member, members } from './members.ts';
import { Stage } from './stage.ts';

const ROUND_MS = 1.5 * SECOND;
/** Building a stage takes less than this for each record, even on a slow host. */
const BUILD_MS_A_RECORD = 0.1;

/** The stages of this process. Each round it renews its leases, and takes or gives up its share of the work. */
export class StageSupervisor {
  /** Called each round with the live members. */
  onMembers: ((live: Member[]) => void) | undefined;
  private readonly context: StageContext;
  private readonly self: () => Member;
  private stages: Stage[];
  private changing: Promise<void> = Promise.resolve();
  private pendingChanges = 0;
  private timer: NodeJS.Timeout | undefined;
  private renewing = false;
  private leaseMs = LEASE_MS;
  private trimAt = 0;

  constructor(definitions: StageDefinition[], context: StageContext, self: () => Member) {
    this.context = context;
    this.self = self;
    this.stages = definitions.map((definition) => new Stage(definition, context));
    context.store.redis.on('ready', () => {
      if (this.timer) for (const stage of this.stages) stage.unsettle();
    });
  }

  get held(): string[] {
    return this.stages.filter((stage) => stage.held).map((stage) => stage.definition.queue);
  }

  /** Resolves once this process runs every stage that it can have now. `more` are those that only Redis could tell of. */
  async start(more: StageDefinition[] = []): Promise<void> {
    this.stages.push(...more.map((definition) => new Stage(definition, this.context)));
    this.timer = setInterval(() => void this.round(), ROUND_MS);
    await this.change(() => this.balance());
  }

  /** Starts each stage again from its stored state, with new logic. */
  reload(definitions: StageDefinition[]): Promise<void> {
    return this.change(async () => {
      await this.releaseAll();
      this.stages = definitions.map((definition) => new Stage(definition, this.context));
      await this.balance();
    });
  }

  /** Works the queues off for a bounded time, then gives every stage up. What is left stays stored. */
  async stop(drainMs: number): Promise<void> {
    const { store } = this.context;
    const deadline = performance.now() + drainMs;
    const drain = async (): Promise<void> => {
      for (const stage of this.stages) {
        while (stage.held && performance.now() < deadline && (await store.depth(stage.definition.queue)) > 0)
          await sleep(10);
        await stage.release();
      }
    };
    this.pendingChanges++;
    await settlesWithin(this.changing, store.connected ? drainMs : 0);
    await settlesWithin(drain(), store.connected ? drainMs + SECOND : 0);
    await this.releaseAll();
    clearInterval(this.timer);
    await settlesWithin(leave(store, this.self().id), store.connected ? SECOND : 0);
  }

  private async round(): Promise<void> {
    const { store } = this.context;
    if (this.renewing || !store.connected) return;
    this.renewing = true;
    // Renewals never wait for a stage that is loading, or the others' leases would run out meanwhile.
    if (this.pendingChanges === 0) void this.change(() => this.balance());
    await this.renewAll();
    this.renewing = false;
  }

  private async renewAll(): Promise<void> {
    const { store } = this.context;
    await Promise.all(this.stages.map((stage) => stage.renew(this.leaseMs).catch((error) => store.complain(error))));
  }

  /** No lease is renewed while a stage is built. Two processes would take a large one from each other for ever. */
  private async acquire(stage: Stage): Promise<void> {
    try {
      await stage.acquire(async (records) => {
        this.leaseMs = LEASE_MS + Math.floor(records * BUILD_MS_A_RECORD);
        if (this.leaseMs > LEASE_MS + SECOND) await this.renewAll();
      });
    } finally {
      this.leaseMs = LEASE_MS;
    }
  }

  private async balance(): Promise<void> {
    const live = await members(this.context.store, this.self());
    this.onMembers?.(live);
    const correlators = Math.max(1, live.filter((member) => member.roles.includes('correlate')).length);
    const partitions = this.stages.filter((stage) => stage.definition.isPartition);
    const share = Math.ceil(partitions.length / correlators);
    const held = (): Stage[] => partitions.filter((stage) => stage.held);
    for (const stage of held().slice(share)) await stage.release();
    // Downstream first, so that nothing piles up in front of a stage that is still loading.
    for (const stage of this.stages.toReversed()) {
      if (stage.definition.leftover) await this.tendLeftover(stage, live);
      else if (!stage.held && (!partitions.includes(stage) || held().length < share)) await this.acquire(stage);
    }
    if (performance.now() < this.trimAt) return;
    this.trimAt = performance.now() + MINUTE;
    await Promise.all(this.stages.map((stage) => stage.trimLog()));
  }

  private async tendLeftover(stage: Stage, live: Member[]): Promise<void> {
    const { store } = this.context;
    const { queue, leftover } = stage.definition;
    // Processes reload one by one, so another may have the channel still, or already.
    if (live.some(({ channelQueues }) => channelQueues?.includes(queue) ?? true)) return stage.release();
    if (!stage.held) return this.acquire(stage);
    if (!(await leftover?.isEmptied(store))) return;
    await stage.release();
    await store.erase(queue);
    this.stages = this.stages.filter((other) => other !== stage);
  }

  private async releaseAll(): Promise<void> {
    await Promise.all(this.stages.map((stage) => stage.release()));
  }

  private change(work: () => Promise<void>): Promise<void> {
    this.pendingChanges++;
    this.changing = this.changing
      .then(work)
      .catch((error) => this.context.store.complain(error))
      .finally(() => this.pendingChanges--);
    return this.changing;
  }
}
