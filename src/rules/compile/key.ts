import { automaticKey } from '../automatic/automatic-key.ts';
import type { Key } from '../rule.ts';
import type { RuleSpec } from '../schema.ts';
import { keyValueOf, type Reader, textOf } from '../values.ts';
import { compileReference, firstOf } from './reference.ts';
import { compileCapture } from './regex.ts';
import { report, type Scope, whenNeeded, within } from './scope.ts';

const SEPARATOR = '\0';

/** `names` is null for `key: auto`. */
export function compileKey(spec: NonNullable<RuleSpec['key']>, outer: Scope): { key: Key; names: string[] | null } {
  if (spec.length === 1 && spec[0] === 'auto') return { key: automaticKey(), names: null };
  const parts = new Map<string, Reader>();
  for (const [at, part] of spec.entries()) {
    const scope = within(outer, 'key', at);
    const entries = typeof part === 'string' ? [[part.replace(/^.*::/, ''), [part]] as const] : Object.entries(part);
    for (const [name, references] of entries) {
      if (parts.has(name)) report(scope, () => `"${name}" is in the key twice`);
      if (!/^[\p{L}\p{N}$.][^\s]*$/u.test(name)) report(scope, () => `"${name}" cannot name a part of a key`);
      parts.set(name, firstOf(references.map((reference) => compileSource(reference, scope))));
    }
  }
  const names = [...parts.keys()];
  const key: Key = {
    labels: (event) => {
      const labels: Record<string, string> = {};
      for (const [name, read] of parts) labels[name] = keyValueOf(read(event));
      return labels;
    },
    text: joined([...parts.values()]),
    textOf: (labels) => {
      const fits = Object.keys(labels).length === names.length && names.every((name) => Object.hasOwn(labels, name));
      return fits ? names.map((name) => labels[name]).join(SEPARATOR) : null;
    },
  };
  return { key, names };
}

function compileSource(source: string | { of: string; matches: string }, scope: Scope): Reader {
  if (typeof source === 'string') return compileReference(source, scope, true).read;
  const { read } = compileReference(source.of, scope, true);
  const capture = whenNeeded(scope, () => compileCapture(source.matches, scope));
  return (event) => capture()(textOf(read(event)));
}

function joined([first, ...rest]: Reader[]): Key['text'] {
  if (!first) return () => '';
  return (event) => {
    let text = keyValueOf(first(event));
    for (const read of rest) text += SEPARATOR + keyValueOf(read(event));
    return text;
  };
}
