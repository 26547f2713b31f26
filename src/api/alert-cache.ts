import { chunks } from '../core/chunks.ts';
import type { Writes } from '../core/records.ts';
import { TimeSlice } from '../core/time-slice.ts';
import { COUNT, StateView } from '../dispatch/state/records.ts';
import { ALERTS_QUEUE } from '../pipeline/format/queues.ts';
import type { RedisStore } from '../pipeline/redis/redis-store.ts';
import { type LogEntry, logAfter, logBefore, logEnd } from '../pipeline/redis/stage-log.ts';
import { promptly } from './http-error.ts';
import { soon } from './pacing.ts';

const ENTRIES_PER_READ = 200;
const KEYS_PER_READ = 1000;
const WHOLE_LOAD_PATIENCE_MS = 30_000;

/** The time tells an entry from one that took its position after Redis lost its last writes. */
type Mark = Pick<LogEntry, 'position' | 'at'>;

const sameMark = (a: Mark | undefined, b: Mark): boolean => a?.position === b.position && a.at === b.at;

/** A count applies to an alert that the view already has, so the counts come last. */
function inChunks(keys: string[]): Iterable<string[]> {
  const isCount = (key: string): boolean => key.startsWith(COUNT);
  return chunks([...keys.filter((key) => !isCount(key)), ...keys.filter(isCount)], KEYS_PER_READ);
}

/** A copy of dispatch's alerts and silences that catches up when it is asked for, and costs nothing otherwise. */
export class AlertCache {
  private readonly store: RedisStore;
  private view = new StateView();
  private mark: Mark | undefined;
  private running: Promise<unknown> = Promise.resolve();
  private queued: Promise<StateView> | undefined;
  private changed: Set<string> | undefined;
  /** Moves with every change. */
  revision = 0;

  constructor(store: RedisStore) {
    this.store = store;
  }

  /** Holds all that was stored before this call. Callers that come during a sync share the next one. */
  current(): Promise<StateView> {
    if (!this.queued) {
      this.queued = this.running.then(async () => {
        this.queued = undefined;
        await this.sync();
        return this.view;
      });
      this.running = this.queued.catch(() => {});
    }
    return this.queued;
  }

  /** Whether a command's effect shows within a brief wait. */
  shows(effect: (view: StateView) => boolean): Promise<boolean> {
    return soon(async () => effect(await this.current()));
  }

  /** For one caller: the ids of the alerts that changed or went since it last asked. With none, any may have. */
  takeChanges(): { alerts: StateView['alerts']; changed: ReadonlySet<string> | undefined } {
    const { changed } = this;
    this.changed = new Set();
    return { alerts: this.view.alerts, changed };
  }

  private async sync(): Promise<void> {
    const { store } = this;
    const [position, [last]] = await promptly(store, () =>
      Promise.all([logEnd(store, ALERTS_QUEUE), logBefore(store, ALERTS_QUEUE, null, 1)]),
    );
    const end = { position: last?.position ?? position, at: last?.at ?? 0 };
    if (sameMark(this.mark, end)) return;
    const keys = this.mark && (await this.changedKeys(this.mark, end));
    await (keys ? this.refresh(keys) : this.reload());
    this.mark = end;
  }

  /** Null where the log no longer leads from one position to the other. */
  private async changedKeys(from: Mark, to: Mark): Promise<string[] | null> {
    const { store } = this;
    const keys = new Set<string>();
    for (let mark = from; mark.position < to.position; ) {
      const before = Math.max(0, mark.position - 1);
      const [known, ...fresh] = await promptly(store, () => logAfter(store, ALERTS_QUEUE, before, ENTRIES_PER_READ));
      const last = fresh.at(-1);
      if (!last || !sameMark(known, mark)) return null;
      for (const entry of fresh) for (const key of JSON.parse(entry.data.toString())) keys.add(key);
      mark = last;
    }
    return from.position < to.position ? [...keys] : null;
  }

  private async refresh(keys: string[]): Promise<void> {
    const { store } = this;
    for (const some of inChunks(keys)) {
      const values = await promptly(store, () => store.redis.hmget(store.key(ALERTS_QUEUE, 'records'), ...some));
      const writes: Writes = new Map(some.map((key, at) => [key, values[at] ?? null]));
      for (const id of this.view.apply(writes)) this.changed?.add(id);
      if ((this.changed?.size ?? 0) > this.view.alerts.size) this.changed = undefined;
      this.revision++;
    }
  }

  private async reload(): Promise<void> {
    const records = await promptly(this.store, () => this.store.records(ALERTS_QUEUE), WHOLE_LOAD_PATIENCE_MS);
    const view = new StateView();
    const slice = new TimeSlice();
    for (const some of inChunks([...records.keys()])) {
      view.apply(new Map(some.map((key) => [key, records.get(key) ?? null])));
      if (slice.due) await slice.rest();
    }
    this.view = view;
    this.changed = undefined;
    this.revision++;
  }
}
