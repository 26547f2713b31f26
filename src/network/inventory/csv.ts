import { errorCode, errorMessage, InputError } from '../../core/problem.ts';
import { requireLibrary } from '../../core/require.ts';
import type { InventoryLayout } from './settings.ts';
import { headerScore, type Line, MAX_TITLE_LINES, NO_HEADER, type Table, tableOf, tidyCell } from './table.ts';

const SEPARATORS = [',', ';', '\t', '|'];

/** Reads CSV as spreadsheets save it: any usual separator, a title above the header, empty rows and columns. */
export function readCsv(file: string, text: string, layout: InventoryLayout): Table {
  const { separator, line } = findHeader(file, text, layout);
  const [header = { cells: [], line }, ...body] = parseLines(file, text, separator, line);
  return tableOf(file, header, body, separator);
}

/** The line that names the most known columns, and the separator that makes it so. */
function findHeader(file: string, text: string, layout: InventoryLayout): { separator: string; line: number } {
  let best = { separator: ',', line: 0, score: 0 };
  for (const [at, line] of text.split('\n', MAX_TITLE_LINES).entries()) {
    for (const separator of SEPARATORS) {
      const cells = line.split(separator).map((cell) => tidyCell(cell.replaceAll('"', '')));
      const score = headerScore(cells, layout);
      if (score > best.score) best = { separator, line: at + 1, score };
    }
  }
  if (best.score > 0) return best;
  throw new InputError({ file, line: 1, message: NO_HEADER });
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
        lines.push({ cells: cells.map(tidyCell), line: context.lines + skipped });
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
