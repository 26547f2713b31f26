import type { LoadedConfig } from '../../config/loaded-config.ts';
import { chunks } from '../../core/chunks.ts';
import type { Log } from '../../core/log.ts';
import { packChanges } from '../../core/model/packed.ts';
import type { Records } from '../../core/records.ts';
import type { Commit, Output, StageHost, StageLogic } from '../../core/stage.ts';
import type { Results } from '../../network/poll/fleet.ts';
import { packFacts } from '../../network/poll/packed-facts.ts';
import { Poller } from '../../network/poll/poller.ts';
import { linksAndNames } from '../../network/poll/remember.ts';
import { pollEntries } from '../../network/poll/settings.ts';
import type { AlertsInput, FromPoller, PollInput } from '../format/jobs.ts';
import { ALERTS_QUEUE, partitionOf, trapQueues } from '../format/queues.ts';

const TICK_MS = 100;
/** While the model is being read, a commit waits this long for more devices. Alerts never wait. */
const GATHER_MS = 400;
const CHANGES_AN_INPUT = 300;
const DEVICES_AN_INPUT = 20;

/** The one stage that polls: correlators' doubts in; facts, findings and its own alerts out. */
export class PollStage implements StageLogic<PollInput> {
  private readonly host: StageHost;
  private readonly log: Log;
  private readonly queues: string[];
  private readonly poller: Poller;
  private readonly timer: NodeJS.Timeout | undefined;
  private unannounced: boolean;
  private committing = false;
  private committedAt = 0;

  constructor({ loaded, host, log }: { loaded: LoadedConfig; host: StageHost; log: Log }, records: Records) {
    const { config, inventory } = loaded;
    this.host = host;
    this.log = log;
    this.queues = trapQueues(config.partitions);
    this.poller = new Poller({ inventory, entries: pollEntries(config), log, now: host.now }, records);
    this.unannounced = this.poller.fleet.devices.size > 0;
    if (this.unannounced) this.timer = setInterval(() => this.tick(), TICK_MS).unref();
  }

  consume(input: PollInput, now: number): void {
    if (input.type === 'resolve') {
      for (const id of input.alerts) this.poller.fleet.alerts.end(id, 'manual', now);
      return;
    }
    for (const sign of input.signs) this.poller.notice(sign, now);
    for (const alert of input.alerts) this.poller.watch(alert, now);
  }

  /** Its times are not stored: a new owner starts by asking every device. */
  advance(): void {}

  nextDeadline(): null {
    return null;
  }

  takeCommit(): Commit {
    const { fleet } = this.poller;
    const results = fleet.takeResults();
    const changes = packChanges(fleet.alerts.takeChanges());
    const toDispatch: AlertsInput[] = [
      ...learning(results),
      ...Array.from(chunks(changes, CHANGES_AN_INPUT), (some): AlertsInput => ({ type: 'changes', changes: some })),
    ];
    const outputs: Output[] = [
      ...toDispatch.map((input) => ({ queue: ALERTS_QUEUE, input })),
      ...this.queues.flatMap((queue, at) => this.toPartition(at, results).map((input) => ({ queue, input }))),
    ];
    this.unannounced = false;
    const afterwards = (): void => {
      for (const { address, interfaces } of results.learned.values()) {
        this.log.debug(`read the names of ${interfaces.length} interfaces from ${address}`);
      }
    };
    return { writes: results.writes, outputs, afterwards };
  }

  async stop(): Promise<void> {
    clearInterval(this.timer);
    this.poller.close();
  }

  private tick(): void {
    const { host, poller } = this;
    const now = host.now();
    // Without Redis, nothing that a poll found could be stored.
    if (!host.owns()) return;
    poller.advance(now);
    const isUrgent = poller.fleet.alerts.changed || poller.fleet.results.findings.length > 0;
    const isDue = isUrgent || (poller.fleet.results.writes.size > 0 && now - this.committedAt >= GATHER_MS);
    if (!isDue || this.committing) return;
    this.committing = true;
    this.committedAt = now;
    void host.commit().then(() => {
      this.committing = false;
    });
  }

  private toPartition(partition: number, results: Results): FromPoller[] {
    const isHere = ({ address }: { address: string }): boolean =>
      partitionOf(address, this.queues.length) === partition;
    const forget = results.forgotten.filter(isHere).map(({ address }) => address);
    const findings = results.findings.filter(isHere);
    const inputs: FromPoller[] = this.unannounced ? [{ type: 'poller-started' }] : [];
    if (forget.length > 0) inputs.push({ type: 'facts', devices: [], forget });
    for (const some of chunks([...results.learned.values()].filter(isHere), DEVICES_AN_INPUT)) {
      const devices = some.map((facts) => ({ address: facts.address, packed: packFacts(facts) }));
      inputs.push({ type: 'facts', devices, forget: [] });
    }
    if (findings.length > 0) inputs.push({ type: 'findings', findings });
    return inputs;
  }
}

function learning({ learned, forgotten }: Results): AlertsInput[] {
  const inputs = Array.from(
    chunks(Array.from(learned.values(), linksAndNames), DEVICES_AN_INPUT),
    (devices): AlertsInput => ({ type: 'command', command: { type: 'learn', devices } }),
  );
  const forget = forgotten.map(({ name }) => name);
  if (forget.length > 0) inputs.unshift({ type: 'command', command: { type: 'learn', devices: [], forget } });
  return inputs;
}
