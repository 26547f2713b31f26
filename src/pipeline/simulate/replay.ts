import type { LoadedConfig } from '../../config/loaded-config.ts';
import type { DispatchedAlert, Notice } from '../../core/model/notice.ts';
import type { DeviceFacts } from '../../network/topology/facts.ts';
import type { MessageJson } from '../../notify/channel.ts';
import { decodePdu } from '../../snmp/pdu.ts';
import { BatchReader } from '../format/batch.ts';
import type { Portion, Refused } from './intake.ts';
import { Simulation } from './simulation.ts';
import { Summary } from './summary.ts';

export interface ReplayOutput {
  alert(alert: DispatchedAlert, at: number): void;
  message(message: MessageJson, at: number): void;
  explain?: ((line: string, at: number) => void) | undefined;
}

/** Runs recorded datagrams through the rules and routes, at the times that the recording gives. */
export class Replay {
  readonly summary = new Summary();
  private readonly loaded: LoadedConfig;
  private readonly output: ReplayOutput;
  private readonly network: readonly DeviceFacts[];
  private readonly firing = new Set<string>();
  /** Made at the first datagram, whose time starts the clock. */
  private simulation: Simulation | undefined;
  private start = 0;

  constructor(loaded: LoadedConfig, output: ReplayOutput, network: readonly DeviceFacts[] = []) {
    this.network = network;
    this.loaded = loaded;
    this.output = output;
  }

  /** False until a datagram has come. */
  get started(): boolean {
    return this.simulation !== undefined;
  }

  take({ pieces, outOfOrder }: Portion): void {
    const { summary } = this;
    summary.outOfOrder += outOfOrder;
    for (const piece of pieces) {
      if (piece instanceof Uint8Array) {
        this.receive(Buffer.from(piece.buffer, piece.byteOffset, piece.length));
      } else if ('error' in piece) {
        summary.unreadable++;
        summary.firstUnreadable ??= piece.error;
        if (piece.fatal) summary.cutShortBy = piece.error;
      } else {
        this.refuse(piece);
      }
    }
  }

  /** Runs the clock on, and yields after each deadline. With no `runOn` it only sends what is waiting. */
  *finish(runOn: number | undefined): Generator<void> {
    const { simulation, summary } = this;
    if (!simulation) return;
    summary.span = simulation.now - this.start;
    if (runOn === undefined) simulation.drain();
    const end = runOn === undefined ? -Infinity : simulation.now + runOn;
    for (let next = simulation.nextDeadline(); next <= end; next = simulation.nextDeadline()) {
      simulation.advanceTo(next);
      yield;
    }
    const firing = simulation.firing();
    summary.firing = firing.length;
    summary.suppressed = firing.filter((alert) => alert.suppressedBy).length;
    summary.silenced = firing.filter((alert) => alert.silencedBy).length;
    summary.waiting = simulation.waiting;
  }

  private receive(batch: Buffer): void {
    const record = new BatchReader(batch);
    while (record.next()) {
      const device = this.loaded.inventory.deviceAt(record.origin);
      const trap = decodePdu(batch, record.version, record.start, record.end);
      const event = this.at(record.receivedAt).receive(trap, record.source, record.origin, device);
      this.summary.devices.add(device.name);
      this.summary.traps.add(event.trap ?? event.trapOid);
    }
  }

  private refuse({ at, source, reason, detail }: Refused): void {
    this.at(at);
    this.summary.rejected.add(reason);
    this.output.explain?.(`a datagram from ${source} is rejected: ${detail}`, at);
  }

  /** The simulation, moved on to that time. */
  private at(time: number): Simulation {
    const simulation = this.simulation ?? this.begin(time);
    if (time > simulation.now) simulation.advanceTo(time);
    return simulation;
  }

  private begin(start: number): Simulation {
    this.start = start;
    this.simulation = new Simulation(this.loaded, start, {
      alert: (alert, at) => this.noteAlert(alert, at),
      notice: (notice) => this.noteNotice(notice),
      explain: this.output.explain,
    });
    this.simulation.learn(this.network);
    return this.simulation;
  }

  private noteAlert(alert: DispatchedAlert, at: number): void {
    if (alert.status === 'resolved') {
      this.firing.delete(alert.id);
    } else if (!this.firing.has(alert.id)) {
      this.firing.add(alert.id);
      this.summary.alerts.add(alert.rule);
    }
    this.output.alert(alert, at);
  }

  private noteNotice(notice: Notice): void {
    this.summary.messages.add(notice.channel);
    this.output.message(this.loaded.channels.message(notice), notice.at);
  }
}
