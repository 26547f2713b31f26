import { validate } from '../../../core/input/schema-problems.ts';
import type { Severity } from '../../../core/model/severity.ts';
import type { MibTree } from '../../../mib/tree.ts';
import { compileRule } from '../../../rules/compile/compile-rule.ts';
import type { Scope } from '../../../rules/compile/scope.ts';
import { ruleSchema } from '../../../rules/schema.ts';
import { LeftOut, type Remarks } from '../conversion.ts';
import { oidsOf } from '../trap-oid.ts';
import type { SnmpttEvent } from './events.ts';
import { convertFormat, literal } from './format.ts';
import { allOf, type Filter, readTest } from './match.ts';
import { deviceCondition } from './nodes.ts';

export interface ConvertedEvent {
  event: SnmpttEvent;
  /** Of the rule that takes its traps. */
  id: string;
  /** OIDs, which may end in `*`. */
  traps: string[];
  rule: Record<string, unknown>;
}

/** SNMPTT has no clears, so every alert ends by time. */
const EXPIRY = '1h';

/** SNMPTT takes any word for a severity. These are the usual ones, those of MIB annotations and those of syslog. */
const SEVERITY_WORDS: [RegExp, Severity][] = [
  [/^(normal|info(rmation(al)?)?|notice|debug|ok|clear(ed)?|logonly)$/i, 'info'],
  [/^warn(ing)?$/i, 'warning'],
  [/^minor$/i, 'minor'],
  [/^(major|err(or)?)$/i, 'major'],
  [/^(crit(ical)?|severe|fatal|alert|emerg(ency)?)$/i, 'critical'],
];

export function isLogOnly({ category }: SnmpttEvent): boolean {
  return category === 'LOGONLY';
}

/** Nobody was told of its traps. */
export function isQuiet(event: SnmpttEvent): boolean {
  return event.category === 'IGNORE' || isLogOnly(event);
}

export function takesAll({ matches, nodes }: SnmpttEvent): boolean {
  return matches.length + nodes.length === 0;
}

/** Throws LeftOut where the rule would take other traps than the event did. */
export function ruleOf(event: SnmpttEvent, id: string, mibs: MibTree, remarks: Remarks): ConvertedEvent {
  if (event.oid === '') throw new LeftOut('expected a name, an OID, a category and a severity');
  const traps = trapsOf(event.oid, mibs);
  const trap = traps.length === 1 ? traps[0] : traps;
  const filters = filtersOf(event, remarks);
  const device = deviceCondition(event.nodes, remarks);
  const rule = {
    id,
    ...(filters.length === 0 ? { trap } : { raise: filters.map((filter) => ({ trap, ...filter })) }),
    ...(device && { where: { device } }),
    ...(event.oid.endsWith('*') && { fallback: true }),
    ...(isQuiet(event) ? { drop: true } : alertOf(event, traps[0] ?? '', remarks)),
  };
  assertValid(rule, mibs);
  return { event, id, traps, rule };
}

/** One event that `check` would refuse, such as a test that its MIB rules out, must not cost the whole file. */
function assertValid(rule: unknown, mibs: MibTree): void {
  const result = validate(ruleSchema, rule);
  const scope: Scope = { mibs, notifications: [], strict: true, path: [], problems: [] };
  if ('value' in result) compileRule(result.value, scope);
  const [problem] = 'value' in result ? scope.problems : result.problems;
  if (problem) throw new LeftOut(problem.message);
}

function trapsOf(written: string, mibs: MibTree): string[] {
  if (/^\.?\*$/.test(written)) return ['*'];
  if (written.endsWith('.*')) return oidsOf(written.slice(0, -2), mibs).map((oid) => `${oid}.*`);
  const oids = oidsOf(written, mibs);
  if (!oids.every((oid) => /^[0-2]\./.test(oid))) throw new LeftOut(`${written} is not the OID of a trap`);
  return oids;
}

/** Any one of them lets a trap in. */
function filtersOf({ matches }: SnmpttEvent, remarks: Remarks): Filter[] {
  const isMode = (text: string): boolean => /^mode\s*=/i.test(text);
  const all = /=\s*and$/i.test(matches.find(({ rest }) => isMode(rest))?.rest ?? '');
  const lines = matches.filter(({ rest }) => !isMode(rest));
  const tests = lines.flatMap((line) => remarks.attempt(line, 'MATCH', () => readTest(line.rest)) ?? []);
  if (tests.length < lines.length && (all || tests.length === 0)) {
    throw new LeftOut('with a MATCH missing, its rule would take traps that the event did not');
  }
  return all && tests.length > 0 ? [allOf(tests)] : tests.map((test) => allOf([test]));
}

function alertOf(event: SnmpttEvent, oid: string, remarks: Remarks): Record<string, unknown> {
  const line = event.format ?? event.line;
  const format = convertFormat(event.format?.rest || '$N $*', event, oid);
  if (format.lost.length > 0) remarks.leftOut(line, `FORMAT ${format.lost.join(' ')}`, 'a summary has no such value');

  const severity = SEVERITY_WORDS.find(([words]) => words.test(event.severity))?.[1];
  if (!severity)
    remarks.changed(event.line, 'EVENT', `the severity "${event.severity}" is unknown, and is now warning`);
  return {
    key: keyOf(format.shown, oid),
    severity: severity ?? 'warning',
    summary: format.summary || literal(event.name),
    ...(event.category && { labels: { category: literal(event.category) } }),
    expire: EXPIRY,
  };
}

/** What the text shows, and the table row, since many traps name their port or peer only there. */
function keyOf(shown: string[], oid: string): unknown[] {
  const parts = shown.includes('values') ? ['values'] : shown;
  return [...(oid.endsWith('*') ? ['trapOid'] : []), ...parts, { instance: '$1.*' }];
}
