import { stringify } from 'csv-stringify/sync';
import { printable } from '../core/printable.ts';

/**
 * A spreadsheet takes a leading `=`, `+`, `-` or `@` for a formula. One that splits at semicolons ignores the quotes
 * around a comma-separated cell, so what follows a semicolon is guarded too.
 */
function cell(text: string): string {
  return printable(text).replace(/(^|;)(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'");
}

/** The byte-order mark tells Excel that this is UTF-8. */
export const csvHead = (columns: readonly string[]): string => `\ufeff${columns.join(',')}\r\n`;

export function csvLines(rows: string[][]): string {
  return stringify(
    rows.map((row) => row.map(cell)),
    { record_delimiter: 'windows' },
  );
}
