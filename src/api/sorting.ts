import type { z } from 'zod';
import { oneOf } from '../core/input/fields.ts';
import { type SortKey, sortedBy } from '../core/sorted.ts';

type Order = 'asc' | 'desc';

export interface SortQuery<Column extends string> {
  sort?: Column | undefined;
  order?: Order | undefined;
}

export function sortFields<Column extends string>(
  columns: Record<Column, unknown>,
): { sort: z.ZodOptional<z.ZodType<Column>>; order: z.ZodOptional<z.ZodType<Order>> } {
  return {
    sort: oneOf(Object.keys(columns) as Column[])
      .optional()
      .describe('The column to sort by'),
    order: oneOf(['asc', 'desc']).optional().describe('If left out, desc for severity and asc for the others'),
  };
}

export function isDescending({ sort, order }: SortQuery<string>): boolean {
  return order === undefined ? sort === 'severity' : order === 'desc';
}

export function sorted<Item, Column extends string>(
  items: readonly Item[],
  columns: Record<Column, SortKey<Item>>,
  query: SortQuery<NoInfer<Column>>,
): readonly Item[] {
  return query.sort === undefined ? items : sortedBy(items, columns[query.sort], isDescending(query));
}
