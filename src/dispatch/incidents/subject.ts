import { isIPv4 } from 'node:net';
import type { About } from '../../core/model/about.ts';
import { type Alert, OWN_DEVICE } from '../../core/model/alert.ts';
import { partOf } from '../../core/model/part.ts';
import type { Inventory } from '../../network/inventory/inventory.ts';
import type { InterfaceFacts } from '../../network/topology/facts.ts';
import { interfaceNameIn, parentName } from '../../network/topology/interface-names.ts';
import type { NetworkModel } from '../../network/topology/network-model.ts';
import { type AlertState, NONE, type Subject } from '../state/alert-state.ts';

/** `Gi2/0/17`, `ge-2/0/17` and `2/17` are all port 17 of slot 2. */
const SLOT_AND_PORT = /(\d+)[/:](?:\d+\/)*(\d+)$/;
/** OmniSwitch numbers its interfaces by slot and port. */
const PORTS_PER_SLOT = 1000;
const MAX_SLOT = 32;

/** Undefined for an alert that says nothing that could join it to another. */
export function subjectOf(state: AlertState, model: NetworkModel, inventory: Inventory): Subject | undefined {
  const { firstSeen, lastSeen, reason } = state.alert;
  const part = partOf(state.alert);
  const about = withInterface(state.alert) ?? (part && {});
  if (!about || (about.kind === 'hardware' && !part && about.interface === undefined)) return undefined;
  const device = deviceOf(state.alert, model);
  const own = model.size > 0 ? interfaceOf(about, device, model) : undefined;
  const ifIndex = about.ifIndex ?? (own && String(own.ifIndex));
  const name = own?.name ?? about.interface;
  const parent = parentName(name);
  const [slot, port] = about.slot === undefined ? placeOf(parent ?? name, ifIndex) : [about.slot, about.port];
  const far = own && model.farEnd(device, own.ifIndex);
  return {
    state,
    device,
    kind: about.kind,
    at: reason ? lastSeen : firstSeen,
    ifIndex,
    name,
    parent,
    part,
    slot,
    port,
    lag: own?.lag?.toString(),
    far,
    peers:
      about.kind === 'takeover'
        ? model.neighbors(device, own?.addresses?.[0]?.replace(/\/\d+$/, ''))
        : peersOf(about, device, far?.device, model, inventory),
  };
}

/** A router with no fixed source for its traps sends them from an interface, which the inventory may not list. */
function deviceOf({ device, address }: Alert, model: NetworkModel): string {
  return model.size > 0 && device === address ? model.ownerOf(address) : device;
}

/** An optic's sensor or a syslog line names its port only in words. */
function withInterface({ about, summary }: Alert): About | undefined {
  const isOpen = about?.kind === undefined || about.kind === 'hardware';
  const name = isOpen && (about?.ifIndex ?? about?.interface) === undefined ? interfaceNameIn(summary) : undefined;
  return name === undefined ? about : { ...about, interface: name };
}

function interfaceOf(about: About, device: string, model: NetworkModel): InterfaceFacts | undefined {
  if (about.ifIndex !== undefined) return model.interfaceAt(device, Number(about.ifIndex));
  if (about.interface !== undefined) return model.interfaceNamed(device, about.interface);
  const address = about.address ?? about.neighbor;
  return address === undefined ? undefined : model.interfaceTowards(device, address);
}

function placeOf(name: string | undefined, ifIndex: string | undefined): (string | undefined)[] {
  const named = name === undefined ? null : SLOT_AND_PORT.exec(name);
  if (named) return [named[1], named[2]];
  const slot = Math.floor(Number(ifIndex) / PORTS_PER_SLOT);
  const numbered = name === undefined && slot >= 1 && slot <= MAX_SLOT && Number(ifIndex) % PORTS_PER_SLOT < 100;
  return numbered ? [String(slot), String(Number(ifIndex) % PORTS_PER_SLOT)] : [];
}

function peersOf(
  { kind, neighbor, routerId }: About,
  device: string,
  far: string | undefined,
  model: NetworkModel,
  inventory: Inventory,
): readonly string[] {
  if (kind === 'unreachable') {
    const { parent } = inventory.lookUp(device);
    const upstream = [...(parent ? [parent] : []), ...(model.device(device)?.entry ? [OWN_DEVICE] : [])];
    return [...new Set([...model.links(device).map(({ to }) => to.device), ...upstream])];
  }
  if (neighbor === undefined && routerId === undefined) return far === undefined ? NONE : [far];
  // A router ID is more often the address that a device is known by than its end of a link is.
  const owners = [routerId, neighbor].flatMap((address) => (address === undefined ? [] : [model.ownerOf(address)]));
  const named = owners.filter((owner) => owner !== routerId && owner !== neighbor);
  return [...new Set([...named, ...(far === undefined ? [] : [far]), ...owners])];
}

/** The addresses that could be the other end of a /30 or a /31. */
export function partnersOf(address: string | undefined): string[] {
  if (address === undefined || !isIPv4(address)) return [];
  const dot = address.lastIndexOf('.') + 1;
  const last = Number(address.slice(dot));
  const others = last % 4 === 1 || last % 4 === 2 ? [last ^ 3, last ^ 1] : [last ^ 1];
  return others.map((other) => address.slice(0, dot) + other);
}

/** What people call the subject's interface. */
export function portName({ name, ifIndex }: Subject): string | undefined {
  return name ?? (ifIndex === undefined ? undefined : `ifIndex ${ifIndex}`);
}

/** A link that is known only by its name, as from a syslog line, which mostly repeats what linkDown says. */
export function isByName(subject: Subject): boolean {
  return subject.kind === 'link' && subject.name !== undefined && aboutOf(subject).ifIndex === undefined;
}

/** Whether a neighbour has announced itself on its interface. */
export const isOnCable = ({ far }: Subject): boolean => far !== undefined && far.by !== 'subnet';

export const isCable = (subject: Subject): boolean => subject.kind === 'link' && isOnCable(subject);

export function isHeat({ part, name, state }: Subject): boolean {
  return (
    part?.name === 'temperature' && name === undefined && !/\b(?:low|cold|under|below)\b/i.test(state.alert.summary)
  );
}

/** Of a controller's alert about an access point, or any other that has lost a device and is no routing session. */
export function lostDevice(subject: Subject): boolean {
  return subject.kind === undefined && aboutOf(subject).neighbor !== undefined;
}

export function aboutOf({ state }: Subject): About {
  return state.alert.about ?? {};
}

/** OSPF and BGP with one neighbour count once. */
export function neighborsIn(sessions: Subject[]): number {
  const abouts = sessions.map(aboutOf);
  const routerIds = new Set(abouts.map(({ routerId }) => routerId));
  const named = new Set(
    abouts.flatMap(({ neighbor, routerId }) => (neighbor && (routerId || !routerIds.has(neighbor)) ? neighbor : [])),
  );
  return named.size || sessions.length;
}

export const isDown = ({ state }: Subject): boolean => state.firing && !state.alert.routine;
