import type { LoadedConfig } from '../config/loaded-config.ts';
import type { Log } from '../core/log.ts';
import type { ForwardCounts } from '../network/forward/forwarder.ts';
import type { History } from '../pipeline/history/history.ts';
import type { RedisStore } from '../pipeline/redis/redis-store.ts';
import type { Member } from '../pipeline/runtime/members.ts';

export interface ReloadOutcome {
  host: string;
  pid: number;
  outcome: 'reloaded' | 'refused' | 'pending';
  error?: string | undefined;
  warnings: string[];
}

/** What the HTTP server may use of the running process. */
export interface Runtime {
  store: RedisStore;
  log: Log;
  /** Absent where history is off. */
  history: History | undefined;
  /** The current one: a reload replaces it. */
  loaded(): LoadedConfig;
  /** Has every process read its files again. */
  reloadAll(): Promise<ReloadOutcome[]>;
  now(): number;
  /** This process. */
  member(): Member;
  /** Channels that the configuration no longer has. They may have left dead letters. */
  removedChannels(): string[];
  /** By this process. */
  forwarded(): ForwardCounts[];
  /** Why this process's roles cannot work now; empty when they can. */
  obstacles(): string[];
  /** Queues an input for a stage, and resolves once it is in Redis. */
  send(queue: string, input: unknown): Promise<void>;
}
