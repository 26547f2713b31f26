/** A copy with one more item and no room to spare. A push reserves 16 places, which 200,000 short lists feel. */
export function appended<Item>(items: readonly Item[], item: Item): Item[] {
  const all = new Array<Item>(items.length + 1);
  for (let at = 0; at < items.length; at++) all[at] = items[at] as Item;
  all[items.length] = item;
  return all;
}
