import type { Trap } from '../snmp/trap.ts';
import type { Arrival, TrapEvent } from './event.ts';
import type { MibNode } from './node.ts';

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
