import { stripVTControlCharacters } from 'node:util';
import type { Labels } from '../../core/model/device.ts';
import { InputError, type Problem } from '../../core/problem.ts';
import { canonicalAddress } from './address.ts';
import { fieldOf, isSecretHeading, labelName } from './headings.ts';
import type { InventoryLayout } from './settings.ts';

/** The header of a spreadsheet is looked for in this many rows. */
export const MAX_TITLE_LINES = 20;
export const MAX_COLUMNS = 1000;

export interface Line {
  cells: string[];
  line: number;
  /** From a `labels` key, in YAML or JSON. */
  labels?: Labels | undefined;
}

/** What every kind of inventory file is read into. */
export interface Table {
  /** With the sheet, for a workbook. */
  file: string;
  headings: string[];
  headerLine: number;
  lines: Line[];
  /** Written for Trapline, key by key, so that whatever is not understood in it is a mistake. */
  typed?: boolean;
}

/** What reading an inventory has to tell besides its devices. */
export interface InventoryNotes {
  /** Which column was taken for what, a line each. */
  columns: string[];
  warnings: Problem[];
}

export const NO_HEADER = 'no header names an "address" column; the first line should be like: address,name,parent,site';

/** How much a row looks like the header; 0 where it names neither an address nor a name. */
export function headerScore(cells: string[], { columns = {} }: InventoryLayout): number {
  const headings = cells.slice(0, MAX_COLUMNS).map(headingIn).filter(Boolean);
  const stated = new Map(Object.entries(columns).map(([name, use]) => [labelName(name), use]));
  const fields = new Set(headings.flatMap((heading) => stated.get(labelName(heading)) ?? fieldOf(heading) ?? []));
  if (!fields.has('address') && !fields.has('name')) return 0;
  // A title such as "IP addresses" stands alone in its row, and a row of data may have "Switch" in it.
  if (headings.some((heading) => canonicalAddress(heading) !== null)) return 0;
  if (headings.length === 1) return fields.has('address') ? 2 : 1;
  return (fields.has('address') ? 10 : 2) + fields.size;
}

/** The table under a header, without empty rows, comments and the header's repeats. Throws an InputError. */
export function tableOf(file: string, header: Line, body: Line[], separator?: string): Table {
  const headings = header.cells.map(headingIn);
  if (headings.findLastIndex(Boolean) >= MAX_COLUMNS) {
    throw new InputError({ file, line: header.line, message: `more than the limit of ${MAX_COLUMNS} columns` });
  }
  const names = headings.map(labelName);
  const repeated = names.find((name, at) => name !== '' && names.indexOf(name) < at);
  if (repeated) throw new InputError({ file, line: header.line, message: `two columns are called "${repeated}"` });

  const isData = ({ cells }: Line): boolean =>
    cells.some(Boolean) &&
    !/^#(?!N\/A$|\w+[!?]$)/.test(cells[0] ?? '') &&
    !cells.every((cell, at) => labelName(cell) === (names[at] ?? ''));
  const lines = body.filter(isData);
  const addressAt = headings.findIndex((heading) => fieldOf(heading) === 'address');
  for (const { cells, line } of lines) {
    if (!/^\d/.test(cells[addressAt] ?? '') && isHeader(cells)) {
      const message = 'a second header starts here, with other columns; keep one table in a file or a sheet';
      throw new InputError({ file, line, message });
    }
    const stray = cells.slice(headings.length).find(Boolean);
    if (stray === undefined) continue;
    const what = headings.some(isSecretHeading) ? 'a value' : `"${stray}"`;
    const remedy = `add a heading, or put quotes round a value that has ${JSON.stringify(separator)} in it`;
    throw new InputError({ file, line, message: `${what} is beyond the last column: ${remedy}` });
  }
  return { file, headings, headerLine: header.line, lines };
}

function isHeader(cells: string[]): boolean {
  const fields = cells.map(fieldOf);
  return fields.includes('address') && fields.includes('name') && headerScore(cells, {}) > 0;
}

function headingIn(cell: string): string {
  return cell.replace(/^#\s*/, '').replace(/\s+/g, ' ');
}

/** Without what nobody sees, and without the `="010"` that keeps a spreadsheet from taking text for a number. */
export function tidyCell(cell: string): string {
  return stripVTControlCharacters(cell)
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/[\u00a0\u202f]|\p{Cc}+/gu, ' ')
    .trim()
    .replace(/^="(.*)"$/, '$1')
    .normalize();
}
