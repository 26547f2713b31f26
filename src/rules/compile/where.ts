import type { TrapEvent } from '../../mib/event.ts';
import type { Test } from '../rule.ts';
import type { ConditionSpec } from '../schema.ts';
import { type Found, numberOf, textOf } from '../values.ts';
import { compileAddresses } from './addresses.ts';
import { labelsFor } from './labels.ts';
import { compileReference, type Reference } from './reference.ts';
import { compileRegex } from './regex.ts';
import { report, type Scope, whenNeeded, within } from './scope.ts';
import { NUMERIC_OID } from './traps.ts';

type Check = (found: Found, event: TrapEvent) => boolean;
type Condition = (found: Found | undefined, event: TrapEvent) => boolean;

interface Subject extends Reference {
  name: string;
}

const NUMERIC_TYPES = new Set(['Integer', 'Counter32', 'Counter64', 'Gauge32', 'TimeTicks']);

export function compileWhere(where: Readonly<Record<string, ConditionSpec>>, scope: Scope): Test[] {
  return Object.entries(where).map(([name, spec]) => {
    const here = within(scope, 'where', name);
    const reference = compileReference(name, here);
    const { read } = reference;
    const condition = compileCondition(spec, { ...reference, name }, here);
    return {
      holds: (event) => condition(read(event), event),
      failure: (event) => {
        const found = read(event);
        const value = found === undefined ? 'missing' : JSON.stringify(textOf(found));
        return `${name} is ${value}, and the rule wants ${JSON.stringify(spec)}`;
      },
    };
  });
}

function compileCondition(spec: ConditionSpec, subject: Subject, scope: Scope): Condition {
  if (typeof spec === 'string' || Array.isArray(spec)) {
    const isOne = oneOf([spec].flat(), subject, scope);
    return (found, event) => found !== undefined && isOne(found, event);
  }
  const { eq, ne, gt, gte, lt, lte, matches, present, not } = spec;
  const checks: Check[] = [];
  if (eq) checks.push(oneOf(eq, subject, scope));
  if (ne) {
    const isOne = oneOf(ne, subject, scope);
    checks.push((found, event) => !isOne(found, event));
  }
  if (gt !== undefined) checks.push((found) => numberOf(found) > gt);
  if (gte !== undefined) checks.push((found) => numberOf(found) >= gte);
  if (lt !== undefined) checks.push((found) => numberOf(found) < lt);
  if (lte !== undefined) checks.push((found) => numberOf(found) <= lte);
  if (matches !== undefined) {
    const search = whenNeeded(scope, () => compileRegex(matches, within(scope, 'matches')));
    checks.push((found) => search()(textOf(found)));
  }
  const excluded = not === undefined ? null : compileCondition(not, subject, within(scope, 'not'));
  return (found, event) => {
    if (present !== undefined && present !== (found !== undefined)) return false;
    if (excluded?.(found, event)) return false;
    return found === undefined ? checks.length === 0 : checks.every((check) => check(found, event));
  };
}

function oneOf(values: readonly string[], { name, nodes }: Subject, scope: Scope): Check {
  const texts = new Set<string>();
  const numbers = new Set<number>();
  const oids = new Set<string>();
  const isNumber =
    nodes.length > 0 && nodes.every(({ syntax }) => NUMERIC_TYPES.has(syntax?.base ?? '') && !syntax?.labels);
  const isOid = nodes.some(({ syntax }) => syntax?.base === 'ObjectIdentifier');
  for (const value of values) {
    const labels = labelsFor(value, nodes, scope);
    for (const text of [value, ...labels]) texts.add(text);
    // A label such as `100` means the label, not the number behind another label.
    const number = labels.length === 0 ? numberOf(value) : Number.NaN;
    if (!Number.isNaN(number)) numbers.add(number);
    else if (isNumber)
      report(scope, () => `${name} is a number, and never "${value}"; compare with { gt: 5 } and the like`);
    if (NUMERIC_OID.test(value)) oids.add(value.replace(/^\./, ''));
    else if (isOid) for (const node of scope.mibs.find(value)) oids.add(node.oid);
  }
  const inBlocks = compileAddresses(values, scope);
  const hasText = (text: string): boolean => texts.has(text) || (inBlocks?.(text) ?? false);
  if (name === 'trap' && oids.size > 0) return (found, { trapOid }) => oids.has(trapOid) || hasText(textOf(found));
  if (name === 'device') {
    const names = new Set(values.map((value) => value.toLowerCase()));
    return (_, { device, origin }) =>
      names.has(device.name.toLowerCase()) || hasText(device.address) || hasText(origin);
  }
  return (found) => {
    if (typeof found === 'number') return numbers.has(found);
    if (typeof found === 'string') return hasText(found);
    if (typeof found.raw === 'number') return numbers.has(found.raw) || texts.has(found.text);
    if (found.type === 'Counter64' && texts.has(found.raw)) return true;
    if (found.type === 'ObjectIdentifier' && oids.has(found.raw)) return true;
    const syntax = found.node?.syntax;
    if (syntax?.labels && found.type === 'OctetString') return hasBit(found.raw, syntax.labels, texts, numbers);
    return hasText(found.text);
  };
}

function hasBit(hex: string, labels: ReadonlyMap<number, string>, texts: Set<string>, numbers: Set<number>): boolean {
  const bytes = Buffer.from(hex, 'hex');
  const isSet = (bit: number): boolean => ((bytes[bit >> 3] ?? 0) & (0x80 >> (bit & 7))) !== 0;
  return [...labels].some(([bit, label]) => (texts.has(label) || numbers.has(bit)) && isSet(bit));
}
