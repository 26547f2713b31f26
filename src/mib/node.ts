import type { Reading } from './reading.ts';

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
  /** Of a notification that ships without its description: what it means, worked out beforehand. */
  readonly reading?: Reading;
}
