import type { Reading } from '../reading.ts';

/** The lists of the catalogue's file. A definition's row is its place in `definitions`. */
export type CatalogueLists<List> = {
  /**
   * `OID PLACE KIND MODULE NAME`, sorted as text, which keeps each subtree and so each vendor together. PLACE orders the
   * definitions at one OID, the preferred first. KIND is a place in `KINDS`, and MODULE a row of `modules`.
   */
  definitions: List;
  /** The `Facts` of each definition, as JSON. */
  facts: List;
  /** Each `StoredSyntax`, as JSON. */
  syntaxes: List;
  /** `NAME KIND ROW`, sorted. */
  names: List;
  /** Their names, sorted. */
  modules: List;
  /** The rows of each module's notifications, as JSON. */
  contents: List;
};

/** The row of a definition, or only its name where no module defines it. */
export type Link = number | string;

export interface Facts {
  /** A row of `syntaxes`. */
  syntax?: number | undefined;
  units?: string | undefined;
  indexes?: Link[] | undefined;
  lastIndexImplied?: true | undefined;
  objects?: Link[] | undefined;
  reading?: Reading | undefined;
  /** Of a notification: its module's latest revision, as in `ParsedModule`. */
  updated?: number | undefined;
}
