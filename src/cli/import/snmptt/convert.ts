import { realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError } from '../../../core/problem.ts';
import { readTextFile } from '../../../core/text-file.ts';
import type { MibTree } from '../../../mib/tree.ts';
import { type Conversion, escapeVariables, Remarks } from '../conversion.ts';
import { readEvents, type SnmpttEvent } from './events.ts';
import { convertExecs, noteExecs } from './exec.ts';
import { readIni } from './ini.ts';
import {
  besideShipped,
  noteNarrowerWildcards,
  noteSharedOids,
  noteWiderDrops,
  withoutNeedlessLogs,
  withoutRepeats,
  withoutUnreached,
} from './overlaps.ts';
import { isQuiet, ruleOf } from './rule.ts';

const MAX_NAME = 100;

export interface SnmpttOptions {
  /** Gives the EXEC lines as a configuration, in place of the rules. */
  exec?: boolean | undefined;
  /** As with `multiple_event = 0`. */
  firstEvent?: boolean | undefined;
  /** Keeps events that would take the place of a shipped rule with a recovery. */
  replaceShipped?: boolean | undefined;
}

/** A rule file with one rule for each EVENT in these snmptt.conf files, and in those that an snmptt.ini lists. */
export function convertSnmptt(files: string[], mibs: MibTree, options: SnmpttOptions = {}): Conversion {
  const remarks = new Remarks();
  const { events, firstEventOnly } = readAll(files, remarks);
  if (events.length === 0) throw new InputError({ file: files[0], message: 'no EVENT line; expected an snmptt.conf' });

  const nextId = idMaker();
  const converted = events.flatMap((event) => {
    const rule = remarks.attempt(event.line, 'EVENT', () => ruleOf(event, nextId(event.name), mibs, remarks));
    if (rule) return rule;
    for (const line of [event.format ?? [], event.matches, event.nodes, event.execs].flat()) {
      if (!remarks.isLeftOut(line)) remarks.leftOut(line, line.keyword.toUpperCase(), 'so is its EVENT');
    }
    return [];
  });
  const acting = withoutUnreached(converted, options.firstEvent || firstEventOnly, remarks);
  const distinct = withoutRepeats(acting, remarks);
  const executing = acting.filter(({ event }) => !isQuiet(event));
  if (options.exec) {
    const aboutExecs = new Remarks();
    for (const line of events.flatMap(({ execs }) => execs)) {
      if (remarks.isLeftOut(line)) aboutExecs.leftOut(line, 'EXEC', 'so is its EVENT');
    }
    const forward = convertExecs(executing, aboutExecs);
    return { content: escapeVariables({ forward }), remarks: aboutExecs.sorted() };
  }

  noteExecs(acting, remarks);
  const kept = besideShipped(withoutNeedlessLogs(distinct, remarks), mibs, options.replaceShipped === true, remarks);
  if (!options.firstEvent && !firstEventOnly) noteSharedOids(kept, remarks);
  noteWiderDrops(kept, remarks);
  noteNarrowerWildcards(kept, remarks);
  return { content: { rules: kept.map(({ rule }) => rule) }, remarks: remarks.sorted() };
}

function readAll(files: string[], remarks: Remarks): { events: SnmpttEvent[]; firstEventOnly: boolean } {
  const seen = new Set<string>();
  let firstEventOnly = false;
  const read = (file: string): SnmpttEvent[] => {
    const text = readTextFile(file);
    const path = file.startsWith('/dev/') ? file : realpathSync(file);
    if (seen.has(path)) return [];
    seen.add(path);
    const ini = readIni(file, text);
    if (!ini) return readEvents(file, text, remarks);
    firstEventOnly = ini.firstEventOnly;
    for (const missing of ini.missing.filter((one) => !files.some((given) => basename(given) === basename(one)))) {
      remarks.leftOut({ file }, missing, 'it is neither there nor beside this file; give it to this command too');
    }
    return ini.files.flatMap(read);
  };
  const events = files.flatMap(read);
  return { events, firstEventOnly };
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
