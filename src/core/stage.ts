import type { Writes } from './records.ts';

/** A job for another stage's queue. It must survive JSON. */
export interface Output {
  queue: string;
  input: object;
  /** Nothing changes the input or its parts, so a stage of this process may be given the object itself. */
  unchanging?: true;
}

/** What a stage did since its last commit. It is stored in one atomic, fenced write with the offset of its inputs. */
export interface Commit {
  writes: Writes;
  /** They reach their queues in this order, once. */
  outputs?: Output[];
  /** Increments to the stage's counters. */
  counts?: Record<string, number>;
  /**
   * Entries for the stage's bounded log. An entry's weight is how many of the log's limit it takes. Those marked
   * `flood` go to a second log with the same limit.
   */
  log?: { data: Buffer | string; weight: number; flood?: boolean }[];
  /** Entries for the history database, which wait in Redis up to `limit` bytes. */
  journal?: { entries: Buffer[]; limit: number } | undefined;
  /** Runs once the commit is stored; a crash can skip it. */
  afterwards?: () => void;
}

/** The in-memory half of a stage, built from its stored records and thrown away on a reload or a lost lease. */
export interface StageLogic<Input> {
  /** Inputs come in order, once each. */
  consume(input: Input, now: number): void;
  /** Called at start, and when `nextDeadline` has come. */
  advance(now: number): void;
  nextDeadline(): number | null;
  takeCommit(): Commit;
  /** How many changes the next commit holds, and how many alerts it writes. */
  readonly uncommitted?: { changes: number; alerts: number };
  /** Ends work of its own, such as a send under way. One more commit follows. */
  stop?(): Promise<void>;
}

/** What a stage's logic may ask of the code that runs it. */
export interface StageHost {
  now(): number;
  /** Stores `takeCommit()` and reads `nextDeadline()` again. False if the stage has passed to another owner. */
  commit(): Promise<boolean>;
  /** Whether this process is still sure to be the only owner. Ask before an act that cannot be fenced. */
  owns(): boolean;
}
