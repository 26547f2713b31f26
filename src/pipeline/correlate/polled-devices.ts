import type { LoadedConfig } from '../../config/loaded-config.ts';
import { chunks } from '../../core/chunks.ts';
import { SECOND } from '../../core/duration.ts';
import type { Alert, AlertChange } from '../../core/model/alert.ts';
import type { Records, Writes } from '../../core/records.ts';
import type { Output } from '../../core/stage.ts';
import type { TrapEvent } from '../../mib/event.ts';
import { Enricher, interfaceOf } from '../../network/poll/enricher.ts';
import type { Finding, Sign, WatchedAlert } from '../../network/poll/messages.ts';
import { unpackFacts } from '../../network/poll/packed-facts.ts';
import { IF_ADMIN_STATUS, IF_INDEX, IF_OPER_STATUS } from '../../network/poll/read-interfaces.ts';
import { pollEntries } from '../../network/poll/settings.ts';
import type { RuleEngine } from '../../rules/engine.ts';
import { SNMP_TRAPS } from '../../snmp/oids.ts';
import type { Trap } from '../../snmp/trap.ts';
import type { FromPoller, PollInput } from '../format/jobs.ts';
import { POLL_QUEUE } from '../format/queues.ts';

/** With a device's address: its DeviceFacts, from `packFacts`. */
export const FACTS = '~facts:';

const LINK_DOWN = `${SNMP_TRAPS}.3`;
const SIGNS = new Map<string, Sign['kind']>([
  [`${SNMP_TRAPS}.1`, 'restart'],
  [`${SNMP_TRAPS}.2`, 'restart'],
  [LINK_DOWN, 'link-down'],
  [`${SNMP_TRAPS}.4`, 'link-up'],
  ['1.0.8802.1.1.2.0.0.1', 'neighbors'],
]);
const ITEMS_AN_INPUT = 300;

interface Polled {
  /** As stored, until its first trap needs them. */
  facts?: string | undefined;
  enricher?: Enricher | undefined;
  /** When the poller was last told of each kind of sign that is about the whole device. */
  toldAt: Partial<Record<Sign['kind'], number>>;
  /** When a trap last told of each link to another device. */
  linkTrapAt?: Map<number, number>;
}

/** A partition's side of polling: it enriches events, tells the poller what is in doubt, and takes its findings. */
export class PolledDevices {
  private readonly loaded: LoadedConfig;
  private readonly engine: RuleEngine;
  private readonly devices = new Map<string, Polled>();
  private readonly writes: Writes = new Map();
  private readonly signs = new Map<string, Sign>();
  private readonly alerts = new Map<string, Alert>();

  constructor(loaded: LoadedConfig, engine: RuleEngine, records: Records) {
    this.loaded = loaded;
    this.engine = engine;
    if (pollEntries(loaded.config).length === 0) return;
    for (const address of loaded.inventory.polledAddresses()) {
      this.devices.set(address, { facts: records.get(FACTS + address), toldAt: {} });
    }
  }

  has(address: string): boolean {
    return this.devices.has(address);
  }

  enrich(event: TrapEvent): void {
    const polled = this.devices.size > 0 ? this.devices.get(event.device.address) : undefined;
    if (!polled) return;
    this.enricherOf(polled, event)?.enrich(event);
    const kind = SIGNS.get(event.trapOid);
    const { port, receivedAt } = event;
    const isLink = kind === 'link-down' || kind === 'link-up';
    if (isLink && port && (port.leadsTo !== undefined || port.routed || port.bundled)) {
      polled.linkTrapAt = (polled.linkTrapAt ?? new Map()).set(port.ifIndex, receivedAt);
      this.sign(event, kind, port.ifIndex);
    } else {
      const other = polled.enricher && !port && interfaceOf(event) !== undefined ? 'unknown-port' : (kind ?? 'heard');
      if (receivedAt - (polled.toldAt[other] ?? 0) < SECOND) return;
      polled.toldAt[other] = receivedAt;
      this.sign(event, other);
    }
  }

