import type { Path } from '../../core/input/schema-problems.ts';
import type { MibNode } from '../../mib/node.ts';
import type { MibTree } from '../../mib/tree.ts';

/** What compiling one part of a rule needs. */
export interface Scope {
  readonly mibs: MibTree;
  /** Of a vendor pack: the OIDs under which its traps' names are looked up first, since vendors share names. */
  readonly under?: readonly string[] | undefined;
  /** The notifications that the part will be given, where a MIB knows them. */
  readonly notifications: readonly MibNode[];
  /** Whether mistakes are looked for. A shipped rule must survive a user's other version of its module. */
  readonly strict: boolean;
  /** Whether a rule with no summary or severity gets them from the trap's reading. */
  readonly reads?: boolean;
  /** Within the rule. */
  readonly path: Path;
  readonly problems: { path: Path; message: string }[];
}

export function within(scope: Scope, ...path: PropertyKey[]): Scope {
  return { ...scope, path: [...scope.path, ...path] };
}

/** Where mistakes are not looked for, work that needs a library waits for its first use, so that a start is quick. */
export function whenNeeded<Value>(scope: Scope, make: () => Value): () => Value {
  let value = scope.strict ? make() : undefined;
  return () => {
    value ??= make();
    return value;
  };
}

/** The message is made only where it is wanted, as finding the nearest spelling reads every name. */
export function report(scope: Scope, message: () => string): void {
  if (scope.strict) scope.problems.push({ path: scope.path, message: message() });
}
