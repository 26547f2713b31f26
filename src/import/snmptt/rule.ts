import type { Severity } from '../../core/severity.ts';
import type { MibTree } from '../../mib/tree.ts';
import { LeftOut, type Remarks } from '../conversion.ts';
import { oidsOf } from '../trap-oid.ts';
import type { SnmpttEvent } from './events.ts';
import { convertFormat, literal } from './format.ts';
import { allOf, type Filter, readTest } from './match.ts';
import { deviceCondition } from './nodes.ts';

/** One EVENT in the terms of a rule, before it is seen beside the others. */
export interface Draft {
  event: SnmpttEvent;
  /** OIDs, which may end in `*`. */
  traps: string[];
  /** Any of these lets a trap in. Empty where the event has no MATCH. */
  filters: Filter[];
  device: object | undefined;
  /** The options that say what a matching trap does. */
  effect: Record<string, unknown>;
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

export function isIgnored(event: SnmpttEvent): boolean {
  return event.category === 'IGNORE';
}

/** Throws LeftOut where the rule would take other traps than the event did. */
export function draftOf(event: SnmpttEvent, mibs: MibTree, remarks: Remarks): Draft {
  if (event.oid === '') throw new LeftOut('expected a name, an OID, a category and a severity');
  const traps = trapsOf(event.oid, mibs);
  const filters = filtersOf(event, remarks);
  const device = deviceCondition(event.nodes, remarks);
  const effect = isIgnored(event) ? { drop: true } : alertOf(event, traps[0] ?? '', remarks);
  return { event, traps, filters, device, effect };
}

function trapsOf(written: string, mibs: MibTree): string[] {
  if (/^\.?\*$/.test(written)) return ['*'];
  if (written.endsWith('.*')) return oidsOf(written.slice(0, -2), mibs).map((oid) => `${oid}.*`);
  const oids = oidsOf(written, mibs);
  if (!oids.every((oid) => /^[0-2]\./.test(oid))) throw new LeftOut(`${written} is not the OID of a trap`);
  return oids;
}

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
