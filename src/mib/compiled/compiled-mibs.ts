import type { Annotations, MibNode } from '../node.ts';
import type { Origin } from '../sources/sources.ts';
import type { IndexedTable, StringTable } from './string-table.ts';

export const KINDS: readonly MibNode['kind'][] = ['node', 'scalar', 'table', 'row', 'column', 'notification'];

export interface CompiledModule {
  name: string;
  file: string;
  path: string;
  origin: Origin;
  /** As in `ParsedModule`. */
  updated: number;
  /** Whether any of its notifications has a description. */
  described: boolean;
  /** The places in `modules` of those that it imports from. */
  imports: number[];
}

/** Notifications in the user's files that did not load, for one cause. */
export interface LostNotifications {
  count: number;
  /** The module that they import from and that is not there; with none, the fault is in the files. */
  missing?: string | undefined;
}

/** A name, and the row of what it means; -1 where that was not found. */
export type Reference = [name: string, row: number];

/** What only some nodes have. */
export interface Details {
  units?: string | undefined;
  indexes?: Reference[] | undefined;
  lastIndexImplied?: boolean | undefined;
  objects?: Reference[] | undefined;
  annotations?: Annotations | undefined;
}

/**
 * All modules, linked, as flat columns with a row for each definition, the preferred definitions first. It is what the
 * cache holds. Objects are made from it only for the few rows that are asked for.
 */
export interface CompiledMibs {
  modules: CompiledModule[];
  names: IndexedTable;
  oids: IndexedTable;
  /** Places in `KINDS`. */
  kinds: Uint8Array;
  moduleOf: Uint32Array;
  lines: Uint32Array;
  /** Rows of `json`: a `StoredSyntax` and `Details`; -1 with none. */
  syntaxOf: Int32Array;
  detailsOf: Int32Array;
  json: StringTable;
  /** How many errors and missing modules keep definitions in the user's files out of the tree. */
  losses: number;
  lost: LostNotifications[];
}
