import type { Definition, Flaw, ParsedModule } from '../smi/model.ts';
import type { Origin } from '../sources/sources.ts';

/** A parsed module, and where it came from. */
export interface Module extends ParsedModule {
  /** The file on disk. */
  file: string;
  /** `file`, and then the member where that is an archive. */
  path: string;
  /** The steps of `path` but the last. */
  folders: string[];
  origin: Origin;
}

/** A definition on its way into the tree. */
export interface LinkedDefinition {
  readonly definition: Definition;
  readonly module: Module;
  /** The module's previous definition of the same name. */
  readonly namesake: LinkedDefinition | undefined;
  state: 'waiting' | 'placing' | 'placed' | 'failed';
  oid: string;
  parent: LinkedDefinition | undefined;
  /** Of a failed definition: the missing module to blame, if there is one. */
  blockedBy: string | undefined;
  /** Its row in `CompiledMibs`; -1 with none. */
  row: number;
}

export interface Finding extends Flaw {
  file: string;
  origin: Origin;
}

export type Report = (level: Flaw['level'], module: Module, line: number, message: string) => void;
