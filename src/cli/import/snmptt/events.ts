import { InputError } from '../../../core/problem.ts';
import { type Line, linesOf, type Remarks, wordsOf } from '../conversion.ts';

/** An EVENT line of snmptt.conf with the lines that belong to it. */
export interface SnmpttEvent {
  line: Line;
  name: string;
  /** As written: numeric, perhaps ending in `.*`, or a name. */
  oid: string;
  category: string;
  severity: string;
  format?: Line;
  matches: Line[];
  nodes: Line[];
}

const RUNS_NO_COMMANDS = 'Trapline runs no commands; route the alert to a channel, such as a webhook';

const WITHOUT_COUNTERPART = new Map([
  ['EXEC', RUNS_NO_COMMANDS],
  ['PREEXEC', 'Trapline runs no commands; names and labels can come from the inventory'],
  ['REGEX', 'the summary is the FORMAT text without this replacement'],
]);

export function readEvents(file: string, text: string, remarks: Remarks): SnmpttEvent[] {
  const lines = linesOf(file, text);
  const list = lines.find(({ keyword }) => keyword.startsWith('snmptt_conf_files'));
  if (list) throw new InputError({ ...list, message: 'this is snmptt.ini; give the files that it lists here instead' });

  const events: SnmpttEvent[] = [];
  for (const line of withoutDescriptions(lines, remarks)) {
    const keyword = line.keyword.toUpperCase();
    const event = events.at(-1);
    const reason = WITHOUT_COUNTERPART.get(keyword);
    if (keyword === 'EVENT') {
      const [name = '', oid = '', category = '', severity = ''] = wordsOf(line.rest);
      events.push({ line, name, oid, category, severity, matches: [], nodes: [] });
    } else if (reason) remarks.leftOut(line, keyword, reason);
    else if (!['FORMAT', 'MATCH', 'NODES'].includes(keyword)) remarks.leftOut(line, 'line', 'not an SNMPTT directive');
    else if (!event) remarks.leftOut(line, keyword, 'no EVENT comes before it');
    else if (keyword === 'MATCH') event.matches.push(line);
    else if (keyword === 'NODES') event.nodes.push(line);
    else {
      if (event.format) remarks.leftOut(event.format, keyword, 'a later FORMAT of this EVENT replaces it');
      event.format = line;
    }
  }
  return events;
}

/** Drops what SDESC and EDESC enclose, and the banner that snmpttconvertmib writes for each module. */
function withoutDescriptions(lines: Line[], remarks: Remarks): Line[] {
  const kept: Line[] = [];
  let opened: Line | undefined;
  const closeUnended = (): void => {
    if (opened) remarks.leftOut(opened, 'SDESC', 'it has no EDESC, so all up to the next EVENT is taken as its text');
    opened = undefined;
  };
  for (const line of lines) {
    const keyword = line.keyword.toUpperCase();
    // A description may well have a line that starts with the word "event", but no OID follows there.
    if (keyword === 'EVENT' && /^\S+\s+(\.?\d+\.[\d*]|\.\*|\S+::)/.test(line.rest)) closeUnended();
    if (keyword === 'SDESC') opened ??= line;
    else if (keyword === 'EDESC') opened = undefined;
    else if (!opened && keyword !== 'MIB:') kept.push(line);
  }
  closeUnended();
  return kept;
}
