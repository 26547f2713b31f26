import type { LoadedConfig } from '../config/loaded-config.ts';
import type { Log } from '../core/log.ts';
import type { ForwardCounts } from '../network/forward/forwarder.ts';
import type { History } from '../pipeline/history/history.ts';
import type { RedisStore } from '../pipeline/redis/redis-store.ts';
import type { Member } from '../pipeline/runtime/members.ts';

/** What the HTTP server may use of the running process. */
export interface Runtime {
  store: RedisStore;
  log: Log;
  /** Absent where history is off. */
  history: History | undefined;
  /** The current one: a reload replaces it. */
  loaded(): LoadedConfig;
  now(): number;
  /** This process. */
  member(): Member;
  /** By this process, since its last reload. */
  forwarded(): ForwardCounts[];
  /** Why this process's roles cannot work now; empty when they can. */
  obstacles(): string[];
  /** Queues an input for a stage, and resolves once it is in Redis. */
  send(queue: string, input: unknown): Promise<void>;
}
