import type { SnmpVersion, Value } from '../../snmp/trap.ts';
import type { IndexValues, TrapEvent } from '../event.ts';
import type { MibTree } from '../tree.ts';

export interface VarbindJson {
  oid: string;
  type: Value['type'];
  raw: Value['raw'];
  name: string | null;
  instance: string;
  index: IndexValues;
  text: string;
  /** Only where `name` is null: the longest known prefix and the arcs after it. */
  label?: string;
}

export interface EventJson {
  receivedAt: string;
  source: string;
  device: string;
  version: SnmpVersion;
  pdu: 'trap' | 'inform';
  uptime: number | null;
  trapOid: string;
  trap: string | null;
  module: string | null;
  /** Only where `trap` is null: the longest known prefix and the arcs after it. */
  label?: string;
  varbinds: VarbindJson[];
}

/** An event as commands and the API print it. With `mibs`, unknown OIDs get a `label`. */
export function eventJson(event: TrapEvent, mibs?: Pick<MibTree, 'label'>): EventJson {
  const labelled = (name: string | null, oid: string): { label: string } | undefined =>
    name === null && mibs ? { label: mibs.label(oid) } : undefined;
  return {
    receivedAt: new Date(event.receivedAt).toISOString(),
    source: event.source,
    device: event.device.name,
    version: event.version,
    pdu: event.pdu,
    uptime: event.uptime,
    trapOid: event.trapOid,
    trap: event.trap,
    module: event.module,
    ...labelled(event.trap, event.trapOid),
    varbinds: event.varbinds.map(({ oid, type, raw, name, instance, index, text }) => ({
      oid,
      type,
      raw,
      name,
      instance,
      index,
      text,
      ...labelled(name, oid),
    })),
  };
}
