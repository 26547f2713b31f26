import { expect, test } from 'vitest';
import { boxesOf, bundlesOf } from '../../src/web/map/boxes.ts';
import { Graph, isBroken } from '../../src/web/map/graph.ts';
import { layOut } from '../../src/web/map/layout.ts';
import { campusPlan } from './campus.ts';

const ROOM = 1280;

const node = (name: string, site?: string) =>
  ({ name, site, state: 'answering', listed: true, entry: false, firing: 0 }) as const;
const cable = (from: string, to: string, state: 'up' | 'down' = 'up') => ({ from, to, state });

function drawn(graph: Graph, unfolded: boolean) {
  const boxes = boxesOf(graph);
  const bundles = bundlesOf(graph, boxes);
  const layout = layOut(boxes, bundles, ({ nodes }) => (unfolded ? nodes : nodes.filter(isBroken)), ROOM);
  const places = [...layout.places.values()];
  const overlaps = places.filter((a) =>
    places.some(
      (b) => a !== b && a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height,
    ),
  );
  expect(overlaps).toEqual([]);
  expect([...layout.places.keys()].flatMap(({ nodes }) => nodes)).toHaveLength(graph.nodes.length);
  return { ...layout, boxes, bundles };
}

test('502 devices fit the width of a screen, with both cores first and a cut link drawn by itself', () => {
  const sites = Array.from({ length: 20 }, (_, at) => `site${at}`);
  const plan = [...campusPlan(sites, 23)];
  const links = plan.flatMap(([name, { ports }]) =>
    ports.flatMap(({ to }) =>
      to && name < to[0] ? cable(name, to[0], name === 'site3-dist-2' && to[0] === 'site3-sw-9' ? 'down' : 'up') : [],
    ),
  );
  const graph = new Graph(
    plan.map(([name, { site }]) => node(name, site)),
    links,
  );
  const { boxes, bundles, width, height } = drawn(graph, false);
  expect(boxes.filter(({ depth }) => depth === 0).map(({ id }) => id)).toEqual(['core-1', 'core-2']);
  expect(boxes).toHaveLength(2 + 20 * 3 + 1);
  expect(bundles.filter(({ links }) => links.some(({ state }) => state === 'down'))).toMatchObject([
    { from: { id: 'site3-dist-2' }, to: { id: 'site3-sw-9' }, links: { length: 1 } },
  ]);
  expect(width).toBeLessThanOrEqual(ROOM);
  expect(height).toBeLessThan(1700);
  expect(drawn(graph, true).width).toBeLessThanOrEqual(ROOM);
  expect(graph.excerpt(['site3-sw-9']).nodes.map(({ name }) => name)).toEqual([
    'core-1',
    'core-2',
    'site3-dist-1',
    'site3-dist-2',
    'site3-sw-9',
  ]);
});

test('in any network, each device is drawn once and nothing overlaps', () => {
  let seed = 7;
  const below = (limit: number) => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed % limit;
  };
  for (let round = 0; round < 60; round++) {
    const names = Array.from({ length: 2 + below(80) }, (_, at) => `sw${at}`.padEnd(below(30), 'x'));
    const tree = names.slice(1).map((name, at) => cable(names[below(1 + (round % 2 ? at : at % 5))], name));
    const more = Array.from({ length: below(20) }, () =>
      cable(names[below(names.length)], names[below(names.length)], 'down'),
    );
    const graph = new Graph(
      names.map((name) => node(name)),
      [...tree, ...more],
    );
    drawn(graph, round % 3 === 0);
  }
});
