import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { isDeepStrictEqual } from 'node:util';
import type { ReloadOutcome, Runtime } from '../../api/runtime.ts';
import { startHttp } from '../../api/server.ts';
import { type Config, loadConfig } from '../../config/config.ts';
import { type LoadedConfig, warningsAbout } from '../../config/loaded-config.ts';
import { steadyClock } from '../../core/clock.ts';
import { type Endpoint, formatEndpoint } from '../../core/endpoint.ts';
import type { Log } from '../../core/log.ts';
import { errorMessage, formatProblem, InputError } from '../../core/problem.ts';
import { VERSION } from '../../core/shipped.ts';
import { MEBIBYTE } from '../../core/text-file.ts';
import { settlesWithin } from '../../core/waiting.ts';
import { createForwarder, type ForwardCounts, type Forwarder } from '../../network/forward/forwarder.ts';
import { removedChannelDefinition, stageDefinitions } from '../../pipeline/definitions.ts';
import { startHeartbeat } from '../../pipeline/deliver/heartbeat.ts';
import { storedChannels } from '../../pipeline/deliver/removed-channel.ts';
import { ALERTS_QUEUE, channelQueue } from '../../pipeline/format/queues.ts';
import type { Role } from '../../pipeline/format/roles.ts';
import { History } from '../../pipeline/history/history.ts';
import { historyTarget } from '../../pipeline/history/target.ts';
import { ensureLayout } from '../../pipeline/migrate/layout.ts';
import { inspectServer } from '../../pipeline/redis/health.ts';
import { RedisStore } from '../../pipeline/redis/redis-store.ts';
import type { StageDefinition } from '../../pipeline/runtime/definition.ts';
import { type Member, members } from '../../pipeline/runtime/members.ts';
import { enqueue, Producer } from '../../pipeline/runtime/producer.ts';
import { StageSupervisor } from '../../pipeline/runtime/stage-supervisor.ts';
import type { ListenerThread } from './listener-thread.ts';
import { loadForServing } from './load.ts';
import { Reloads } from './reloads.ts';
import type { Storage } from './storage.ts';

const DRAIN_MS = 5000;
/** They travel in the list of members, which every process reads each round. */
const MAX_WARNINGS = 25;
/** Settings that a running process is built around. */
const FIXED = ['listen', 'history', 'data', 'redis', 'partitions', 'log', 'engineId', 'engineBoots'] as const;

export interface ServiceParts {
  loaded: LoadedConfig;
  /** From the command line. */
  moreMibs: string[];
  roles: Role[];
  storage: Storage;
  listener: ListenerThread | undefined;
  log: Log;
}

/** The stages of a set-up, with the things outside Redis that run beside them. */
interface Generation {
  loaded: LoadedConfig;
  forwarder: Forwarder | null;
  definitions: StageDefinition[];
  close(): Promise<void>;
}

/** The main thread of `serve`: this process's stages and its HTTP server. */
export class Service implements Runtime {
  readonly store: RedisStore;
  readonly log: Log;
  readonly history: History | undefined;
  readonly now: () => number = steadyClock();
  private readonly parts: ServiceParts;
  private readonly id = randomUUID();
  private readonly startedAt = Date.now();
  private readonly producer = new Producer();
  private readonly supervisor: StageSupervisor;
  private readonly reloads = new Reloads({
    reload: () => this.reloadNow(),
    self: () => this.member(),
    others: () => this.otherMembers(),
  });
  private generation: Generation;
  private http: Awaited<ReturnType<typeof startHttp>> | undefined;
  private phase: 'starting' | 'running' | 'stopping' = 'starting';
  private sending: Promise<unknown> = Promise.resolve();
  private removed: string[] = [];
  private reloadError: string | undefined;

