import { InputError } from '../../core/problem.ts';
import { readTextFile } from '../../core/text-file.ts';
import type { MibTree } from '../../mib/tree.ts';
import { type Conversion, Remarks } from '../conversion.ts';
import { readEvents } from './events.ts';
import { isIgnored, ruleOf } from './rule.ts';

const MAX_NAME = 100;

/** A rule file with one rule for each EVENT in these snmptt.conf files. */
export function convertSnmptt(files: string[], mibs: MibTree): Conversion {
  const remarks = new Remarks();
  const events = files.flatMap((file) => readEvents(file, readTextFile(file), remarks));
  if (events.length === 0) throw new InputError({ file: files[0], message: 'no EVENT line; expected an snmptt.conf' });

  const nextId = idMaker();
  const converted = events.flatMap((event) => {
    const rule = remarks.attempt(event.line, 'EVENT', () => ruleOf(event, nextId(event.name), mibs, remarks));
    if (rule) return { event, ...rule };
    for (const line of [event.format ?? [], event.matches, event.nodes].flat()) {
      if (!remarks.isLeftOut(line)) remarks.leftOut(line, line.keyword.toUpperCase(), 'so is its EVENT');
    }
    return [];
  });

  const alerting = new Set(converted.flatMap(({ event, traps }) => (isIgnored(event) ? [] : traps)));
  for (const { event, traps } of converted) {
    if (!isIgnored(event) || !traps.some((trap) => alerting.has(trap))) continue;
    remarks.changed(event.line, 'EVENT', 'what it ignores is now hidden from the other events of this OID too');
  }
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
