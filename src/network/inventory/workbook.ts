import { spawnSync } from 'node:child_process';
import { SECOND } from '../../core/duration.ts';
import { didYouMean } from '../../core/nearest.ts';
import { InputError } from '../../core/problem.ts';
import { shippedPath } from '../../core/shipped.ts';
import { MEBIBYTE } from '../../core/text-file.ts';
import { readAddresses } from './address.ts';
import type { InventoryLayout } from './settings.ts';
import {
  headerScore,
  type InventoryNotes,
  MAX_TITLE_LINES,
  NO_HEADER,
  type Table,
  tableOf,
  tidyCell,
} from './table.ts';
import type { Sheet, WorkbookAnswer } from './workbook-reader.ts';

const MAX_BYTES = 8 * MEBIBYTE;
const MAX_MEMORY_MIB = 512;
const MAX_SECONDS = 60;

/** How .xlsx and .ods files start, and .xls files and encrypted ones. */
export function isWorkbook(bytes: Buffer): boolean {
  return /^(504b0304|d0cf11e0)/.test(bytes.toString('hex', 0, 4));
}

/** A table for each sheet that lists devices. Throws an InputError. */
export function readWorkbook(file: string, bytes: Buffer, layout: InventoryLayout, notes: InventoryNotes): Table[] {
  const sheets = readSheets(file, bytes);
  const wanted = layout.sheets?.map((name) => {
    const names = sheets.map((sheet) => sheet.name);
    const found = sheets.find((sheet) => sheet.name.trim().toLowerCase() === name.trim().toLowerCase());
    if (!found) throw new InputError({ file, message: `there is no sheet "${name}"${didYouMean(name, names)}` });
    return found;
  });
  const tables = (wanted ?? sheets).flatMap((sheet) => {
    const place = `${file}[${sheet.name}]`;
    const isHidden = sheet.hidden && !wanted;
    const hasAddresses = sheet.rows.some((cells) => cells.some((cell) => readAddresses(cell).addresses.length > 0));
    const table =
      !isHidden && (hasAddresses || wanted || sheets.length === 1) ? tableIn(place, sheet, layout) : undefined;
    if (table) return table;
    if (wanted) throw new InputError({ file: place, line: 1, message: NO_HEADER });
    if (hasAddresses && !isHidden)
      notes.warnings.push({ file: place, message: `this sheet is not read: ${NO_HEADER}` });
    else notes.columns.push(`${place}: not read, since it ${isHidden ? 'is hidden' : 'has no addresses'}`);
    return [];
  });
  if (tables.length === 0) throw new InputError({ file, line: 1, message: NO_HEADER });
  return tables;
}

function tableIn(place: string, { rows }: Sheet, layout: InventoryLayout): Table | undefined {
  const lines = rows.map((cells, at) => ({ cells: cells.map(tidyCell), line: at + 1 }));
  const scores = lines.slice(0, MAX_TITLE_LINES).map(({ cells }) => headerScore(cells, layout));
  const at = scores.indexOf(Math.max(1, ...scores));
  const header = lines[at];
  return header && tableOf(place, header, lines.slice(at + 1));
}

/** In a process of its own, since the library cannot be called synchronously, and so that its memory has a limit. */
function readSheets(file: string, bytes: Buffer): Sheet[] {
  const refuse = (cause: string): InputError => new InputError({ file, message: `${cause}; save its sheet as CSV` });
  if (bytes[0] !== 0x50) throw refuse('this is a workbook in the old .xls format, or one with a password');
  if (bytes.length > MAX_BYTES) throw refuse(`this workbook is larger than the limit of ${MAX_BYTES / MEBIBYTE} MiB`);
  const reader = shippedPath('dist/network/inventory/workbook-reader.js');
  const { status, stdout } = spawnSync(process.execPath, [`--max-old-space-size=${MAX_MEMORY_MIB}`, reader], {
    input: bytes,
    env: {},
    encoding: 'utf8',
    maxBuffer: 64 * MEBIBYTE,
    timeout: MAX_SECONDS * SECOND,
  });
  if (status !== 0)
    throw refuse(`this workbook cannot be read in ${MAX_SECONDS} s and ${MAX_MEMORY_MIB} MiB of memory`);
  const answer: WorkbookAnswer = JSON.parse(stdout);
  if ('refusal' in answer) throw refuse(answer.refusal);
  return answer.sheets;
}
