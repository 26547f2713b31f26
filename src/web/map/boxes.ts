import type { Graph, MapLink, MapNode } from './graph.ts';

/** Fewer devices than this on the same uplinks are drawn one by one. */
const SMALLEST_GROUP = 4;

/** One device, or a group: those that hang on the same uplinks, or those of a site with no known link. */
export interface Box {
  id: string;
  depth: number;
  nodes: MapNode[];
  kind: 'device' | 'leaves' | 'unlinked';
}

/** All the links between two boxes. `from` is no deeper than `to`, in each link too. */
export interface Bundle {
  from: Box;
  to: Box;
  links: MapLink[];
}

export function groupedBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

const turned = (link: MapLink): MapLink => ({
  ...link,
  from: link.to,
  fromPort: link.toPort,
  to: link.from,
  toPort: link.fromPort,
});

export function boxesOf(graph: Graph): Box[] {
  const downs = graph.links.filter(({ state }) => state === 'down').flatMap((link) => [link, turned(link)]);
  const downFrom = groupedBy(downs, ({ from }) => from);
  // A device whose link is down leaves its group, so that the link can be drawn.
  const groupOf = ({ name, site }: MapNode): string => {
    const around = graph.around(name);
    if (around.length === 0) return JSON.stringify(['unlinked', site]);
    const above = graph.above(name).sort();
    const lost = downFrom.get(name)?.map(({ to }) => to) ?? [];
    const isLeaf = around.every((other) => graph.depthOf(other) <= graph.depthOf(name));
    const isGrouped = isLeaf && above.length > 0 && lost.every((other) => above.includes(other));
    return JSON.stringify(isGrouped ? ['leaves', site, above, lost.sort()] : ['device', name]);
  };
  return [...groupedBy(graph.nodes, groupOf)].flatMap(([id, nodes]): Box[] => {
    const name = nodes[0]?.name ?? '';
    if (graph.around(name).length === 0) return [{ id, nodes, depth: 0, kind: 'unlinked' }];
    const depth = graph.depthOf(name);
    if (nodes.length >= SMALLEST_GROUP) return [{ id, nodes, depth, kind: 'leaves' }];
    return nodes.map((node) => ({ id: node.name, nodes: [node], depth, kind: 'device' }));
  });
}

export function bundlesOf({ links }: Graph, boxes: Box[]): Bundle[] {
  const boxOf = new Map(boxes.flatMap((box) => box.nodes.map(({ name }) => [name, box])));
  const bundles = new Map<string, Bundle>();
  for (const link of links) {
    const [a, b] = [boxOf.get(link.from), boxOf.get(link.to)];
    if (!a || !b || a === b) continue;
    const isInOrder = a.depth === b.depth ? a.id < b.id : a.depth < b.depth;
    const [from, to] = isInOrder ? [a, b] : [b, a];
    const key = `${from.id}\n${to.id}`;
    const bundle = bundles.get(key) ?? { from, to, links: [] };
    bundle.links.push(isInOrder ? link : turned(link));
    bundles.set(key, bundle);
  }
  return [...bundles.values()];
}
