import { compress } from '../../core/compress.ts';
import { settlesWithin } from '../../core/waiting.ts';
import { ALERTS_QUEUE } from '../format/queues.ts';
import { Journal } from '../redis/journal.ts';
import { HistoryConnection } from './connection.ts';
import type { Action, JournalEntry } from './entry.ts';
import { SharedState } from './shared-state.ts';
import type { Filter } from './sql/conditions.ts';
import type { HistoryTarget } from './target.ts';
import { HistoryWriter, type WriterHost } from './writer.ts';

const STOP_MS = 2000;

/** A process's way to history. It loads no driver and opens nothing until there is something to write or read. */
export class History {
  readonly target: HistoryTarget;
  /** For what an index finds. */
  readonly reads: HistoryConnection;
  /** For what must look at every row in its dates, which can take seconds, and so must hold up no page or write. */
  readonly scans: HistoryConnection;
  readonly writes: HistoryConnection;
  readonly journal: Journal;
  readonly shared: SharedState;
  readonly writer: HistoryWriter;

  constructor(target: HistoryTarget, host: WriterHost) {
    this.target = target;
    this.reads = new HistoryConnection(target);
    this.scans = new HistoryConnection(target);
    this.writes = new HistoryConnection(target);
    this.journal = new Journal(host.store, ALERTS_QUEUE);
    this.shared = new SharedState(host.store);
    this.writer = new HistoryWriter(target, this.writes, host);
  }

  /** The connection for a search of episodes or incidents. */
  readerFor({ words, alert, device, rule, minSeverity, routine, from, when }: Filter): HistoryConnection {
    const isByDevice = device?.every((name) => !name.includes('*')) ?? false;
    const isFiltered = [alert, device, rule, minSeverity, routine].some((part) => part !== undefined);
    const isSlow = words?.length || when === 'firing' || (isFiltered && from === undefined);
    return isSlow && !isByDevice ? this.scans : this.reads;
  }

  /** Through the journal, so that an action is recorded while the database is away too. */
  record(action: Action): Promise<void> {
    const entry: JournalEntry = { actions: [action] };
    return this.journal.append(compress(JSON.stringify(entry)), this.target.backlog);
  }

  async stop(): Promise<void> {
    await settlesWithin(this.writer.stop(), STOP_MS);
  }
}
