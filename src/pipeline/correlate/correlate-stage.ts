import type { LoadedConfig } from '../../config/loaded-config.ts';
import { chunks } from '../../core/chunks.ts';
import type { Log } from '../../core/log.ts';
import { packChanges } from '../../core/model/packed.ts';
import { errorMessage } from '../../core/problem.ts';
import type { Records } from '../../core/records.ts';
import type { Commit, Output, StageLogic } from '../../core/stage.ts';
import { ThrottledLog } from '../../core/throttled-log.ts';
import type { Forwarder } from '../../network/forward/forwarder.ts';
import { devicesOf, RuleEngine, storedKeys } from '../../rules/engine.ts';
import { decodePdu } from '../../snmp/pdu.ts';
import { BatchReader } from '../format/batch.ts';
import type { AlertsInput, IntakeProblem, TrapsInput } from '../format/jobs.ts';
import { BACKLOG_FROM } from '../format/jobs.ts';
import { ALERTS_QUEUE } from '../format/queues.ts';
import { Activity } from '../runtime/activity.ts';
import { Deduplicator } from './deduplicator.ts';
import { HeardDevices } from './heard-devices.ts';
import { MovedDevices } from './moved-devices.ts';
import { PolledDevices } from './polled-devices.ts';
import { RecentTraps } from './recent-traps.ts';
import { TrapLogger } from './trap-logger.ts';

/** Deadlines fire this late, since a trap that cancels one may still be in a listener's open batch. */
const GRACE_MS = 150;
/** After a batch that was late, more are likely to follow from a spool. */
const HOLD_AFTER_LATE_MS = 500;
/** Counts go on to dispatch after a pause that grows with their number, between these bounds. */
const REPORT_MS = { least: 50, most: 500, perAlert: 0.2 };
/** Dispatch lets other work run between inputs. */
const CHANGES_AN_INPUT = 300;
const COUNTS_AN_INPUT = 2500;
/** Traps that are stored as correlated and not yet reported as processed. */
export const UNREPORTED = '~unreported';

type Traps = Extract<TrapsInput, { type: 'traps' }>;

export interface CorrelatorParts {
  loaded: LoadedConfig;
  partition: number;
  log: Log;
  now(): number;
  forwarder: Pick<Forwarder, 'forward'> | null;
}

/** One partition's stage: batches of traps in, alert changes out. */
export class CorrelateStage implements StageLogic<TrapsInput> {
  private readonly parts: CorrelatorParts;
  private readonly engine: RuleEngine;
  private readonly deduplicator: Deduplicator;
  private readonly recent: RecentTraps;
  private readonly polled: PolledDevices;
  private readonly moved: MovedDevices;
  private readonly heard: HeardDevices;
  private readonly trapLogger: TrapLogger | undefined;
  private readonly activity: Activity;
  private readonly faults: ThrottledLog;
  private counts: Record<string, number> = {};
  private troubles: IntakeProblem[] = [];
  private toForward: Parameters<Forwarder['forward']>[] = [];
  private unreported: number;
  private storedUnreported: number;
  private reportDue = true;
  private reportAt = 0;
  private heldUntil = 0;

  constructor(parts: CorrelatorParts, records: Records) {
    const { rules, inventory, config } = parts.loaded;
    this.parts = parts;
    const devices = devicesOf(inventory);
    const keys = storedKeys(records);
    this.moved = new MovedDevices(devices, parts.partition, config.partitions);
    const staying = this.moved.sendRecords(records, keys);
    this.engine = new RuleEngine(rules, staying, {
      ...devices,
      keys: staying === records ? keys : undefined,
      isPolled: (address) => this.polled.has(address),
      partitions: config.partitions,
      partition: parts.partition,
    });
    this.deduplicator = new Deduplicator(records, config.intake.duplicateWindow);
    this.recent = RecentTraps.of(parts.loaded);
    this.polled = new PolledDevices(parts.loaded, this.engine, records);
    this.heard = new HeardDevices(records, parts.loaded.inventory);
    this.trapLogger = config.trapLog.count > 0 ? new TrapLogger(config.trapLog.count, records) : undefined;
    this.activity = new Activity(records);
    this.faults = new ThrottledLog(parts.log);
    this.unreported = Number(records.get(UNREPORTED) ?? 0);
    this.storedUnreported = this.unreported;
  }

  consume(input: TrapsInput, now: number): void {
    if (input.type === 'resolve') {
      for (const id of input.alerts) this.engine.resolve(id, now);
      return;
    }
    this.reportDue = true;
    if (input.type === 'records') {
      this.engine.adopt(new Map(input.records), now);
      return;
    }
    if (input.type !== 'traps') {
      this.polled.consume(input, now);
      return;
    }
    this.activity.begin(now);
    this.noteLosses(input);
    this.correlate(Buffer.from(input.batch, 'base64'), input, now);
  }

  advance(now: number): void {
    if (now >= this.heldUntil) this.engine.advance(now - GRACE_MS);
  }

  nextDeadline(): number | null {
    const deadline = this.engine.nextDeadline();
    const due = deadline === null ? Infinity : Math.max(deadline + GRACE_MS, this.heldUntil);
    const next = Math.min(due, this.reportDue ? this.reportAt : Infinity, this.heard.saveAt);
    return next === Infinity ? null : next;
  }

  get uncommitted(): { changes: number; alerts: number } {
    return this.engine.uncommitted;
  }

