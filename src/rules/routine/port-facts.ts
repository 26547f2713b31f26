import type { TrapEvent } from '../../mib/event.ts';
import { sameInterfaceName } from '../../network/topology/interface-names.ts';
import { readNamed } from '../compile/reference.ts';
import type { Judgement } from '../rule.ts';
import { textOf } from '../values.ts';
import { notRoutine } from './port-history.ts';

const anyWord = (words: string): RegExp =>
  new RegExp(`(?<![a-z])(?:${words.trim().split(/\s+/).join('|')})s?(?![a-z])`, 'i');

const INFRASTRUCTURE_ALIAS = anyWord(`
  uplink downlink trunk backbone core dist distribution wan isp internet transit peer peering circuit mpls lag lacp
  stack ring switch sw router rtr gateway gw firewall fw server srv esx esxi storage nas san ilo idrac ipmi
  ap wap wlc wifi wlan access.?point camera cctv ups alarm emergency critical important`);
const DESK_ALIAS = anyWord('desk hotdesk desktop workstation laptop pc phone user cubicle dock access.?port');
const INFRASTRUCTURE_ROLE = anyWord(`
  core backbone distribution aggregation spine leaf tor border wan router firewall server storage data.?cent(?:er|re)`);
const LOGICAL_NAME =
  /^(?:po|port-?channel|ae|bond|lag|trk|bundle-ether|eth-trunk|vl|vlan|vlanif|irb|tu|tun|tunnel|lo|loopback|se|serial|mgmt|stackport)[ .-]?\d/i;
/** As ifOperStatus, and Cisco's locIfReason, word a link that was not simply unplugged. */
const FAULT_STATE = /notPresent|lowerLayerDown|err|fail|fault|loop/i;
const RANGE = /^(.*?)(\d+)-(\d+)$/;

const desk = (why: string): Judgement => ({ routine: true, why: `a desk port: ${why}` });

const END_STATION = desk('a phone or a computer announced itself on it');
const NO_NEIGHBOR = desk('no switch, router or access point is seen on it');

/** Whether a judgement rests on what a poll saw at the port's far end. */
export const isSeenByPoll = (why: string | undefined): boolean => why === END_STATION.why || why === NO_NEIGHBOR.why;

/** What the trap, a poll, the inventory or the alias says of a port. What speaks against routine counts first. */
export function judgeByFacts(event: TrapEvent, isDevice: (name: string) => boolean): Judgement | undefined {
  const { port, device } = event;
  const value = (name: string): string => textOf(readNamed(event, name));
  const state = [value('ifOperStatus'), value('locIfReason')].find((text) => FAULT_STATE.test(text));
  if (state) return notRoutine(`the port reports a fault: ${state}`);
  if (port?.leadsTo !== undefined) return notRoutine(`the port leads to ${port.leadsTo}`);
  if (port?.routed) return notRoutine('the port has an IP address');
  if (port?.bundled) return notRoutine('the port belongs to a LAG');

  const { uplinks, desks, role = '' } = device.labels;
  const name = port?.name ?? (value('ifName') || value('ifDescr'));
  const isListed = (list: string | undefined): boolean => lists(list, name, `${port?.ifIndex ?? value('ifIndex')}`);
  if (isListed(uplinks)) return notRoutine('the inventory lists the port under uplinks');
  if (LOGICAL_NAME.test(name)) return notRoutine(`${name} is no desk port, by its name`);
  const alias = port?.alias ?? value('ifAlias');
  if (alias) {
    const far = alias.split(/[^\w.-]+/).find((word) => word !== device.name && isDevice(word));
    const word = far ?? INFRASTRUCTURE_ALIAS.exec(alias)?.[0];
    if (word) return notRoutine(`the port's alias says "${word}"`);
  }

  if (isListed(desks)) return desk('the inventory lists it under desks');
  const word = alias && DESK_ALIAS.exec(alias)?.[0];
  if (word) return desk(`its alias says "${word}"`);
  if (role && INFRASTRUCTURE_ROLE.test(role) && !/access/i.test(role))
    return notRoutine(`the device's role is ${role}`);
  if (port?.endStation) return END_STATION;
  return port?.access ? NO_NEIGHBOR : undefined;
}

/** A list such as `Gi1/0/1-44, Te*, 49-52`, where numbers alone are ifIndexes. */
function lists(list: string | undefined, name: string, ifIndex: string): boolean {
  if (!list) return false;
  return list.split(/\s*[,;]\s*|(?<=[\d*])\s+/).some((item) => {
    if (item.endsWith('*')) return name.toLowerCase().startsWith(item.slice(0, -1).toLowerCase());
    const [, prefix = item, first, last] = RANGE.exec(item) ?? [];
    if (first === undefined) return item !== '' && (item === ifIndex || sameInterfaceName(item, name));
    const number = Number(prefix ? /\d+$/.exec(name)?.[0] : ifIndex || undefined);
    return number >= Number(first) && number <= Number(last) && (!prefix || sameInterfaceName(prefix + number, name));
  });
}
