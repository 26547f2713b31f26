import type { Annotations } from '../node.ts';

/** A type as a module writes it: a name, perhaps refined. */
export interface TypeUse {
  /** `INTEGER`, `OCTET STRING`, `SEQUENCE OF`, `DisplayString`. */
  name: string;
  /** `up(1), down(2)`: one string takes a tenth of the memory of a list of pairs. */
  labels: string | undefined;
  fixedSize: number | undefined;
  hint: string | undefined;
}

/** A name that a module gives to an OID: the OID of `parent`, or the root, followed by `arcs`. */
export interface Definition {
  name: string;
  line: number;
  /** `trap` is SMIv1's TRAP-TYPE: its parent is the enterprise, and its one arc the trap number. */
  macro: 'node' | 'object' | 'notification' | 'trap';
  parent: string | undefined;
  /** Dotted; empty for an alias of the parent. With no parent either, the definition could not be read. */
  arcs: string;
  syntax: TypeUse | undefined;
  /** Where the description's opening quote is, in bytes; -1 with none. */
  descriptionAt: number;
  clauses: Clauses | undefined;
}

export function isNotification({ macro }: Definition): boolean {
  return macro === 'notification' || macro === 'trap';
}

/** The clauses that most definitions lack. */
export interface Clauses {
  units?: string;
  index?: string[];
  lastIndexImplied?: boolean;
  augments?: string;
  objects?: string[];
  annotations?: Annotations;
}

export interface Import {
  module: string;
  line: number;
}

/** A flaw in a module. After an error something is missing from the tree; after a warning it was mended. */
export interface Flaw {
  level: 'error' | 'warning';
  line?: number | undefined;
  message: string;
}

export type ReportFlaw = (level: Flaw['level'], line: number, message: string) => void;

export interface ParsedModule {
  name: string;
  line: number;
  /** The latest LAST-UPDATED or REVISION as YYYYMMDDHHMM; 0 with none. */
  updated: number;
  /** Some of it could not be read. */
  damaged: boolean;
  imports: Map<string, Import>;
  types: Map<string, TypeUse>;
  definitions: Definition[];
}
