import type { CapturedDatagram, Datagram } from '../capture/datagram.ts';
import type { Setup } from '../config/setup.ts';
import type { DispatchedAlert, Notice } from '../dispatch/notice.ts';
import type { MessageJson } from '../notify/channel.ts';
import { decodePdu } from '../snmp/pdu.ts';
import { Intake } from './intake.ts';
import { Simulation } from './simulation.ts';
import { Summary } from './summary.ts';

/** Stands for the sender of a datagram that was recorded without one. */
const NO_SOURCE = '0.0.0.0';

export interface ReplayOutput {
  alert(alert: DispatchedAlert, at: number): void;
  message(message: MessageJson, at: number): void;
  explain?: ((line: string, at: number) => void) | undefined;
}

/** Runs recorded datagrams through the rules and routes, at the times that the recording gives. */
export class Replay {
  readonly summary = new Summary();
  private readonly setup: Setup;
  private readonly output: ReplayOutput;
  private readonly intake: Intake;
  private readonly firing = new Set<string>();
  /** Made at the first datagram, whose time starts the clock. */
  private simulation: Simulation | undefined;
  private start = 0;

  constructor(setup: Setup, output: ReplayOutput, anyCommunity: boolean) {
    this.setup = setup;
    this.output = output;
    this.intake = new Intake(setup.config, anyCommunity);
  }

  /** False until a datagram has come. */
  get started(): boolean {
    return this.simulation !== undefined;
  }

  take(found: CapturedDatagram): void {
    if ('bytes' in found) {
      this.receive(found);
    } else {
      this.summary.unreadable++;
      this.summary.firstUnreadable ??= found.error;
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

  private receive({ at, from, bytes }: Datagram): void {
    const { summary } = this;
    const simulation = this.simulation ?? this.begin(at ?? Date.now());
    if (at !== null && at < simulation.now) summary.outOfOrder++;
    if (at !== null && at > simulation.now) simulation.advanceTo(at);
    const source = from ?? NO_SOURCE;
    const verdict = this.intake.accept(bytes, source, simulation.now);
    if (!verdict.ok) {
      summary.rejected.add(verdict.reason);
      this.output.explain?.(`a datagram from ${source} is rejected: ${verdict.detail}`, simulation.now);
      return;
    }
    const device = this.setup.inventory.deviceAt(verdict.origin);
    const event = simulation.receive(decodePdu(verdict.pdu, verdict.version), source, verdict.origin, device);
    summary.devices.add(device.name);
    summary.traps.add(event.trap ?? event.trapOid);
  }

  private begin(start: number): Simulation {
    this.start = start;
    this.simulation = new Simulation(this.setup, start, {
      alert: (alert, at) => this.noteAlert(alert, at),
      notice: (notice) => this.noteNotice(notice),
      explain: this.output.explain,
    });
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
    this.output.message(this.setup.notifiers.message(notice), notice.at);
  }
}
