// A program: an .xlsx file on standard input, and its sheets as JSON on standard output.
import { buffer } from 'node:stream/consumers';
import { strFromU8, unzipSync } from 'fflate';
import readExcelFile from 'read-excel-file/universal';
import { errorMessage, InputError } from '../../core/problem.ts';

export interface Sheet {
  name: string;
  hidden: boolean;
  rows: string[][];
}

export type WorkbookAnswer = { sheets: Sheet[] } | { refusal: string };

const MAX_UNPACKED_MIB = 64;

async function sheetsOf(bytes: Buffer): Promise<Sheet[]> {
  const part = partsOf(bytes);
  const entries = part('xl/workbook.xml').match(/<(\w+:)?sheet\s[^>]*>/g);
  if (!entries) throw new InputError('this is a workbook or an archive, but not an .xlsx file');
  const links = part('xl/_rels/workbook.xml.rels').match(/<Relationship\s[^>]*>/g) ?? [];
  const sheets = await readExcelFile(new Uint8Array(bytes).buffer);
  // The library says neither which sheets are hidden nor which cells are merged.
  return sheets.map(({ sheet: name, data }, at) => {
    const entry = entries.find((tag) => attribute(tag, 'name') === name) ?? entries[at] ?? '';
    const link = links.find((tag) => attribute(tag, 'Id') === attribute(entry, '\\w+:id')) ?? '';
    const rows = data.map((cells) => cells.map(textOf));
    fillMerged(rows, part(attribute(link, 'Target').replace(/^(\/xl\/)?/, 'xl/')));
    return { name, hidden: /hidden/i.test(attribute(entry, 'state')), rows };
  });
}

function partsOf(bytes: Buffer): (name: string) => string {
  let size = 0;
  const parts = unzipSync(bytes, {
    filter({ name, originalSize }) {
      if (!/\.(xml|rels)$/.test(name)) return false;
      size += originalSize;
      if (size <= MAX_UNPACKED_MIB * 2 ** 20) return true;
      throw new InputError(`this workbook unpacks to more than the limit of ${MAX_UNPACKED_MIB} MiB`);
    },
  });
  return (name) => strFromU8(parts[name] ?? new Uint8Array());
}

function attribute(tag: string, name: string): string {
  return new RegExp(`\\s${name}="([^"]*)"`).exec(tag)?.[1] ?? '';
}

function textOf(cell: unknown): string {
  if (cell instanceof Date) return cell.toISOString().replace(/T00:00:00\.000Z$|\.\d+Z$/, '');
  return typeof cell === 'number' ? String(Number(cell.toPrecision(15))) : String(cell ?? '');
}

/** A site that is written once, in a cell as tall as its devices' rows, is the site of each. */
function fillMerged(rows: string[][], xml: string): void {
  for (const [, letters = '', top, bottom] of xml.matchAll(/mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"/g)) {
    const column = [...letters].reduce((number, letter) => 26 * number + letter.charCodeAt(0) - 64, 0) - 1;
    const value = rows[Number(top) - 1]?.[column];
    if (value) for (const cells of rows.slice(Number(top), Number(bottom))) cells[column] = value;
  }
}

const answer: WorkbookAnswer = await sheetsOf(await buffer(process.stdin)).then(
  (sheets) => ({ sheets }),
  (error: unknown) => ({
    refusal:
      error instanceof InputError ? error.message : `this is a workbook that cannot be read (${errorMessage(error)})`,
  }),
);
process.stdout.write(JSON.stringify(answer));
