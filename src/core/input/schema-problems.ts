import { z } from 'zod';
import { didYouMean } from '../nearest.ts';

export type Path = readonly PropertyKey[];

export interface SchemaProblem {
  path: Path;
  message: string;
}

const KINDS: Record<string, string> = {
  object: 'keys and values',
  record: 'keys and values',
  array: 'a list',
  string: 'text',
};

/** Words for the person who wrote the file, in place of zod's. */
function wording(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'unrecognized_keys': {
      const known = issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : [];
      const hint = (key: string): string => didYouMean(key, known) || `; the keys here are ${known.join(', ')}`;
      return issue.keys.map((key) => `unknown key ${JSON.stringify(key)}${hint(key)}`).join('\n');
    }
    case 'invalid_type':
      return `expected ${KINDS[issue.expected] ?? issue.expected}`;
    case 'invalid_value':
      return choiceWording(issue.input, issue.values);
    case 'invalid_union': {
      const { discriminator, options, input } = issue;
      if (typeof discriminator !== 'string' || !Array.isArray(options)) return undefined;
      return choiceWording(valueAt(input, [discriminator]), options);
    }
    default:
      return undefined;
  }
}

function choiceWording(input: unknown, values: readonly unknown[]): string {
  const words = values.map(String);
  const found = typeof input === 'string' ? `, not "${input}"${didYouMean(input, words)}` : '';
  return `expected one of ${words.join(', ')}${found}`;
}

function valueAt(root: unknown, path: Path): unknown {
  return path.reduce((value, key) => (value instanceof Object ? Reflect.get(value, key) : undefined), root);
}

function flatten(issue: z.core.$ZodIssue, parent: Path): SchemaProblem[] {
  const path = [...parent, ...issue.path];
  if (issue.code === 'unrecognized_keys') {
    const messages = issue.message.split('\n');
    return issue.keys.map((key, at) => ({ path: [...path, key], message: messages[at] ?? issue.message }));
  }
  if (issue.code === 'invalid_key') return issue.issues.flatMap((inner) => flatten(inner, path));
  if (issue.code === 'invalid_union') {
    // Where only one alternative has the shape of what was written, its complaints are the useful ones.
    const fitting = issue.errors.filter((issues) => !issues.some(isWrongShape));
    if (fitting.length === 1) return fitting.flat().flatMap((inner) => flatten(inner, path));
    // Of several kinds of keys and values, the one that knows most of the keys was meant.
    const unknown = fitting.map(unknownKeys);
    const meant = unknown.some(Boolean) ? fitting[unknown.indexOf(Math.min(...unknown))] : undefined;
    if (meant) return meant.flatMap((inner) => flatten(inner, path));
  }
  return [{ path, message: issue.message }];
}

function unknownKeys(issues: z.core.$ZodIssue[]): number {
  return issues.flatMap((issue) => (issue.code === 'unrecognized_keys' && issue.path.length === 0 ? issue.keys : []))
    .length;
}

function isWrongShape(issue: z.core.$ZodIssue): boolean {
  if (issue.path.length > 0) return false;
  if (issue.code === 'invalid_union') return issue.errors.every((issues) => issues.some(isWrongShape));
  return issue.code === 'invalid_type';
}

/** `routes[0].to` */
export function formatPath(path: Path): string {
  return path
    .map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`))
    .join('')
    .replace(/^\./, '');
}

export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
): { value: z.output<Schema> } | { problems: SchemaProblem[] } {
  const result = schema.safeParse(value, { error: wording });
  if (result.success) return { value: result.data };
  const problems = result.error.issues
    .flatMap((issue) => flatten(issue, []))
    .map(({ path, message }) => {
      const missing = message.startsWith('expected') && valueAt(value, path) === undefined;
      const parent = valueAt(value, path.slice(0, -1));
      return {
        path,
        message: missing && parent instanceof Object && !isListed(path, parent) ? `missing: ${message}` : message,
      };
    });
  return { problems };
}

/** Whether the path goes into a list that the user wrote as a single item. */
function isListed(path: Path, parent: object): boolean {
  return typeof path.at(-1) === 'number' && !Array.isArray(parent);
}
