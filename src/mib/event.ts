import type { Device } from '../core/model/device.ts';
import type { PortFacts } from '../core/model/port.ts';
import type { Trap, Varbind } from '../snmp/trap.ts';
import type { MibNode } from './node.ts';

export type IndexValues = Readonly<Record<string, number | string>>;

export type EventVarbind = Varbind & {
  /** Null, like `name`, where no MIB knows the object. */
  readonly node: MibNode | null;
  readonly name: string | null;
  /** The arcs after the object's own OID; empty where the device sent none. */
  readonly instance: string;
  /** The table's indexes by name, read from the instance. */
  readonly index: IndexValues;
  /** The readable value. It may be a getter that works it out on first use, so do not spread a varbind. */
  readonly text: string;
  /** Polled from the device and added, not sent in the trap. */
  readonly enriched?: true;
};

/** Where and when a trap came in. */
export interface Arrival {
  /** Milliseconds since 1970. */
  receivedAt: number;
  /** The address that the datagram came from. */
  source: string;
  /** The address of the device: `source`, or what a trusted relay says. */
  origin: string;
  device: Device;
}

/** A trap with its device, names and readable values. */
export interface TrapEvent extends Arrival, Pick<Trap, 'version' | 'pdu' | 'uptime' | 'trapOid'> {
  /** Null, like `trap` and `module`, where no MIB knows it. Its OID can differ from `trapOid` by a `.0`. */
  notification: MibNode | null;
  trap: string | null;
  module: string | null;
  varbinds: readonly EventVarbind[];
  /** Shared with the repeats of this trap, like its varbinds: what `byContent` has worked out. */
  answers?: Map<object, unknown> | undefined;
  /** Set by enrichment, where the trap names an interface that has been polled. */
  port?: PortFacts | undefined;
}
