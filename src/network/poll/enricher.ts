import type { Device } from '../../core/model/device.ts';
import type { PortFacts } from '../../core/model/port.ts';
import type { EventVarbind, TrapEvent } from '../../mib/event.ts';
import type { MibNode } from '../../mib/node.ts';
import type { DeviceFacts, InterfaceFacts } from '../topology/facts.ts';
import { parentName } from '../topology/interface-names.ts';
import { IF_ALIAS, IF_NAME, isLag } from './read-interfaces.ts';

const COLUMNS = [
  ['name', column('ifName', IF_NAME)],
  ['alias', column('ifAlias', IF_ALIAS)],
] as const;

/** ethernetCsmacd, and the three types for faster Ethernet that it replaced. */
const ETHERNET: unknown[] = [6, 62, 69, 117];

interface Addition {
  port: PortFacts;
  varbinds: EventVarbind[];
}

/** Adds to one device's events what polls have learned of it. */
export class Enricher {
  private readonly device: Device;
  private readonly interfaces: readonly InterfaceFacts[];
  /** Made for an interface when its first trap comes. */
  private readonly additions = new Map<number, Addition>();

  constructor(device: Device, { sysName, interfaces }: DeviceFacts) {
    this.device = sysName ? { ...device, labels: { sysName, ...device.labels } } : device;
    this.interfaces = interfaces;
  }

  enrich(event: TrapEvent): void {
    event.device = this.device;
    const ifIndex = interfaceOf(event);
    const addition = this.additionFor(ifIndex ?? this.poweredInterface(event));
    if (!addition) return;
    event.port = addition.port;
    if (ifIndex === undefined) return;
    const added = addition.varbinds.filter((varbind) => !event.varbinds.some(({ name }) => name === varbind.name));
    if (added.length === 0) return;
    // It no longer says what its repeats from other devices say.
    event.varbinds = [...event.varbinds, ...added];
    event.answers = undefined;
  }

  private additionFor(ifIndex: number | undefined): Addition | undefined {
    if (ifIndex === undefined) return undefined;
    let addition = this.additions.get(ifIndex);
    if (!addition) {
      const facts = this.interfaces.find((one) => one.ifIndex === ifIndex);
      if (!facts) return undefined;
      addition = { port: this.portOf(facts), varbinds: varbindsOf(facts) };
      this.additions.set(ifIndex, addition);
    }
    return addition;
  }

  /** PoE numbers a port by its group and its place there, as names such as `1/17` and `Gi1/0/17` do. */
  private poweredInterface({ varbinds }: TrapEvent): number | undefined {
    const index = varbinds.find((varbind) => varbind.index.pethPsePortIndex !== undefined)?.index;
    if (!index) return undefined;
    const fitting = this.interfaces.filter(({ name }) => {
      const numbers = parentName(name) ? [] : (name.match(/\d+/g) ?? []);
      const [group, port] = [numbers[0], numbers.at(-1)].map(Number);
      return numbers.length > 1 && group === index.pethPsePortGroupIndex && port === index.pethPsePortIndex;
    });
    return fitting.length === 1 ? fitting[0]?.ifIndex : undefined;
  }

  /** A port and its subinterfaces are one cable, so what is known of any of them holds for all. */
  private portOf(facts: InterfaceFacts): PortFacts {
    const { ifIndex, name } = facts;
    const portName = parentName(name) ?? name;
    const family = this.interfaces.filter((one) => one === facts || (parentName(one.name) ?? one.name) === portName);
    const { type, alias: portAlias } = family.find((one) => one.name === portName && portName !== name) ?? facts;
    const alias = facts.alias ?? portAlias;
    const neighbors = family.flatMap((one) => one.neighbors ?? []);
    const far = neighbors.find(({ endStation }) => !endStation);
    const leadsTo = far && (far.name ?? far.address ?? 'another device');
    const routed = family.some(({ addresses }) => addresses !== undefined);
    const bundled = family.some(
      (one) => one.lag !== undefined || isLag(one) || this.interfaces.some(({ lag }) => lag === one.ifIndex),
    );
    const hearsNeighbors = this.interfaces.some((one) => one.neighbors);
    const access = hearsNeighbors && ETHERNET.includes(type) && !far && !routed && !bundled;
    const endStation = neighbors.some((one) => one.endStation);
    return { ifIndex, name, alias, type, leadsTo, routed, bundled, endStation, access };
  }
}

function column(name: string, oid: string): MibNode {
  const syntax = { base: 'OctetString', conventions: ['DisplayString'] } as const;
  return { oid, name, module: 'IF-MIB', kind: 'column', syntax };
}

function varbindsOf(facts: InterfaceFacts): EventVarbind[] {
  const { ifIndex } = facts;
  return COLUMNS.flatMap(([field, node]): EventVarbind[] => {
    const text = facts[field];
    if (text === undefined) return [];
    const where = { oid: `${node.oid}.${ifIndex}`, node, name: node.name, instance: `${ifIndex}`, index: { ifIndex } };
    return [{ ...where, type: 'OctetString', raw: Buffer.from(text).toString('hex'), text, enriched: true }];
  });
}

export function interfaceOf({ varbinds }: TrapEvent): number | undefined {
  for (const varbind of varbinds) {
    const ifIndex = varbind.name === 'ifIndex' ? varbind.raw : varbind.index.ifIndex;
    if (typeof ifIndex === 'number') return ifIndex;
  }
  return undefined;
}