  consume(input: FromPoller, now: number): void {
    if (input.type === 'poller-started') {
      if (this.devices.size > 0) for (const alert of this.engine.firing()) this.watch(alert);
    } else if (input.type === 'findings') {
      for (const finding of input.findings) this.take(finding, now);
    } else {
      for (const address of input.forget) this.store(address, undefined);
      for (const { address, packed } of input.devices) this.store(address, packed);
    }
  }

  moveWritesTo(writes: Writes): void {
    for (const [key, value] of this.writes) writes.set(key, value);
    this.writes.clear();
  }

  takeNews(changes: readonly AlertChange[]): Output[] {
    if (this.devices.size === 0) return [];
    for (const { alert } of changes) this.watch(alert);
    const alerts = [...this.alerts.values()].flatMap((alert) => this.watched(alert) ?? []);
    const signs = [...this.signs.values()];
    this.alerts.clear();
    this.signs.clear();
    const inputs = [
      ...Array.from(chunks(signs, ITEMS_AN_INPUT), (some): PollInput => ({ type: 'news', alerts: [], signs: some })),
      ...Array.from(chunks(alerts, ITEMS_AN_INPUT), (some): PollInput => ({ type: 'news', alerts: some, signs: [] })),
    ];
    return inputs.map((input) => ({ queue: POLL_QUEUE, input }));
  }

  private watch(alert: Alert): void {
    if (this.devices.has(alert.address ?? '')) this.alerts.set(alert.id, alert);
  }

  private watched({ id, rule, key, address = '', about, lastSeen, resolution }: Alert): WatchedAlert | undefined {
    const questions = this.loaded.rules.get(rule)?.verify?.(key) ?? [];
    const matters = questions.length > 0 || about?.kind === 'link' || about?.kind === 'session';
    if (!matters && resolution !== 'rule-removed') return undefined;
    const status = resolution === undefined ? 'firing' : resolution === 'manual' ? 'dismissed' : 'ended';
    return { id, address, status, lastSeen, about, questions: resolution ? [] : questions };
  }

  private sign({ device: { address }, receivedAt: at }: TrapEvent, kind: Sign['kind'], ifIndex?: number): void {
    this.signs.set(`${address} ${kind} ${ifIndex}`, { address, kind, at, ifIndex });
  }

  private enricherOf(polled: Polled, { device }: TrapEvent): Enricher | undefined {
    if (polled.facts !== undefined) polled.enricher = new Enricher(device, unpackFacts(polled.facts));
    polled.facts = undefined;
    return polled.enricher;
  }

  private store(address: string, facts: string | undefined): void {
    this.writes.set(FACTS + address, facts ?? null);
    const polled = this.devices.get(address);
    if (polled) Object.assign(polled, { facts, enricher: undefined });
  }

  private take(finding: Finding, now: number): void {
    const { address, since, reason } = finding;
    if (finding.kind === 'recovered') {
      this.engine.recover(finding.alert, since, reason, now);
      return;
    }
    const polled = this.devices.get(address);
    if (!polled || (polled.linkTrapAt?.get(finding.ifIndex) ?? 0) >= since) return;
    const { mibs, inventory } = this.loaded;
    const arrival = { receivedAt: now, source: address, origin: address, device: inventory.deviceAt(address) };
    const event = mibs.resolve(linkDown(finding.ifIndex), arrival);
    this.enricherOf(polled, event)?.enrich(event);
    this.engine.processLost(event, reason);
  }
}

/** As RFC 2863 has it, so that whatever rule takes the real one takes this. */
function linkDown(ifIndex: number): Trap {
  const columns = { [IF_INDEX]: ifIndex, [IF_ADMIN_STATUS]: 1, [IF_OPER_STATUS]: 2 };
  return {
    version: '2c',
    pdu: 'trap',
    uptime: null,
    trapOid: LINK_DOWN,
    varbinds: Object.entries(columns).map(([column, raw]) => ({ oid: `${column}.${ifIndex}`, type: 'Integer', raw })),
  };
}