  takeCommit(): Commit {
    const changes = this.engine.takeChanges();
    const pending = this.engine.takePending().map(({ alert, until }) => ({ at: until, alert }));
    // What is pending goes first, since its effects may be among the changes.
    const inputs: AlertsInput[] = [
      ...Array.from(
        chunks(pending, CHANGES_AN_INPUT),
        (some): AlertsInput => ({ type: 'changes', changes: [], pending: packChanges(some) }),
      ),
      ...Array.from(
        chunks(changes, CHANGES_AN_INPUT),
        (some): AlertsInput => ({ type: 'changes', changes: packChanges(some) }),
      ),
    ];
    const now = this.parts.now();
    const reporting = this.reportDue && now >= this.reportAt;
    if (reporting) inputs.push(...this.takeReport(now));
    const writes = this.engine.takeWrites();
    if (reporting) this.activity.moveWritesTo(writes);
    this.deduplicator.moveWritesTo(writes);
    this.polled.moveWritesTo(writes);
    this.heard.moveWritesTo(writes, now);
    if (this.unreported !== this.storedUnreported) writes.set(UNREPORTED, String(this.unreported));
    this.storedUnreported = this.unreported;

    const log = this.trapLogger?.take(writes);
    const { counts, toForward } = this;
    [this.counts, this.toForward] = [{}, []];
    const afterwards = (): void => {
      for (const copy of toForward) this.parts.forwarder?.forward(...copy);
    };
    const outputs = [
      ...inputs.map((input): Output => ({ queue: ALERTS_QUEUE, input, unchanging: true })),
      ...this.polled.takeNews(changes),
      ...this.moved.takeOutputs(writes),
    ];
    return { writes, counts, log, afterwards, outputs };
  }

  private correlate(batch: Buffer, { listener, moved }: Traps, now: number): void {
    const record = new BatchReader(batch);
    let firstAt: number | undefined;
    let processed = 0;
    let whole = true;
    while (record.next()) {
      if (firstAt === undefined) {
        firstAt = record.receivedAt;
        this.deduplicator.beginBatch(firstAt);
      }
      if (!moved && this.moved.takes(record)) {
        whole = false;
        continue;
      }
      const reason = this.deduplicator.reasonAgainst(record, listener) ?? this.process(record);
      if (reason === null) {
        processed++;
        this.trapLogger?.note(record);
      } else this.reject(record, reason);
      whole &&= reason === null;
    }
    this.moved.endBatch(listener);
    if (processed === 0) return;
    this.unreported += processed;
    this.activity.add('traps', processed);
    this.trapLogger?.log(record.bytes, whole ? batch : undefined, now);
    const lag = now - (firstAt ?? now);
    if (lag > GRACE_MS) this.heldUntil = now + HOLD_AFTER_LATE_MS;
    if (lag > BACKLOG_FROM) this.troubles.push({ kind: 'backlog', count: processed, lag });
  }

  /** Null, or the reason why the record could not be processed. */
  private process(record: BatchReader): string | null {
    const { loaded, forwarder } = this.parts;
    const { receivedAt, source, origin } = record;
    try {
      const device = loaded.inventory.deviceAt(origin);
      const event = this.recent.eventOf(record, { receivedAt, source, origin, device });
      this.polled.enrich(event);
      this.heard.note(event);
      this.engine.process(event);
      if (forwarder) {
        const trap = decodePdu(record.bytes, record.version, record.start, record.end);
        this.toForward.push([event, trap, { port: record.port, socket: record.socket }]);
      }
      this.activity.name('device', event.device.name);
      this.activity.name('trap', event.trap ?? event.trapOid);
      if (event.trap === null) this.activity.name('unknown', event.trapOid);
      return null;
    } catch (error) {
      // A fault of ours on one odd trap must not cost the rest of its batch.
      this.faults.warn(source, `a trap from ${source} could not be processed: ${errorMessage(error)}`);
      return 'internal_error';
    }
  }

  private reject(record: BatchReader, reason: string): void {
    const fate = `rejected:${reason}`;
    record.strikeOut();
    this.counts[fate] = (this.counts[fate] ?? 0) + 1;
    this.activity.add('rejected', 1);
    this.activity.name('sender', `${fate} ${record.source}`);
  }

  private noteLosses({ lost, senders = [] }: Traps): void {
    for (const [fate, address, count] of senders) this.activity.name('sender', `${fate} ${address}`, count);
    if (!lost) return;
    this.activity.add('rejected', lost.rejected);
    this.activity.add('dropped', lost.shed);
    const source = senders.find(([fate]) => fate.startsWith('dropped:'))?.[1];
    if (lost.shed > 0) this.troubles.push({ kind: 'shed', count: lost.shed, source });
    if (lost.kernel > 0) this.troubles.push({ kind: 'kernel', count: lost.kernel });
  }

  /** `processed` travels with the counts, so that once the statistics add up, the alerts do too. */
  private takeReport(now: number): AlertsInput[] {
    const counts = this.engine.takeCounts();
    const inputs = Array.from(
      chunks(counts, COUNTS_AN_INPUT),
      (some): AlertsInput => ({ type: 'changes', changes: [], counts: some }),
    );
    if (this.unreported > 0 || this.troubles.length > 0) {
      inputs.push({ type: 'changes', changes: [], processed: this.unreported, troubles: this.troubles.splice(0) });
    }
    this.reportAt = now + Math.min(Math.max(REPORT_MS.least, counts.length * REPORT_MS.perAlert), REPORT_MS.most);
    this.reportDue = false;
    this.unreported = 0;
    return inputs;
  }
}
