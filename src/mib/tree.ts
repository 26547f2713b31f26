import type { Trap } from '../snmp/trap.ts';
import type { Arrival, TrapEvent } from './event.ts';

export type BaseType =
  | 'Integer'
  | 'Counter32'
  | 'Counter64'
  | 'Gauge32'
  | 'TimeTicks'
  | 'OctetString'
  | 'Bits'
  | 'Opaque'
  | 'ObjectIdentifier'
  | 'IpAddress';

export interface Syntax {
  base: BaseType;
  /** The textual conventions that lead to the base type, nearest first: `['InterfaceIndex']`. */
  conventions: readonly string[];
  /** Enumeration labels, or the names of bits. */
  labels?: ReadonlyMap<number, string>;
  hint?: string;
  /** The length of a string that can have only one. */
  fixedSize?: number;
}

/** The `--#` comments that many vendors put in a notification. */
export interface Annotations {
  type?: string;
  summary?: string;
  arguments?: readonly number[];
  severity?: string;
  category?: string;
}

export interface MibNode {
  readonly oid: string;
  readonly name: string;
  readonly module: string;
  readonly kind: 'node' | 'scalar' | 'table' | 'row' | 'column' | 'notification';
  readonly syntax?: Syntax;
  readonly units?: string;
  /** Of a row or a column: the table's indexes, through AUGMENTS too. */
  readonly indexes?: readonly { name: string; node: MibNode | null; implied: boolean }[];
  /** Of a notification: what it carries. */
  readonly objects?: readonly { name: string; node: MibNode | null }[];
  readonly annotations?: Annotations;
}

/** Every loaded module, resolved. A reference is a name, `MODULE::name` or a dotted OID. */
export interface MibTree {
  /** How many faults keep definitions in the user's files out of the tree; `trapline mib check` lists them. */
  readonly losses: number;
  /** Every definition that the reference can mean, the preferred one first. */
  find(reference: string): MibNode[];
  /** The longest known prefix of an OID, and the arcs after it. */
  locate(oid: string): { node: MibNode; rest: string } | null;
  /** The notification with this OID, give or take a `.0` before the last arc. */
  notificationAt(oid: string): MibNode | null;
  /** Every name of every notification, of one module or of all. */
  notifications(module?: string): MibNode[];
  names(): Iterable<string>;
  modules(): string[];
  /** Read from the module's file when asked for. Shipped modules have none. */
  description(node: MibNode): string | undefined;
  /** Where a node is defined. */
  sourceOf(node: MibNode): { file: string; line: number; shipped: boolean };
  /** The preferred node of each OID at or under this one, in OID order, down to `depth` named levels below it. */
  subtree(oid: string, depth?: number): { node: MibNode; depth: number }[];
  /** The nearest named nodes below an OID, in OID order; below '' are the roots. */
  children(oid: string): MibNode[];
  /** The nodes whose name, or else whose module's name, holds each of the words, in any case; best matches first. */
  search(words: string, limit?: number): MibNode[];
  /** The nodes whose description holds each of the words. Slow: it reads the modules' files. */
  searchDescriptions(words: string, limit?: number): MibNode[];
  /** `ifOperStatus.3`, `enterprises.32473.1`. */
  label(oid: string): string;
  resolve(trap: Trap, arrival: Arrival): TrapEvent;
}
