import type { DeviceFacts, InterfaceFacts } from '../../network/topology/facts.ts';
import type { NetworkModel } from '../../network/topology/network-model.ts';
import type { ListedDevice } from './read.ts';
import type { DeviceDetail, NetworkMap } from './responses.ts';

function stateOf(device: ListedDevice | undefined, port: InterfaceFacts): 'up' | 'down' | 'shutdown' {
  const isDown = device?.alerts.some(
    ({ about, flapping }) => about?.kind === 'link' && about.ifIndex === `${port.ifIndex}` && !flapping,
  );
  return port.state ?? (isDown ? 'down' : 'up');
}

export function detailOf(device: ListedDevice, facts: DeviceFacts | undefined, model: NetworkModel): DeviceDetail {
  const ports = (facts?.interfaces ?? []).map((port) => {
    const far = model.farEnd(device.json.name, port.ifIndex);
    return {
      ...port,
      state: stateOf(device, port),
      addresses: port.addresses ?? [],
      neighbors: port.neighbors ?? [],
      leadsTo: far && { device: far.device, port: far.port, by: far.by },
      alerts: device.alerts.filter(({ about }) => about?.ifIndex === `${port.ifIndex}`).map(({ id }) => id),
    };
  });
  const { sysName, routerIds = [], entry = false } = facts ?? {};
  return { ...device.json, sysName, routerIds, entry, ports };
}

/** The listed devices and their neighbours, with each cable once. A `parent` stands in where no cable is known. */
export function mapOf(devices: ReadonlyMap<string, ListedDevice>, model: NetworkModel): NetworkMap {
  const links = new Map<string, NetworkMap['links'][number]>();
  const joined = new Set<string>();
  const pair = (a: unknown, b: unknown): string => [JSON.stringify(a), JSON.stringify(b)].sort().join();
  for (const name of Array.from(model.devices(), (facts) => facts.name).sort()) {
    for (const { from, to } of model.links(name)) {
      const key = pair([name, from.name], [to.device, to.port]);
      const ends = { from: name, fromPort: from.name, to: to.device, toPort: to.port };
      const link = links.get(key) ?? { ...ends, by: to.by, state: 'up' };
      if (stateOf(devices.get(name), from) !== 'up') link.state = 'down';
      links.set(key, link);
      joined.add(pair(name, to.device));
    }
  }
  const names = new Set<string>();
  for (const { name, parent, listed } of Array.from(devices.values(), ({ json }) => json)) {
    if (listed) names.add(name);
    if (parent === undefined || joined.has(pair(name, parent))) continue;
    links.set(pair(name, parent), { from: parent, to: name, by: 'parent', state: 'up' });
  }
  for (const { from, to } of links.values()) names.add(from).add(to);
  const nodes = [...names].sort().map((name) => {
    const { site, state = 'never-heard', listed = false, firing = 0, severity } = devices.get(name)?.json ?? {};
    return { name, site, state, listed, entry: model.device(name)?.entry ?? false, firing, severity };
  });
  return { nodes, links: [...links.values()] };
}
