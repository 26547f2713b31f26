import type { z } from 'zod';
import { type Path, validate } from '../core/input/schema-problems.ts';
import type { YamlFile } from '../core/input/yaml-file.ts';
import { InputError } from '../core/problem.ts';

const VARIABLE = /\$(\$?)\{([A-Za-z_]\w*)(?::-([^}]*))?\}/g;

const STAND_IN = 'unset.invalid';

/** Tried in turn for a value that is unknown and not needed, until the schema is content. The first leaves it out. */
const STAND_INS: ((unique: string) => string | undefined)[] = [
  () => undefined,
  (unique) => unique,
  ...['https://', 'smtp://', 'udp://', 'redis://', 'postgres://', 'nobody@'].map(
    (start) => (unique: string) => start + unique,
  ),
  (unique) => `${unique}:1`,
  () => '1',
  () => '8000000001020304',
];

/** A variable that the environment does not have, and the setting that names it. */
export interface UnsetVariable {
  name: string;
  path: Path;
}

/** Whether a setting only holds the place of one whose variable is not set. */
export function isStandIn(value: string): boolean {
  return value.includes(STAND_IN);
}

function sharedSteps(a: Path, b: Path): number {
  const differs = a.findIndex((step, at) => step !== b[at]);
  return differs < 0 ? a.length : differs;
}

/**
 * Reads a file with its variables put in. That happens after parsing, so that no value can change the shape of the
 * file. Throws an InputError, for a variable that is not set only where `isNeeded` says so of its setting.
 */
export function parseWithVariables<Schema extends z.ZodType>(
  yaml: YamlFile,
  schema: Schema,
  environment: NodeJS.ProcessEnv,
  isNeeded: (path: Path) => boolean,
): { settings: z.output<Schema>; unset: UnsetVariable[] } {
  const refuse = (unset: UnsetVariable[]): InputError =>
    new InputError(unset.map(({ name, path }) => yaml.problem(path, `the environment variable ${name} is not set`)));
  const tries = new Map<string, number>();
  const keyOf = (path: Path): string => JSON.stringify(path);

  for (;;) {
    const unset: UnsetVariable[] = [];
    const content = yaml.read((value, path) => {
      const before = unset.length;
      const expanded = value.replace(VARIABLE, (whole, escaped: string, name: string, fallback?: string) => {
        if (escaped) return whole.slice(1);
        const found = fallback === undefined ? environment[name] : environment[name] || fallback;
        if (found === undefined) unset.push({ name, path });
        return found ?? '';
      });
      return unset.length === before ? expanded : STAND_INS[tries.get(keyOf(path)) ?? 0]?.(`v${before}.${STAND_IN}`);
    });
    const needed = unset.filter(({ path }) => isNeeded(path));
    if (needed.length > 0) throw refuse(needed);
    const result = validate(schema, content);
    if ('value' in result) return { settings: result.value, unset };

    const suspects = result.problems.flatMap((problem) => {
      const closest = Math.max(1, ...unset.map(({ path }) => sharedSteps(path, problem.path)));
      return unset.filter(({ path }) => sharedSteps(path, problem.path) === closest);
    });
    if (suspects.length === 0)
      throw new InputError(result.problems.map(({ path, message }) => yaml.problem(path, message)));
    for (const key of new Set(suspects.map(({ path }) => keyOf(path)))) {
      const next = (tries.get(key) ?? 0) + 1;
      if (next === STAND_INS.length) throw refuse([...new Set(suspects)]);
      tries.set(key, next);
    }
  }
}
