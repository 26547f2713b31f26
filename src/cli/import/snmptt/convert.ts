import { InputError } from '../../../core/problem.ts';
import { readTextFile } from '../../../core/text-file.ts';
import type { MibTree } from '../../../mib/tree.ts';
import { type Conversion, Remarks } from '../conversion.ts';
import { readEvents } from './events.ts';
import { type ConvertedEvent, isIgnored, ruleOf } from './rule.ts';

const MAX_NAME = 100;

/** A rule file with one rule for each EVENT in these snmptt.conf files. */
export function convertSnmptt(files: string[], mibs: MibTree): Conversion {
  const remarks = new Remarks();
  const events = files.flatMap((file) => readEvents(file, readTextFile(file), remarks));
  if (events.length === 0) throw new InputError({ file: files[0], message: 'no EVENT line; expected an snmptt.conf' });

  const nextId = idMaker();
  const converted = events.flatMap((event) => {
    const rule = remarks.attempt(event.line, 'EVENT', () => ruleOf(event, nextId(event.name), mibs, remarks));
    if (rule) return rule;
    for (const line of [event.format ?? [], event.matches, event.nodes].flat()) {
      if (!remarks.isLeftOut(line)) remarks.leftOut(line, line.keyword.toUpperCase(), 'so is its EVENT');
    }
    return [];
  });

  noteWiderDrops(converted, remarks);
  noteNarrowerWildcards(converted, remarks);
  return { content: { rules: converted.map(({ rule }) => rule) }, remarks: remarks.sorted() };
}

/** The prefix keeps an event from replacing a shipped rule of the same name. */
function idMaker(): (name: string) => string {
  const uses = new Map<string, number>();
  return (name) => {
    const id = `snmptt-${name.replace(/[^\p{L}\p{N}_.-]+/gu, '-').slice(0, MAX_NAME)}`;
    const use = (uses.get(id) ?? 0) + 1;
    uses.set(id, use);
    return use === 1 ? id : `${id}/${use}`;
  };
}

function alertingTraps(converted: ConvertedEvent[]): Set<string> {
  return new Set(converted.flatMap(({ event, traps }) => (isIgnored(event) ? [] : traps)));
}

function noteWiderDrops(converted: ConvertedEvent[], remarks: Remarks): void {
  const alerting = alertingTraps(converted);
  for (const { event, traps } of converted) {
    if (!isIgnored(event) || !traps.some((trap) => alerting.has(trap))) continue;
    remarks.changed(event.line, 'EVENT', 'what it ignores is now hidden from the other events of this OID too');
  }
}

/** SNMPTT turns to a wildcard when no event took the trap, and Trapline only when no rule names it. */
function noteNarrowerWildcards(converted: ConvertedEvent[], remarks: Remarks): void {
  const takesAll = ({ event }: ConvertedEvent): boolean => event.matches.length + event.nodes.length === 0;
  const whole = new Set(converted.filter(takesAll).flatMap(({ traps }) => traps));
  const alerting = alertingTraps(converted);
  const hasWildcard = (oid: string): boolean =>
    oid.split('.').some((_, length, arcs) => alerting.has([...arcs.slice(0, length), '*'].join('.')));
  for (const { event, traps } of converted) {
    if (!traps.some((trap) => !trap.endsWith('*') && !whole.has(trap) && hasWildcard(trap))) continue;
    remarks.changed(event.line, 'EVENT', 'traps that fail its MATCH or NODES no longer go on to a wildcard event');
  }
}
