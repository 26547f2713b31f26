import { type Box, type Bundle, groupedBy } from './boxes.ts';
import type { MapNode } from './graph.ts';

// A tree from left to right. A general layout library would draw each of 500 devices, where this draws the 60 boxes
// that tell the network's shape, and it puts a device in the same place each time. Sizes are pixels, as in map.css.

const ROW = 26;
const SPACING = 6;
const BRANCH_SPACING = 12;
const LETTER = 7.2;
const WIDEST_NAME = 220;
const [NARROWEST_GAP, WIDEST_GAP] = [84, 240];
/** Room for the arc between two devices of the last column, and its label. */
const ARC_ROOM = 150;
/** Where the drawing must scroll sideways anyway, a group still does not become one long column. */
const LEAST_GROUP_ROOM = 360;
/** A device with a long list below it stays near the top of that, where the reader begins. */
const LOWEST_PARENT = 260;

export interface Placed {
  x: number;
  y: number;
  width: number;
  height: number;
  /** Of a group, those that are drawn with their names, and in how many columns. */
  named: MapNode[];
  columns: number;
}

export type Size = Omit<Placed, 'x' | 'y'>;

export interface Layout {
  width: number;
  height: number;
  /** Between two columns. */
  gap: number;
  places: Map<Box, Placed>;
}

const highest = (numbers: number[]): number => numbers.reduce((a, b) => Math.max(a, b), 0);

const widthOf = (nodes: MapNode[]): number =>
  Math.min(WIDEST_NAME, Math.round(highest(nodes.map(({ name }) => name.length)) * LETTER) + 40);

export function sizeOf(box: Box, named: MapNode[], room: number): Size {
  if (box.kind === 'device') return { width: widthOf(box.nodes), height: ROW, named, columns: 1 };
  const cell = widthOf(named) + SPACING;
  const columns = Math.max(1, Math.min(named.length, Math.floor((room - SPACING) / cell)));
  const height = ROW + 2 + Math.ceil(named.length / columns) * (ROW + SPACING);
  return { width: Math.max(WIDEST_NAME, columns * cell + SPACING + 2), height, named, columns };
}

/** Boxes that feed the same box, as a pair of distribution switches does, stand together as one stack. */
function stacksOf(boxes: Box[], uplinks: Map<Box, Bundle[]>): Map<Box, Box[]> {
  const leaders = new Map<Box, Box>();
  const leaderOf = (box: Box): Box => {
    const next = leaders.get(box);
    return next ? leaderOf(next) : box;
  };
  for (const bundles of uplinks.values()) {
    const [first, ...others] = new Set(bundles.map(({ from }) => leaderOf(from)));
    for (const other of others) if (first) leaders.set(other, first);
  }
  const stacks = [...groupedBy(boxes, leaderOf).values()];
  return new Map(stacks.flatMap((stack) => stack.map((box) => [box, stack])));
}

/** Places the boxes that have links, in `room` pixels where they fit. */
export function layOut(boxes: Box[], bundles: Bundle[], namedIn: (box: Box) => MapNode[], room: number): Layout {
  const top = Math.min(...boxes.map(({ depth }) => depth));
  const levels = groupedBy(boxes, ({ depth }) => depth - top);
  // A group asks for the room in which its names would stand five high.
  const wish = (box: Box): number => {
    const named = namedIn(box);
    return sizeOf(box, named, Math.min(room / 2, Math.ceil(named.length / 5) * (widthOf(named) + SPACING) + SPACING))
      .width;
  };
  const columns = Array.from({ length: highest([...levels.keys()]) + 1 }, (_, level) => levels.get(level) ?? []);
  const deviceWidths = columns.map((some) => highest(some.filter(({ kind }) => kind === 'device').map(wish)));
  const widths = columns.map(
    (some, level) => (level < columns.length - 1 && deviceWidths[level]) || highest(some.map(wish)),
  );
  const isLevel = ({ from, to }: Bundle): boolean => from.depth === to.depth;
  const margin = bundles.some((one) => isLevel(one) && one.to.depth - top === widths.length - 1) ? ARC_ROOM : 0;
  const spare = room - margin - widths.reduce((a, b) => a + b, 0);
  const gap = Math.min(WIDEST_GAP, Math.max(NARROWEST_GAP, Math.floor(spare / Math.max(1, widths.length - 1))));
  const leftOf = ({ depth }: Box): number => widths.slice(0, depth - top).reduce((x, width) => x + width + gap, 0);

  const uplinks = groupedBy(
    bundles.filter((bundle) => !isLevel(bundle)),
    ({ to }) => to,
  );
  const stackOf = stacksOf(boxes, uplinks);
  const below = groupedBy(new Set(boxes.map((box) => stackOf.get(box) ?? [])), (stack) => {
    const [uplink] = stack.flatMap((box) => uplinks.get(box) ?? []);
    return uplink && stackOf.get(uplink.from);
  });

  const sizeIn = (box: Box): Size => sizeOf(box, namedIn(box), Math.max(LEAST_GROUP_ROOM, room - leftOf(box)));
  const places = new Map<Box, Placed>();
  /** Returns where the next branch can begin. */
  const place = (stack: Box[], from: number): number => {
    const sized = stack.map((box) => [box, sizeIn(box)] as const);
    const own = sized.reduce((height, [, size]) => height + size.height + BRANCH_SPACING, 0);
    const branches = below.get(stack) ?? [];
    const lone = branches.length === 1 && branches[0]?.length === 1 ? branches[0][0] : undefined;
    const inset = lone ? Math.max(0, own - BRANCH_SPACING - sizeIn(lone).height) / 2 : 0;
    const end = branches.reduce((y, branch) => place(branch, y), from + inset);
    let y = from + Math.min(LOWEST_PARENT, Math.max(0, (end - from + inset - own) / 2));
    for (const [box, size] of sized) {
      const width = box.kind === 'device' ? Math.min(deviceWidths[box.depth - top] ?? 0, size.width + 40) : size.width;
      places.set(box, { ...size, width, x: leftOf(box), y });
      y += size.height + BRANCH_SPACING;
    }
    return Math.max(end, y);
  };
  const height = (below.get(undefined) ?? []).reduce((y, stack) => place(stack, y), 0) - BRANCH_SPACING;
  return { width: highest([...places.values()].map(({ x, width }) => x + width)) + margin, height, gap, places };
}

export interface Curve {
  path: string;
  /** Where its label goes. */
  middle: [x: number, y: number];
}

export function curveBetween(a: Placed, b: Placed, isLabelled: boolean): Curve {
  const [ax, ay, by] = [a.x + a.width, a.y + a.height / 2, b.y + b.height / 2];
  if (a.x !== b.x) {
    const x = (ax + b.x) / 2;
    return { path: `M${ax} ${ay}C${x} ${ay} ${x} ${by} ${b.x} ${by}`, middle: [x, (ay + by) / 2] };
  }
  const [upper, lower] = a.y < b.y ? [a, b] : [b, a];
  if (!isLabelled && lower.y - upper.y - upper.height <= BRANCH_SPACING + 1) {
    const x = a.x + Math.min(a.width, b.width) / 2;
    return { path: `M${x} ${upper.y + upper.height}V${lower.y}`, middle: [x, lower.y] };
  }
  const [bx, bulge] = [b.x + b.width, isLabelled ? 100 : 40];
  const x = Math.max(ax, bx) + bulge;
  return { path: `M${ax} ${ay}C${x} ${ay} ${x} ${by} ${bx} ${by}`, middle: [x - bulge / 4, (ay + by) / 2] };
}
