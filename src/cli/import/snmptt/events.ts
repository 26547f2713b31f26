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
  execs: Line[];
}

const WITHOUT_COUNTERPART = new Map([
  ['PREEXEC', 'no trap waits for a command; names and labels can come from the inventory'],
  ['REGEX', 'the summary is the FORMAT text without this replacement'],
]);

const ZABBIX_HEADER = /^ZBXTRAP\s+\S+\s*/;

export function readEvents(file: string, text: string, remarks: Remarks): SnmpttEvent[] {
  const lines = linesOf(file, text);
  const events: SnmpttEvent[] = [];
  for (const line of withoutDescriptions(lines, remarks)) {
    const keyword = line.keyword.toUpperCase();
    const event = events.at(-1);
    const reason = WITHOUT_COUNTERPART.get(keyword);
    if (keyword === 'EVENT') {
      const [name = '', oid = '', category = '', severity = ''] = wordsOf(line.rest);
      events.push({ line, name, oid, category, severity, matches: [], nodes: [], execs: [] });
    } else if (reason) remarks.leftOut(line, keyword, reason);
    else if (!['FORMAT', 'MATCH', 'NODES', 'EXEC'].includes(keyword))
      remarks.leftOut(line, 'line', 'not an SNMPTT directive');
    else if (!event) remarks.leftOut(line, keyword, 'no EVENT comes before it');
    else if (keyword === 'MATCH') event.matches.push(line);
    else if (keyword === 'NODES') event.nodes.push(line);
    else if (keyword === 'EXEC') event.execs.push(line);
    else {
      if (event.format) remarks.leftOut(event.format, keyword, 'a later FORMAT of this EVENT replaces it');
      event.format = line;
    }
  }
  const forZabbix = events.flatMap(({ format }) => (format && ZABBIX_HEADER.test(format.rest) ? format : []));
  for (const format of forZabbix) format.rest = format.rest.replace(ZABBIX_HEADER, '');
  if (forZabbix[0]) {
    const remedy = 'to go on feeding Zabbix, add { file: PATH, format: zabbix } to "forward"';
    remarks.changed(forZabbix[0], 'FORMAT', `ZBXTRAP is taken off each summary; ${remedy}`);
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
