import type { LoadedConfig } from '../../config/loaded-config.ts';
import { counted } from '../../core/counted.ts';
import type { Device } from '../../core/model/device.ts';
import type { Incident } from '../../core/model/incident.ts';
import type { DispatchedAlert, Notice } from '../../core/model/notice.ts';
import { Dispatcher } from '../../dispatch/dispatcher.ts';
import type { TrapEvent } from '../../mib/event.ts';
import { Enricher } from '../../network/poll/enricher.ts';
import type { DeviceFacts } from '../../network/topology/facts.ts';
import { devicesOf, RuleEngine } from '../../rules/engine.ts';
import type { Trap } from '../../snmp/trap.ts';

export type SimulatedConfig = Pick<LoadedConfig, 'mibs' | 'inventory' | 'rules' | 'policy'>;

export interface Observer {
  /** An alert's status, severity or flags changed. */
  alert(alert: DispatchedAlert, at: number): void;
  notice(notice: Notice): void;
  explain?: ((line: string, at: number) => void) | undefined;
}

/** The engine holds on to what it has not yet been asked to store. */
const TRAPS_BETWEEN_WRITES = 200_000;

/** The rule engine and the dispatcher of `serve`, on a virtual clock and with no store. */
export class Simulation {
  private readonly loaded: SimulatedConfig;
  private readonly observer: Observer;
  private readonly engine: RuleEngine;
  private readonly dispatcher: Dispatcher;
  /** By the device's address. */
  private readonly enrichers = new Map<string, Enricher>();
  private clock: number;
  /** The dispatcher's next deadline, which moves only when it is called. */
  private dispatchAt = Infinity;
  private traps = 0;
  private explained = '';

  constructor(loaded: SimulatedConfig, start: number, observer: Observer) {
    const { explain } = observer;
    this.loaded = loaded;
    this.observer = observer;
    this.clock = start;
    this.engine = new RuleEngine(loaded.rules, new Map(), {
      ...devicesOf(loaded.inventory),
      explain: explain && ((line, event) => explain(event ? `${describe(event)}: ${line}` : line, this.clock)),
    });
    this.dispatcher = new Dispatcher(loaded.policy, null, {
      onChange: (alert, at) => observer.alert(alert, at),
      onIncident: explain && ((incident) => this.explainIncident(incident)),
      explain: explain && ((line, alert) => explain(`"${alert.summary}": ${line}`, this.clock)),
    });
    this.dispatch(true);
  }

  get now(): number {
    return this.clock;
  }

  /** How many changes wait for their group's next message. */
  get waiting(): number {
    return this.dispatcher.sending ? this.dispatcher.waiting : 0;
  }

  /** Takes what polls would have learned. */
  learn(devices: readonly DeviceFacts[]): void {
    for (const facts of devices) {
      this.enrichers.set(facts.address, new Enricher(this.loaded.inventory.deviceAt(facts.address), facts));
    }
    this.dispatcher.command({ type: 'learn', devices: [...devices] }, this.clock);
  }

  /** A trap comes in, now. */
  receive(trap: Trap, source: string, origin: string, device: Device): TrapEvent {
    const event = this.loaded.mibs.resolve(trap, { receivedAt: this.clock, source, origin, device });
    if (this.enrichers.size > 0) this.enrichers.get(device.address)?.enrich(event);
    this.engine.process(event);
    this.dispatch(false);
    if (++this.traps % TRAPS_BETWEEN_WRITES === 0) this.engine.takeWrites();
    return event;
  }

  /** Moves the clock on, stopping at each deadline. It never goes back. */
  advanceTo(time: number): void {
    for (let next = this.nextDeadline(); next <= time; next = this.nextDeadline()) {
      this.clock = Math.max(this.clock, next);
      this.engine.advance(this.clock);
      this.dispatch(this.dispatchAt <= this.clock);
    }
    this.clock = Math.max(this.clock, time);
  }

  /** Sends the messages that are waiting, each at its time, with the rules' own timers stopped. */
  drain(): void {
    while (this.dispatcher.sending) {
      this.clock = this.dispatchAt;
      this.dispatch(true);
    }
  }

  nextDeadline(): number {
    return Math.min(this.engine.nextDeadline() ?? Infinity, this.dispatchAt);
  }

  firing(): DispatchedAlert[] {
    this.dispatcher.count(this.engine.takeCounts());
    return this.dispatcher.firing();
  }

  incidents(): Incident[] {
    return this.dispatcher.firingIncidents();
  }

  private explainIncident({ id, status, summary, evidence, alerts }: Incident): void {
    const why = evidence.length > 0 ? `; evidence: ${evidence.join('; ')}` : '';
    const line = `the incident ${id} is ${status}, with ${counted(alerts, 'alert')}: ${summary}${why}`;
    if (alerts > 1 && line !== this.explained) this.observer.explain?.(line, this.clock);
    this.explained = line;
  }

  private dispatch(evenWithNoChange: boolean): void {
    const changes = this.engine.takeChanges();
    const pending = this.engine.takePending();
    if (changes.length === 0 && pending.length === 0 && !evenWithNoChange) return;
    this.dispatcher.count(this.engine.takeCounts());
    this.dispatcher.expect(pending, this.clock);
    this.dispatcher.apply(changes, this.clock);
    for (const notice of this.dispatcher.takeNotices()) this.observer.notice(notice);
    this.dispatchAt = this.dispatcher.nextDeadline() ?? Infinity;
  }
}

function describe({ trap, trapOid, device }: TrapEvent): string {
  return `${trap ?? trapOid} from ${device.name}`;
}
