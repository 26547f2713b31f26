import type { Log } from '../../core/log.ts';
import type { Records, Writes } from '../../core/records.ts';
import type { Inventory } from '../inventory/inventory.ts';
import type { DeviceFacts } from '../topology/facts.ts';
import { NetworkModel } from '../topology/network-model.ts';
import { accessFinder } from './access.ts';
import type { Finding } from './messages.ts';
import { PollAlerts } from './poll-alerts.ts';
import { PolledDevice } from './polled-device.ts';
import type { PollEntry } from './settings.ts';
import { type DeviceStatus, LINKS, STATUS, type StoredLinks } from './status.ts';
import { Transport } from './transport.ts';

const DEFAULT_RATE = 1000;

export interface PollHost {
  inventory: Inventory;
  entries: readonly PollEntry[];
  log: Log;
  now(): number;
}

/** What polls have brought since it was last taken. */
export interface Results {
  writes: Writes;
  learned: Map<string, DeviceFacts>;
  /** The devices that are no longer polled. */
  forgotten: DeviceStatus[];
  findings: Finding[];
}

const noResults = (): Results => ({ writes: new Map(), learned: new Map(), forgotten: [], findings: [] });

/** The polled devices, with what is stored of them. The poller's parts share it. */
export class Fleet {
  readonly host: PollHost;
  readonly rate: number;
  readonly transport: Transport;
  readonly model: NetworkModel;
  readonly alerts: PollAlerts;
  readonly devices = new Map<string, PolledDevice>();
  results = noResults();
  private readonly children = new Map<string, string[]>();

  constructor(host: PollHost, records: Records) {
    const { inventory, entries } = host;
    const rates = entries.flatMap(({ rate }) => rate ?? []);
    this.host = host;
    this.rate = rates.length > 0 ? Math.min(...rates) : DEFAULT_RATE;
    this.transport = new Transport(this.rate);
    this.model = new NetworkModel(inventory);
    this.alerts = new PollAlerts(records, (key, value) => this.results.writes.set(key, value));
    const accessesAt = accessFinder(entries);
    for (const address of inventory.polledAddresses()) {
      const device = inventory.deviceAt(address);
      const [first, ...others] = accessesAt(address);
      // A device with several addresses is polled at its first.
      if (!first || device.address !== address) continue;
      const { name, parent } = device;
      const status: DeviceStatus = { name, address, state: 'pending', since: host.now() };
      const stored: DeviceStatus = JSON.parse(records.get(STATUS + name) ?? '{}');
      const isKnown = stored.address === address;
      const polled = new PolledDevice(device, [first, ...others], this.transport, isKnown ? stored : status);
      const links = isKnown ? records.get(LINKS + name) : undefined;
      if (links) this.know(polled, JSON.parse(links));
      this.devices.set(name, polled);
      if (parent !== undefined) this.childrenOf(parent).push(name);
    }
    if (entries.length > 0 && this.devices.size === 0) {
      host.log.warn('"poll" has nothing to poll: it reads only addresses that "devices" lists singly');
    }
    for (const [key, record] of records) if (key.startsWith(STATUS)) this.forgetIfGone(JSON.parse(record));
  }

  get isLarge(): boolean {
    return this.devices.size >= this.rate / 2;
  }

  at(address: string): PolledDevice | undefined {
    return this.devices.get(this.host.inventory.deviceAt(address).name);
  }

  named(names: readonly (string | undefined)[]): PolledDevice[] {
    return [...new Set(names)].flatMap((name) => (name === undefined ? [] : (this.devices.get(name) ?? [])));
  }

  /** By the inventory's `parent`. */
  childrenOf(name: string): string[] {
    const children = this.children.get(name) ?? [];
    this.children.set(name, children);
    return children;
  }

  neighborsOf({ id, device }: PolledDevice): PolledDevice[] {
    return this.named([...this.model.links(id).map(({ to }) => to.device), device.parent, ...this.childrenOf(id)]);
  }

  update(polled: PolledDevice, changes: Partial<DeviceStatus>): void {
    const isNewState = changes.state !== undefined && changes.state !== polled.status.state;
    const before = JSON.stringify(polled.status);
    polled.status = { ...polled.status, ...changes, ...(isNewState && { since: this.host.now() }) };
    const record = JSON.stringify(polled.status);
    if (record !== before) this.results.writes.set(STATUS + polled.id, record);
  }

  learn(polled: PolledDevice, facts: DeviceFacts, links: StoredLinks): void {
    const record = JSON.stringify(links);
    if (record === JSON.stringify(polled.links)) return;
    if (links.digest !== polled.links?.digest) this.results.learned.set(polled.id, facts);
    this.results.writes.set(LINKS + polled.id, record);
    this.know(polled, JSON.parse(record));
  }

  takeResults(): Results {
    const { results } = this;
    this.results = noResults();
    return results;
  }

  private know(polled: PolledDevice, links: StoredLinks): void {
    polled.links = links;
    this.model.learn(links.facts);
  }

  private forgetIfGone(stored: DeviceStatus): void {
    if (this.devices.get(stored.name)?.device.address === stored.address) return;
    this.results.writes.set(STATUS + stored.name, null).set(LINKS + stored.name, null);
    this.results.forgotten.push(stored);
  }
}