  constructor(parts: ServiceParts) {
    this.parts = parts;
    this.log = parts.log;
    this.generation = this.generate(parts.loaded);
    this.store = new RedisStore(parts.storage.target, parts.log);
    this.supervisor = new StageSupervisor(this.generation.definitions, this, () => this.member());
    this.supervisor.onMembers = (live) => this.phase === 'running' && this.reloads.follow(live);
    this.history = this.openHistory();
  }

  async serveHttp(): Promise<Endpoint> {
    this.http = await startHttp(this);
    this.loaded().channels.linkTo(this.http.address);
    return this.http.address;
  }

  /** Waits for Redis, however long, then starts the stages. */
  async join(): Promise<void> {
    const { store, log } = this;
    const { storage, listener } = this.parts;
    const memory = await inspectServer(store, log);
    await ensureLayout(store, this.loaded(), storage.own !== undefined, log);
    const leftovers = await this.findLeftovers();
    if (storage.own) {
      storage.own.supervise();
      // Whoever held these leases held the data folder too, and has gone.
      await Promise.all(
        [...this.generation.definitions, ...leftovers].map(({ queue }) => store.redis.del(store.key(queue, 'lease'))),
      );
    }
    listener?.open(memory);
    await this.supervisor.start(leftovers);
    if (this.phase === 'starting') this.phase = 'running';
  }

  reload(): Promise<void> {
    return this.reloads.run();
  }

  reloadAll(): Promise<ReloadOutcome[]> {
    return this.reloads.runEverywhere();
  }

  /** Reads everything again, and gives the warnings. Where anything is wrong, the old set-up stays, and the log says why. */
  private async reloadNow(): Promise<string[]> {
    const old = this.generation;
    const warnings: string[] = [];
    try {
      const config = this.keepFixed(loadConfig(old.loaded.config.file), warnings);
      const loaded = await loadForServing(config, this.parts.moreMibs, this.log);
      if (this.phase === 'stopping') return [];
      this.generation = this.generate(loaded, old);
    } catch (error) {
      this.reloadError = errorMessage(error);
      const causes = error instanceof InputError ? this.reloadError.split('\n') : [this.reloadError];
      for (const cause of causes) this.log.error(`reload refused, the old configuration stays: ${cause}`);
      return [];
    }
    this.reloadError = undefined;
    const { loaded, definitions } = this.generation;
    this.parts.listener?.reload(loaded.config, loaded.inventory);
    this.http?.reload();
    await this.supervisor.reload([...definitions, ...(await this.findLeftovers(old.loaded))]);
    await old.close();
    this.log.info(
      `reloaded ${loaded.mibs.loadedModules().length} MIB modules and ${[...loaded.rules.ids].length} rules`,
    );
    return [...warnings, ...warningsAbout(loaded).slice(0, MAX_WARNINGS).map(formatProblem)];
  }

  private async otherMembers(): Promise<Member[]> {
    if (!this.store.connected) return [];
    const roll = members(this.store, this.member()).catch(() => []);
    return (await settlesWithin(roll, 2000)) ? (await roll).filter(({ id }) => id !== this.id) : [];
  }

  /** Upstream first, so that what has come in can still go all the way through. */
  async stop(): Promise<void> {
    const wasRunning = this.phase === 'running';
    this.phase = 'stopping';
    await this.parts.listener?.stop();
    await this.supervisor.stop(wasRunning ? DRAIN_MS : 0);
    await this.http?.close();
    await this.history?.stop();
    await this.generation.close();
    this.store.close();
  }

  loaded(): LoadedConfig {
    return this.generation.loaded;
  }

  member(): Member {
    const { id, startedAt, reloadError } = this;
    const { roles, listener } = this.parts;
    const bufferAsked = this.parts.loaded.config.intake.socketBufferMiB * MEBIBYTE;
    const sockets = (listener?.sockets ?? []).map(({ endpoint, buffer }) => ({
      address: formatEndpoint(endpoint),
      bufferAsked,
      buffer,
    }));
    const spooled = listener?.spooled ?? 0;
    const self = { id, host: hostname(), pid: process.pid, version: VERSION, startedAt };
    return {
      ...self,
      roles,
      stages: this.supervisor.held,
      channelQueues: this.channelQueues(),
      sockets,
      spooled,
      reloadError,
      reloads: this.reloads.state,
    };
  }

