import type { Log } from '../../core/log.ts';
import type { Records } from '../../core/records.ts';
import type { StageHost, StageLogic } from '../../core/stage.ts';
import type { Role } from '../format/roles.ts';
import type { RedisStore } from '../redis/redis-store.ts';

export interface StageDefinition {
  queue: string;
  role: Role;
  /** Jobs are written by Trapline alone, so each logic trusts the type of its inputs. */
  build(records: Records, host: StageHost): StageLogic<unknown>;
  /** The total weight, and the age, of the entries that the stage's log keeps. */
  log: { weight: number; age: number };
  /** Deadlines wait for an empty queue, because a job in it may cancel them. */
  deadlinesWaitForJobs?: boolean;
  /** Several stages feed it at the same moments, so it looks for more jobs before each commit. */
  jobsComeTogether?: boolean;
  /** Jobs wait while the next queue is full. Not for delivery, whose outputs go back upstream. */
  waitsForRoom?: boolean;
  /**
   * For a queue that is not in this process's configuration. It is run only while it is in no other's either, and is
   * erased once `isEmptied`.
   */
  leftover?: { isEmptied(store: RedisStore): Promise<boolean> };
  /** One of the partitions, which the processes with its role share out. */
  isPartition?: boolean;
  /** It is switched off, and runs only where an earlier run has left records to clear up. */
  dormant?: boolean;
}

export interface StageContext {
  store: RedisStore;
  log: Log;
  now(): number;
}
