import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type SortKey, sortedBy } from '../../core/sorted.ts';
import { type Query, route, setParams } from '../route.ts';
import { useShared } from '../shared.ts';
import type { Children } from './basics.tsx';

// An order is the name of a column, with "-" before it for descending.

export interface Sorting {
  /** By head, the order that its first click gives. */
  orders: Record<string, string>;
  current: string | undefined;
  choose(order: string): void;
}

const columnOf = (order: string): string => order.replace(/^-/, '');

/** For a list that comes in pages: the order is in the address, and the receiver sorts. */
export function usePagedSorting(orders: Sorting['orders'], initial?: string): [Query, Sorting] {
  const wanted = useShared(route).params.sort ?? '';
  const current = Object.values(orders).some((order) => columnOf(order) === columnOf(wanted)) ? wanted : initial;
  const query = current ? { sort: columnOf(current), order: current.startsWith('-') ? 'desc' : 'asc' } : {};
  return [query, { orders, current, choose: (sort) => setParams({ sort }) }];
}

/** For a list that is all here. `keys` has each head's name, with "-" before those that begin with the highest. */
export function useSorted<Row>(rows: readonly Row[], keys: Record<string, SortKey<Row>>): [readonly Row[], Sorting] {
  const [current, choose] = useState<string>();
  const orders = Object.fromEntries(Object.keys(keys).map((order) => [columnOf(order), order]));
  const key = keys[orders[columnOf(current ?? '')] ?? ''];
  return [key ? sortedBy(rows, key, current?.startsWith('-')) : rows, { orders, current, choose }];
}

function Head({ head, sorting }: { head: string; sorting: Sorting | undefined }): VNode {
  const [title = '', kind] = head.split('.');
  const first = sorting?.orders[title];
  if (!sorting || !first) {
    return (
      <th scope="col" class={kind}>
        <span>{title}</span>
      </th>
    );
  }
  const { current = '', choose } = sorting;
  const isCurrent = columnOf(current) === columnOf(first);
  const isDescending = current.startsWith('-');
  const reversed = isDescending ? columnOf(current) : `-${current}`;
  return (
    <th scope="col" class={kind} aria-sort={isCurrent ? (isDescending ? 'descending' : 'ascending') : undefined}>
      <button type="button" class="sort" onClick={() => choose(isCurrent ? reversed : first)}>
        {title}
      </button>
    </th>
  );
}

interface TableProps extends Children {
  /** Each is `Name`, or `Name.class`. */
  heads: string[];
  /** With `stacked`, each row becomes a block on a phone. */
  kind?: string;
  sorting?: Sorting | undefined;
}

export function Table({ heads, kind = '', sorting, children }: TableProps): VNode {
  return (
    <div class="scroller">
      <table class={sorting ? `${kind} sortable` : kind}>
        <thead>
          <tr>
            {heads.map((head) => (
              <Head key={head} head={head} sorting={sorting} />
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}
