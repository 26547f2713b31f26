import type { Labels } from '../../core/model/device.ts';
import { InputError } from '../../core/problem.ts';
import { type InventoryNotes, type Line, MAX_COLUMNS, type Table, tidyCell } from './table.ts';

type Fields = Record<string, unknown>;

/** The key under which `parseWithLines` notes where an object starts. */
const LINE = '\0line';
/** Where NetBox, LibreNMS, Zabbix and others put the list in an answer. */
const LIST_KEYS = ['devices', 'results', 'result', 'hosts', 'nodes', 'data', 'items', 'response'];
/** What stands for a nested object, such as a site or an address. */
const NAMING_KEYS = ['address', 'ip', 'name', 'model', 'label', 'value'];
/** An API's fields that describe its own record, or change with each poll. */
const BOOKKEEPING = /^(url|display(_url)?|created|inserted|uptime|last_\w+|\w+_count|(config|local)_context(_data)?)$/;

const isFields = (value: unknown): value is Fields => value instanceof Object && !Array.isArray(value);

/** Devices with keys of their own, as a table with a column for each key. */
export function tableOfRecords(file: string, records: { fields: Fields; line: number }[], typed: boolean): Table {
  const columns = new Map<string, number>();
  const lines = records.map(({ fields: { labels, ...fields }, line }): Line => {
    const cells: string[] = [];
    for (const [key, value] of Object.entries(fields)) {
      const cell = textOf(value);
      if (cell === '' || key === LINE) continue;
      if (!columns.has(key)) columns.set(key, columns.size);
      if (columns.size > MAX_COLUMNS)
        throw new InputError({ file, line, message: `more than the limit of ${MAX_COLUMNS} keys` });
      cells[columns.get(key) ?? 0] = cell;
    }
    return { cells, line, labels: isFields(labels) ? labelsOf(labels) : undefined };
  });
  return { file, headings: [...columns.keys()], headerLine: lines[0]?.line ?? 1, lines, typed };
}

function labelsOf(fields: Fields): Labels {
  return Object.fromEntries(
    Object.entries(fields).flatMap(([key, value]) => (key === LINE ? [] : [[key, textOf(value)]])),
  );
}

function textOf(value: unknown, depth = 0): string {
  if (value === null || value === undefined || depth > 3) return '';
  if (Array.isArray(value)) return value.flatMap((item) => textOf(item, depth + 1) || []).join(', ');
  if (!isFields(value)) return tidyCell(String(value));
  return textOf(value[NAMING_KEYS.find((key) => value[key]) ?? ''], depth + 1);
}

/** The devices in JSON, as written for Trapline or as an API answers; undefined if the text is not JSON. */
export function readJson(file: string, text: string, notes: InventoryNotes): Table | undefined {
  const content = parseWithLines(text);
  if (content === undefined) return undefined;
  const list = listIn(content);
  if (!list?.every(isFields)) {
    throw new InputError({
      file,
      line: 1,
      message: 'expected a list of devices, by itself or under "devices" or "results"',
    });
  }
  if (isFields(content) && content.next) {
    const message = `this is one page of a longer list, with ${list.length} of ${textOf(content.count)} devices; export it whole`;
    notes.warnings.push({ file, message });
  }
  const isAnswer =
    (isFields(content) && Object.keys(content).length > 2) || list.some((fields) => fields.url && fields.id);
  const records = list.map((fields) => ({
    fields: isAnswer ? flattened(fields) : fields,
    line: Number(fields[LINE] ?? 1),
  }));
  const isOwn = list.every((fields) =>
    Object.values(fields).every((value) => !isFields(value) || value === fields.labels),
  );
  const hasAddress = list.length === 0 || list.some((fields) => fields.address ?? fields.addresses);
  return tableOfRecords(file, records, !isAnswer && isOwn && hasAddress);
}

function listIn(content: unknown, depth = 0): unknown[] | undefined {
  if (Array.isArray(content)) return content;
  if (!isFields(content) || depth > 2) return undefined;
  const keys = Object.keys(content).filter((key) => key !== LINE);
  if (keys.length === 0) return [];
  const key = LIST_KEYS.find((one) => keys.includes(one)) ?? (keys.length === 1 ? keys[0] : undefined);
  return key === undefined ? undefined : listIn(content[key], depth + 1);
}

/** NetBox nests custom fields, and the interface and device that hold an address. */
function flattened({ custom_fields: custom, assigned_object: port, ...fields }: Fields): Fields {
  const holder = isFields(port) ? { interface: port.name, parent: port.device ?? port.virtual_machine } : {};
  const all = Object.entries({ ...(isFields(custom) && custom), ...fields, ...holder });
  return Object.fromEntries(all.filter(([key]) => !BOOKKEEPING.test(key)));
}

const TOKEN = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|\/\/.*|-?(?:NaN|Infinity)|-?\d[\d.eE+-]*|\{(?!\s*\})|,(?=\s*[\]}])|\n/g;

/**
 * JSON.parse is many times quicker than the YAML parser, but knows no lines, and would read version 17.10 as 17.1.
 * Comments, a comma at the end of a list and Python's NaN are let through.
 */
function parseWithLines(text: string): unknown {
  let line = 1;
  const marked = text.replace(TOKEN, (token) => {
    if (token === '\n') line++;
    if (token === '{') return `{${JSON.stringify(LINE)}:${line},`;
    if (token.startsWith('"')) return token;
    if (/^-?[NI]/.test(token)) return 'null';
    return /^[-\d]/.test(token) ? `"${token}"` : ' ';
  });
  try {
    return JSON.parse(marked);
  } catch {
    return undefined;
  }
}
