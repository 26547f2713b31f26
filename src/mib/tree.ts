import type { Trap } from '../snmp/trap.ts';
import type { LostNotifications } from './compiled/compiled-mibs.ts';
import type { Arrival, TrapEvent } from './event.ts';
import type { MibNode } from './node.ts';

/** Every loaded module, resolved, and the catalogue. A reference is a name, `MODULE::name` or a dotted OID. */
export interface MibTree {
  /** How many faults keep definitions in the user's files out of the tree; `trapline mib check` lists them. */
  readonly losses: number;
  /** The notifications that those faults cost, the costliest cause first. */
  readonly lost: readonly LostNotifications[];
  /**
   * Every definition that the reference can mean, the preferred one first; the catalogue's only where no loaded module
   * has one. `under` leaves out the vendors that are not under these OIDs.
   */
  find(reference: string, under?: readonly string[]): MibNode[];
  /** The longest known prefix of an OID, and the arcs after it. */
  locate(oid: string): { node: MibNode; rest: string } | null;
  /** The notification with this OID, give or take a `.0` before the last arc. */
  notificationAt(oid: string): MibNode | null;
  /** Every name of every notification of one module; or of all, which unpacks much of the catalogue and is slow. */
  notifications(module?: string): MibNode[];
  /** By module, for every module. */
  notificationCounts(): Map<string, number>;
  /** The names in the loaded modules, and those of the catalogue that `like` may be a misspelling of. */
  names(like?: string, kind?: MibNode['kind']): Iterable<string>;
  /** Those that were loaded, and the catalogue's. */
  modules(): string[];
  loadedModules(): string[];
  /** Read from the module's file when asked for. Shipped modules have none. */
  description(node: MibNode): string | undefined;
  /** Where a node is defined. The catalogue has no lines. */
  sourceOf(node: MibNode): { file: string; line: number; shipped: boolean; catalogued: boolean };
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
