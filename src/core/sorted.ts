export type SortKey<Item> = (item: Item) => string | number | undefined;

let collator: Intl.Collator | undefined;

/** Puts `port 2` before `port 10`, whatever the letter case. */
export function compareNames(a: string, b: string): number {
  collator ??= new Intl.Collator('en', { numeric: true });
  return a === b ? 0 : collator.compare(a, b);
}

/** Equal items keep their order, and those with no value come last in both directions. */
export function sortedBy<Item>(items: readonly Item[], key: SortKey<Item>, descending = false): Item[] {
  return items
    .map((item) => ({ item, value: key(item) }))
    .sort(({ value: a }, { value: b }) => {
      if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined);
      const order = typeof a === 'number' && typeof b === 'number' ? a - b : compareNames(String(a), String(b));
      return descending ? -order : order;
    })
    .map(({ item }) => item);
}
