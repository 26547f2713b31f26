import type { Alert } from '../../core/model/alert.ts';
import type { Labels } from '../../core/model/device.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import { SEVERITIES } from '../../core/model/severity.ts';
import { didYouMean } from '../../core/nearest.ts';
import { errorMessage, InputError } from '../../core/problem.ts';
import { requireLibrary } from '../../core/require.ts';
import { labelName } from '../../network/inventory/headings.ts';
import type { Match } from './match-schema.ts';

export type AlertTest = (alert: Alert) => boolean;
export type Reader = (alert: Alert) => string | undefined;

const FIELDS = new Map<string, Reader>([
  ['rule', (alert) => alert.rule],
  ['device', (alert) => alert.device],
  ['address', (alert) => alert.address],
  ['severity', (alert) => alert.severity],
  ['trap', (alert) => alert.trap],
  ['summary', (alert) => alert.summary],
  ['id', (alert) => alert.id],
]);

export const FIELD_NAMES: readonly string[] = [...FIELDS.keys()];

export function isField(name: string): boolean {
  return FIELDS.has(name);
}

function own(values: Labels | undefined, name: string): string | undefined {
  return values !== undefined && Object.hasOwn(values, name) ? values[name] : undefined;
}

/** Reads what a name means in an alert: a field, else a label, a part of the key or a varbind. */
export function readerOf(name: string): Reader {
  const column = labelName(name);
  // A label of this name came first, and keeps its meaning.
  if (name === 'incident') return (alert: DispatchedAlert) => own(alert.labels, name) ?? alert.incident;
  return (
    FIELDS.get(name) ??
    ((alert) =>
      own(alert.labels, name) ?? own(alert.key, name) ?? own(alert.varbinds, name) ?? own(alert.labels, column))
  );
}

/** Tests text against a pattern in which `*` stands for any text, with no backtracking. */
export function wildcard(pattern: string): (text: string) => boolean {
  const [head = '', ...middle] = pattern.split('*');
  const tail = middle.pop();
  if (tail === undefined) return (text) => text === head;
  return (text) => {
    if (!text.startsWith(head)) return false;
    let from = head.length;
    for (const piece of middle) {
      const at = text.indexOf(piece, from);
      if (at < 0) return false;
      from = at + piece.length;
    }
    return text.length - tail.length >= from && text.endsWith(tail);
  };
}

/** Letter case is ignored, since a spreadsheet saves `true` as `TRUE`. What an alert lacks counts as empty. */
function anyOf(values: string[]): (text: string) => boolean {
  const wanted = values.map((value) => value.normalize().toLowerCase());
  const exact = new Set(wanted);
  const patterns = wanted.filter((value) => value.includes('*')).map(wildcard);
  let last = { text: '', listed: exact.has('') };
  return (text) => {
    // In a storm it is the same rule, time after time.
    if (text === last.text) return last.listed;
    const lower = text.toLowerCase();
    last = { text, listed: exact.has(lower) || (lower !== '' && patterns.some((fits) => fits(lower))) };
    return last.listed;
  };
}

function expression(name: string, source: string): (text: string) => boolean {
  const { RE2JS }: typeof import('re2js') = requireLibrary('re2js');
  try {
    const compiled = RE2JS.compile(source);
    return (text) => compiled.test(text);
  } catch (error) {
    throw new InputError(`${name}: not a regular expression that RE2 takes: ${errorMessage(error)}`);
  }
}

function refuseUnknownSeverity(value: string): void {
  if (SEVERITIES.some(anyOf([value]))) return;
  throw new InputError(`severity: expected ${SEVERITIES.join(', ')}, not "${value}"${didYouMean(value, SEVERITIES)}`);
}

/** `auto:OID` and `auto:NAME` go on meaning that trap once the catalogue or a shipped rule knows it; `auto:*` does not. */
function underEarlierName(name: string, listed: string[]): AlertTest | undefined {
  const traps = name === 'trap' ? listed : listed.flatMap((id) => /^auto:([^*].*)/i.exec(id)?.[1] ?? []);
  if (traps.length === 0 || (name !== 'trap' && name !== 'rule')) return undefined;
  const [isOid, isName] = [anyOf(traps), anyOf(traps)];
  const hasOid: AlertTest = ({ trapOid }) => trapOid !== undefined && isOid(trapOid);
  return name === 'trap'
    ? hasOid
    : (alert) => alert.wasAutomatic === true && (hasOid(alert) || isName(alert.trap ?? ''));
}

function conditionTest(name: string, condition: Match[string]): AlertTest {
  const read = readerOf(name);
  const listed = Array.isArray(condition) ? condition : (condition.not ?? []);
  if (name === 'severity') listed.forEach(refuseUnknownSeverity);
  const isListed = anyOf(listed);
  const wasListed = underEarlierName(name, listed);
  if (Array.isArray(condition)) return (alert) => isListed(read(alert) ?? '') || wasListed?.(alert) === true;
  const contains = condition.matches === undefined ? () => true : expression(name, condition.matches);
  return (alert) => {
    const text = read(alert) ?? '';
    return !isListed(text) && !wasListed?.(alert) && contains(text);
  };
}

/** Of a list, any match may hold. Throws an InputError. */
export function compileMatch(match: Match | Match[]): AlertTest {
  const choices = [match].flat().map((one) => Object.entries(one).map(([name, given]) => conditionTest(name, given)));
  // Loops, since each alert meets dozens of matches, and `some` and `every` would make a closure for each.
  return (alert) => {
    for (const tests of choices) if (passesAll(tests, alert)) return true;
    return false;
  };
}

function passesAll(tests: AlertTest[], alert: Alert): boolean {
  for (const test of tests) if (!test(alert)) return false;
  return true;
}
