import { z } from 'zod';
import type { Path } from '../../core/input/schema-problems.ts';
import { YamlFile } from '../../core/input/yaml-file.ts';
import { didYouMean } from '../../core/nearest.ts';
import { decodeFile, MEBIBYTE, readBoundedFile } from '../../core/text-file.ts';
import { columnsOf, confirmParents, describeColumns } from './columns.ts';
import { readCsv } from './csv.ts';
import { entriesOf } from './entries.ts';
import { type WrittenDevice, writtenDeviceSchema } from './entry-schema.ts';
import { Findings } from './findings.ts';
import { labelName } from './headings.ts';
import { Inventory } from './inventory.ts';
import { readJson, tableOfRecords } from './records.ts';
import { rowsOf } from './rows.ts';
import type { InventoryLayout } from './settings.ts';
import type { InventoryNotes, Table } from './table.ts';
import { isWorkbook, readWorkbook } from './workbook.ts';

const MAX_BYTES = 32 * MEBIBYTE;

const deviceList = z.array(writtenDeviceSchema);
const inventoryFile = z.union([deviceList, z.strictObject({ devices: deviceList.default([]) })]);

interface InventoryConfig {
  devices?: string | undefined;
  inventory?: InventoryLayout | undefined;
}

/** Throws an InputError. */
export function loadInventory({ devices: file, inventory: layout = {} }: InventoryConfig): Inventory {
  if (file === undefined) return new Inventory([]);
  const notes: InventoryNotes = { columns: [], warnings: [] };
  const tables = readTables(file, layout, notes);
  const headings = tables.flatMap((table) => table.headings);
  for (const name of Object.keys(layout.columns ?? {})) {
    if (headings.some((heading) => labelName(heading) === labelName(name))) continue;
    const message = `it has no column "${name}", which "inventory.columns" names${didYouMean(name, headings)}`;
    notes.warnings.push({ file, message });
  }
  return inventoryOf(file, tables, layout, notes);
}

/** The inventory that a YAML file lists at `path`. Throws an InputError. */
export function yamlInventory(devices: WrittenDevice[], yaml: YamlFile, path: Path): Inventory {
  return inventoryOf(yaml.file, [yamlTable(devices, yaml, path)], {}, { columns: [], warnings: [] });
}

function readTables(file: string, layout: InventoryLayout, notes: InventoryNotes): Table[] {
  const bytes = readBoundedFile(file, MAX_BYTES);
  if (isWorkbook(bytes)) return readWorkbook(file, bytes, layout, notes);
  // Text that was copied from a chat or a wiki may still have its code fence.
  const text = decodeFile(file, bytes).replace(/^```\w*$/gm, '');
  const json = /^\s*[[{/]/.test(text) && !/\.ya?ml$/i.test(file) ? readJson(file, text, notes) : undefined;
  if (json) return [json];
  if (!/\.(ya?ml|json)$/i.test(file)) return [readCsv(file, text, layout)];
  const yaml = new YamlFile(file, text);
  const content = yaml.parse(inventoryFile);
  return [Array.isArray(content) ? yamlTable(content, yaml, []) : yamlTable(content.devices, yaml, ['devices'])];
}

function yamlTable(devices: WrittenDevice[], yaml: YamlFile, path: Path): Table {
  const records = devices.map((fields, at) => ({ fields, line: yaml.lineOf([...path, at]) }));
  return tableOfRecords(yaml.file, records, true);
}

function inventoryOf(file: string, tables: Table[], layout: InventoryLayout, notes: InventoryNotes): Inventory {
  const findings = new Findings();
  const sheets = tables.map((table) => ({ table, columns: columnsOf(table, layout) }));
  confirmParents(sheets);
  const rows = sheets.flatMap(({ table, columns }) => {
    notes.columns.push(`${table.file}:`, ...describeColumns(table, columns).map((line) => `  ${line}`));
    return rowsOf(table, columns, findings);
  });
  const entries = entriesOf(rows, findings);
  if (entries.length === 0) notes.warnings.push({ file, message: 'it lists no devices' });
  return new Inventory(entries, { ...notes, warnings: [...notes.warnings, ...findings.listWarnings(file)] });
}
