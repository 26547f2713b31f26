import type { Log } from '../../core/log.ts';
import type { Device } from '../../core/model/device.ts';
import { printable } from '../../core/printable.ts';
import { decodeText } from '../../core/text-file.ts';
import type { EventVarbind, TrapEvent } from '../../mib/event.ts';
import type { MibNode } from '../../mib/node.ts';
import { SNMP_TRAPS } from '../../snmp/oids.ts';
import type { SnmpSettings } from '../../snmp/settings.ts';
import type { Inventory } from '../inventory/inventory.ts';
import { IF_ALIAS, IF_NAME, type Names } from './poll.ts';
import { Poller } from './poller.ts';

export interface Enricher {
  /** What each device last answered, by address. */
  readonly polled: ReadonlyMap<string, Names>;
  /** Adds what is known now, and never waits. */
  enrich(event: TrapEvent): void;
  close(): void;
}

const COLUMNS = [column('ifName', IF_NAME), column('ifAlias', IF_ALIAS)];

/** coldStart and warmStart, after which a device may number its interfaces anew. */
const RESTARTS = [`${SNMP_TRAPS}.1`, `${SNMP_TRAPS}.2`];

/** Null when enrichment is off. The names of an `earlier` one serve until each device has answered again. */
export function createEnricher(
  config: Pick<SnmpSettings, 'enrich'>,
  inventory: Inventory,
  log: Log,
  earlier?: Enricher | null,
): Enricher | null {
  if (!config.enrich) return null;
  // A device with several addresses is polled at its first.
  const addresses = new Set(inventory.polledAddresses().filter((own) => inventory.deviceAt(own).address === own));
  if (addresses.size === 0)
    log.warn('"enrich" has nothing to poll: it reads only addresses that "devices" lists singly');
  const known = new Map<string, KnownDevice>();
  const polled = new Map<string, Names>();
  const learn = (address: string, names: Names): void => {
    polled.set(address, names);
    known.set(address, new KnownDevice(inventory.deviceAt(address), names));
  };
  for (const [address, names] of earlier?.polled ?? []) if (addresses.has(address)) learn(address, names);
  const poller = new Poller(addresses, config.enrich, log, learn);
  return {
    polled,
    enrich(event) {
      const { address } = event.device;
      const complete = known.get(address)?.addTo(event);
      if (!complete || RESTARTS.includes(event.trapOid)) poller.hurry(address, event.receivedAt);
    },
    close: () => poller.close(),
  };
}

class KnownDevice {
  private readonly device: Device;
  private readonly names: Names;
  /** Made for an interface when its first trap comes. */
  private readonly varbinds = new Map<number, EventVarbind[]>();

  constructor(device: Device, names: Names) {
    const sysName = textOf(names.sysName ?? '', device);
    this.device = sysName ? { ...device, labels: { sysName, ...device.labels } } : device;
    this.names = names;
  }

  /** False where the event is about an interface that has no name here. */
  addTo(event: TrapEvent): boolean {
    event.device = this.device;
    const ifIndex = interfaceOf(event);
    if (ifIndex === undefined) return true;
    const added = this.varbinds.get(ifIndex) ?? this.makeVarbinds(ifIndex);
    for (const varbind of added) {
      if (!event.varbinds.some(({ name }) => name === varbind.name)) event.varbinds.push(varbind);
    }
    return added.length > 0;
  }

  private makeVarbinds(ifIndex: number): EventVarbind[] {
    const made = COLUMNS.flatMap((node): EventVarbind[] => {
      const raw = this.names[node.name].get(ifIndex);
      if (raw === undefined) return [];
      const where = {
        oid: `${node.oid}.${ifIndex}`,
        node,
        name: node.name,
        instance: `${ifIndex}`,
        index: { ifIndex },
      };
      return [{ ...where, type: 'OctetString', raw, text: textOf(raw, this.device), enriched: true }];
    });
    if (made.length > 0) this.varbinds.set(ifIndex, made);
    return made;
  }
}

function column(name: 'ifName' | 'ifAlias', arcs: number[]): MibNode & { name: typeof name } {
  const syntax = { base: 'OctetString', conventions: ['DisplayString'] } as const;
  return { oid: arcs.join('.'), name, module: 'IF-MIB', kind: 'column', syntax };
}

function interfaceOf({ varbinds }: TrapEvent): number | undefined {
  for (const varbind of varbinds) {
    const ifIndex = varbind.name === 'ifIndex' ? varbind.raw : varbind.index.ifIndex;
    if (typeof ifIndex === 'number') return ifIndex;
  }
  return undefined;
}

function textOf(hex: string, device: Device): string {
  return printable(decodeText(Buffer.from(hex.replace(/(?:00)+$/, ''), 'hex'), device.encoding)).trim();
}