  removedChannels(): string[] {
    return this.removed;
  }

  forwarded(): ForwardCounts[] {
    return this.generation.forwarder?.counts() ?? [];
  }

  obstacles(): string[] {
    if (!this.store.connected) return [`${this.store.label} cannot be reached`];
    if (this.store.refusal) return [`${this.store.label} refuses writes: ${this.store.refusal}`];
    return this.phase === 'running' ? [] : [this.phase];
  }

  send(queue: string, input: unknown): Promise<void> {
    // One at a time, so that they reach each queue in the order of their numbers.
    const sent = this.sending.then(() =>
      enqueue(this.store, queue, this.producer.wrap(queue, [JSON.stringify(input)])),
    );
    this.sending = sent.catch(() => {});
    return sent;
  }

  private channelQueues(): string[] {
    return this.loaded().channels.all.map(({ name }) => channelQueue(name));
  }

  /** The stages of removed channels. A reload must not wait for a Redis that is away, so it goes by the set-up `before`. */
  private async findLeftovers(before?: LoadedConfig): Promise<StageDefinition[]> {
    const { store, log } = this;
    const configured = new Set(this.loaded().channels.all.map(({ name }) => name));
    const known = before
      ? [...this.removed, ...before.channels.all.map(({ name }) => name)]
      : await storedChannels(store);
    this.removed = known.filter((name) => !configured.has(name));
    return this.parts.roles.includes('deliver') ? this.removed.map((name) => removedChannelDefinition(name, log)) : [];
  }

  private openHistory(): History | undefined {
    const { store, log, now } = this;
    const target = historyTarget(this.loaded().config);
    const dispatches = (): boolean => this.supervisor.held.includes(ALERTS_QUEUE);
    const channelQueues = (): string[] => this.channelQueues();
    return target && new History(target, { store, log, now, dispatches, channelQueues });
  }

  private generate(loaded: LoadedConfig, earlier?: Generation): Generation {
    const { roles, log } = this.parts;
    if (this.http) loaded.channels.linkTo(this.http.address);
    const correlates = roles.includes('correlate');
    const listen = this.parts.listener?.sockets.map(({ endpoint }) => endpoint) ?? loaded.config.listen;
    const forwarder = correlates
      ? createForwarder({ ...loaded.config, listen }, loaded.mibs, log, {
          rules: loaded.rules,
          earlier: earlier?.forwarder,
        })
      : null;
    const healthy = (): boolean => this.obstacles().length === 0;
    const heartbeat = roles.includes('deliver') ? startHeartbeat(loaded.config, healthy, log) : null;
    const close = async (): Promise<void> => {
      heartbeat?.stop();
      await forwarder?.close();
    };
    const definitions = stageDefinitions(loaded, roles, { forwarder }, log);
    return { loaded, forwarder, definitions, close };
  }

  private keepFixed(config: Config, warnings: string[]): Config {
    const running = this.loaded().config;
    const changed = FIXED.filter((key) => !isDeepStrictEqual(config[key], running[key]));
    const http = { ...config.http, listen: running.http.listen };
    // A certificate can be renewed, but a socket does not change its protocol.
    if (Boolean(http.tls) !== Boolean(running.http.tls)) http.tls = running.http.tls;
    const ofHttp = (['listen', 'tls'] as const).filter((key) => !isDeepStrictEqual(config.http[key], http[key]));
    const names = [...changed, ...ofHttp.map((key) => `http.${key}`)];
    if (names.length > 0) {
      const warning = `a change to ${names.join(', ')} takes effect only after a restart`;
      this.log.warn(warning);
      warnings.push(warning);
    }
    return { ...config, http, ...Object.fromEntries(changed.map((key) => [key, running[key]])) };
  }
}
