import type { Device } from '../../core/model/device.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import { severityRank } from '../../core/model/severity.ts';
import { accessFinder } from '../../network/poll/access.ts';
import { unpackFacts } from '../../network/poll/packed-facts.ts';
import { ISOLATED_RULE } from '../../network/poll/poll-alerts.ts';
import { pollEntries } from '../../network/poll/settings.ts';
import { type DeviceStatus, LINKS, STATUS, type StoredLinks } from '../../network/poll/status.ts';
import type { DeviceFacts } from '../../network/topology/facts.ts';
import { NetworkModel } from '../../network/topology/network-model.ts';
import { HEARD, readHeard } from '../../pipeline/correlate/heard-devices.ts';
import { FACTS } from '../../pipeline/correlate/polled-devices.ts';
import { POLL_QUEUE, partitionOf, trapQueues } from '../../pipeline/format/queues.ts';
import { optionalIso } from '../fields.ts';
import { promptly } from '../http-error.ts';
import type { Services } from '../services.ts';
import type { DeviceJson } from './responses.ts';

/** These records lie among the alerts', and all of them are scanned. */
const PATIENCE_MS = 30_000;

export interface ListedDevice {
  json: DeviceJson;
  alerts: DispatchedAlert[];
}

/** The records with this prefix, by the rest of their key. */
async function recordsOf(
  { runtime: { store } }: Services,
  queues: string[],
  prefix: string,
): Promise<Map<string, string>> {
  const read = (): Promise<Map<string, string>[]> =>
    Promise.all(queues.map((queue) => store.records(queue, `${prefix}*`)));
  const all = (await promptly(store, read, PATIENCE_MS)).flatMap((records) => [...records]);
  return new Map(all.map(([key, record]) => [key.slice(prefix.length), record]));
}

const partitionsOf = (services: Services): string[] => trapQueues(services.runtime.loaded().config.partitions);

/** Every device that the inventory lists, that has sent a trap or that has a firing alert, by name. */
export async function readDevices(services: Services): Promise<Map<string, ListedDevice>> {
  const { inventory, config } = services.runtime.loaded();
  const [statuses, heard, view] = await Promise.all([
    recordsOf(services, [POLL_QUEUE], STATUS),
    recordsOf(services, partitionsOf(services), HEARD),
    services.cache.current(),
  ]);
  const firing = [...view.alerts.values()].filter(({ status }) => status === 'firing');
  const isolated = firing.some(({ rule }) => rule === ISOLATED_RULE);
  const single = new Set(inventory.polledAddresses());
  const accessesAt = accessFinder(pollEntries(config));
  const devices = new Map<string, ListedDevice>();
  const add = ({ name, address, labels, parent }: Device): ListedDevice => {
    const known = devices.get(name);
    if (known) return known;
    const polled = single.has(address) && accessesAt(address).length > 0;
    const record = polled ? statuses.get(name) : undefined;
    const status: DeviceStatus | undefined = record && JSON.parse(record);
    const isUnknown = !status || (isolated && status.state === 'answering');
    const json: DeviceJson = {
      ...{ name, address, site: labels.site, labels, parent, polled },
      listed: single.has(address) || inventory.byName(name) !== undefined,
      state: !polled ? 'never-heard' : isUnknown || status.state === 'pending' ? 'unknown' : status.state,
      since: isUnknown ? undefined : optionalIso(status.since),
      problem: status?.problem,
      firing: 0,
      routine: 0,
    };
    const device = { json, alerts: [] };
    devices.set(name, device);
    return device;
  };
  for (const { name } of inventory.entries) if (name !== undefined) add(inventory.lookUp(name));
  for (const address of single) add(inventory.deviceAt(address));
  for (const [address, record] of heard) {
    const { json } = add(inventory.deviceAt(address));
    const { at, trap } = readHeard(record);
    const lastTrapAt = optionalIso(at) ?? '';
    if (lastTrapAt > (json.lastTrapAt ?? '')) Object.assign(json, { lastTrapAt, lastTrap: trap });
  }
  for (const alert of firing) {
    if (alert.address !== undefined) count(devices.get(alert.device) ?? add(inventory.deviceAt(alert.address)), alert);
  }
  for (const { json } of devices.values()) if (!json.polled && (json.lastTrapAt || json.firing)) json.state = 'heard';
  return devices;
}

function count({ json, alerts }: ListedDevice, alert: DispatchedAlert): void {
  alerts.push(alert);
  json.firing++;
  if (alert.routine) json.routine++;
  else if (!json.severity || severityRank(alert.severity) > severityRank(json.severity)) json.severity = alert.severity;
}

/** With only the interfaces that can lead somewhere. */
export async function readModel(services: Services): Promise<NetworkModel> {
  const model = new NetworkModel(services.runtime.loaded().inventory);
  for (const record of (await recordsOf(services, [POLL_QUEUE], LINKS)).values()) {
    const { facts }: StoredLinks = JSON.parse(record);
    model.learn(facts);
  }
  return model;
}

export async function readFacts(services: Services, address: string): Promise<DeviceFacts | undefined> {
  const queues = partitionsOf(services);
  const queue = queues[partitionOf(address, queues.length)] ?? '';
  const record = await services.ask((store) => store.redis.hget(store.key(queue, 'records'), FACTS + address));
  return record === null ? undefined : unpackFacts(record);
}

/** Each device's packed facts, in the order of their addresses. */
export async function readAllFacts(services: Services): Promise<string[]> {
  const records = await recordsOf(services, partitionsOf(services), FACTS);
  return [...records].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, record]) => record);
}
