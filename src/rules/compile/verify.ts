import { didYouMean } from '../../core/nearest.ts';
import type { MibNode } from '../../mib/node.ts';
import type { Question } from '../../network/poll/messages.ts';
import type { Rule } from '../rule.ts';
import type { RuleSpec } from '../schema.ts';
import { report, type Scope, whenNeeded, within } from './scope.ts';
import { NUMERIC_OID } from './traps.ts';

type Spec = NonNullable<RuleSpec['verify']>;

/** Parts of a key that are numbers or IPv4 addresses are their own index. */
const ARCS = /^\d{1,10}(\.\d{1,10}){0,63}$/;

export function compileVerify(spec: Spec, keyNames: string[] | null, scope: Scope): Rule['verify'] {
  for (const name of spec.instance ?? []) {
    if (!keyNames || keyNames.includes(name)) continue;
    report(within(scope, 'instance'), () => `the key has no part "${name}"${didYouMean(name, keyNames)}`);
  }
  const objects = whenNeeded(scope, () => objectsOf(spec, scope));
  return (key) => {
    const parts = (spec.instance ?? keyNames ?? Object.keys(key)).map((name) => key[name]);
    const instance = parts.length === 0 ? '0' : parts.join('.');
    return ARCS.test(instance) ? objects().map((object) => ({ ...object, oid: `${object.oid}.${instance}` })) : [];
  };
}

/** Vendors copy a standard table under their own OID and number its states anew, so each definition is asked for. */
function objectsOf({ read, clear }: Spec, scope: Scope): Question[] {
  const { mibs } = scope;
  const defined: Pick<MibNode, 'oid' | 'name' | 'syntax'>[] = mibs.find(read).filter(({ syntax }) => syntax);
  if (defined.length === 0 && NUMERIC_OID.test(read)) defined.push({ oid: read.replace(/^\./, ''), name: read });
  if (defined.length === 0) {
    report(within(scope, 'read'), () => `unknown object "${read}"${didYouMean(read, mibs.names())}`);
    return [];
  }
  const labelsOf = (node: (typeof defined)[number]): [number, string][] => [...(node.syntax?.labels ?? [])];
  const isNumber = (value: string): boolean => /^-?\d+$/.test(value);
  const known = defined.flatMap(labelsOf).map(([, label]) => label);
  for (const value of clear.filter((one) => !isNumber(one) && !known.includes(one))) {
    report(within(scope, 'clear'), () => `${read} has no value "${value}"${didYouMean(value, known)}`);
  }
  const objects = defined.map((node): Question => {
    const labelled = labelsOf(node).filter(([number, label]) => clear.includes(label) || clear.includes(`${number}`));
    const numbers = clear.filter(isNumber).map((value) => [value, value]);
    return { oid: node.oid, name: node.name, clear: Object.fromEntries([...numbers, ...labelled]) };
  });
  return objects.filter(({ oid }, at) => objects.findIndex((other) => other.oid === oid) === at);
}
