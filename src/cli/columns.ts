import { paint, type Style } from '../core/colour.ts';
import { formatDuration } from '../core/duration.ts';
import type { Severity } from '../core/model/severity.ts';
import { printable } from '../core/printable.ts';

export type Cell = string | [text: string, style: Style];

export const SEVERITY_STYLES: Record<Severity, Style> = {
  critical: 'magenta',
  major: 'red',
  minor: 'yellow',
  warning: 'cyan',
  info: 'dim',
};

/** One long value must not push every row's later cells off the screen. */
const WIDEST_PADDED = 40;

/** Lines with their cells aligned. Every cell is made printable. */
export function columns(rows: Cell[][], heads?: string[]): string[] {
  const all = heads ? [heads.map((head): Cell => [head, 'dim']), ...rows] : rows;
  const textOf = (cell: Cell): string => printable(typeof cell === 'string' ? cell : cell[0]);
  const widths: number[] = [];
  for (const row of all) {
    for (const [at, cell] of row.entries()) {
      widths[at] = Math.max(widths[at] ?? 0, Math.min(textOf(cell).length, WIDEST_PADDED));
    }
  }
  return all.map((row) => {
    const cells = row.map((cell, at) => {
      const text = textOf(cell);
      const padding = ' '.repeat(Math.max(0, (widths[at] ?? 0) - text.length));
      return (typeof cell === 'string' ? text : paint(cell[1], text)) + padding;
    });
    return cells.join('  ').trimEnd();
  });
}

export const age = (time: string): string => formatDuration(Math.floor((Date.now() - Date.parse(time)) / 1000) * 1000);
