import { errorCode, errorMessage, InputError } from '../../core/problem.ts';
import { requireLibrary } from '../../core/require.ts';
import { columnsOf, labelName, rowReader } from './columns.ts';
import type { Row } from './entries.ts';

const SEPARATORS = [',', ';', '\t', '|'];
const MAX_TITLE_LINES = 20;

/** Reads CSV as spreadsheets save it: any usual separator, a title above the header, empty rows and columns. */
export function readCsv(file: string, text: string): Row[] {
  const { separator, line } = findHeader(file, text);
  const [header, ...body] = parseLines(file, text, separator, line);
  const headings = (header?.cells ?? []).map(withoutCommentMark);
  const names = headings.map(labelName);
  const repeated = names.find((name, at) => name !== '' && names.indexOf(name) < at);
  if (repeated) throw new InputError({ file, line, message: `two columns are called "${repeated}"` });

  const read = rowReader(headings);
  const isData = ({ cells }: Line): boolean =>
    cells.some(Boolean) && !cells[0]?.startsWith('#') && !cells.every((cell, at) => cell === headings[at]);
  return body.filter(isData).map(({ cells, line }) => {
    const stray = cells.find((cell, at) => cell !== '' && at >= headings.length);
    if (stray !== undefined) {
      const remedy = `add a heading, or put quotes round a value that has ${JSON.stringify(separator)} in it`;
      throw new InputError({ file, line, message: `"${stray}" is beyond the last column: ${remedy}` });
    }
    return read(cells, { file, line });
  });
}

interface Line {
  cells: string[];
  line: number;
}

function withoutCommentMark(heading: string): string {
  return heading.replace(/^#\s*/, '');
}

/** The line that names the most known columns, an address among them, and the separator that makes it so. */
function findHeader(file: string, text: string): { separator: string; line: number } {
  let best = { separator: ',', line: 0, score: 0 };
  for (const [at, line] of text.split('\n', MAX_TITLE_LINES).entries()) {
    for (const separator of SEPARATORS) {
      const headings = line.split(separator).map((cell) => withoutCommentMark(cell.replaceAll('"', '').trim()));
      const columns = columnsOf(headings);
      const score = columns.address < 0 ? 0 : Object.values(columns).filter((column) => column >= 0).length;
      if (score > best.score) best = { separator, line: at + 1, score };
    }
  }
  if (best.score > 0) return best;
  throw new InputError({
    file,
    line: 1,
    message: 'no header names an "address" column; the first line should be like: address,name,parent,site',
  });
}

function parseLines(file: string, text: string, delimiter: string, firstLine: number): Line[] {
  const { parse }: typeof import('csv-parse/sync') = requireLibrary('csv-parse/sync');
  const lines: Line[] = [];
  const skipped = firstLine - 1;
  try {
    parse(text.split('\n').slice(skipped).join('\n'), {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      ltrim: delimiter !== '\t',
      on_record: (cells: string[], context) => {
        lines.push({ cells: cells.map(tidy), line: context.lines + skipped });
        return null;
      },
    });
  } catch (error) {
    const unclosed = errorCode(error) === 'CSV_QUOTE_NOT_CLOSED';
    const message = unclosed ? 'a quote opens here and is never closed' : `not valid CSV: ${errorMessage(error)}`;
    throw new InputError({ file, line: (lines.at(-1)?.line ?? skipped) + 1, message });
  }
  return lines;
}

/** Without what nobody sees, and without the `="010"` that keeps a spreadsheet from taking text for a number. */
function tidy(cell: string): string {
  return cell
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/[\u00a0\u202f]/g, ' ')
    .trim()
    .replace(/^="(.*)"$/, '$1')
    .normalize();
}
