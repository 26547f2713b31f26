import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { counted } from '../../core/counted.ts';
import { cableOf } from '../../core/model/cable.ts';
import { printable } from '../../core/printable.ts';
import { STATES } from '../devices/state.tsx';
import { Outside } from '../parts/basics.tsx';
import { itemLink } from '../route.ts';
import { type Box, type Bundle, boxesOf, bundlesOf } from './boxes.ts';
import { type Graph, isBroken, type MapNode } from './graph.ts';
import { type Curve, curveBetween, layOut, type Placed, type Size, sizeOf } from './layout.ts';

/** Up to this many devices all have their names drawn. */
const FEW = 20;
/** Labels whose middles are nearer than this would cover each other. */
const [LABEL_WIDTH, LABEL_HEIGHT] = [70, 20];
const PADDING = 32;

function Device({ node, marked, at }: { node: MapNode; marked: boolean; at?: Placed }): VNode {
  const { name, state, severity, listed } = node;
  const words = [listed ? STATES[state].text : 'not in the inventory', severity && `has a ${severity} alert`];
  const title = `${printable(name)}: ${words.filter(Boolean).join(', ')}`;
  return (
    <a
      class={`node ${state} ${severity ?? ''} ${marked ? 'marked' : ''}`}
      href={itemLink('devices', name)}
      title={title}
      style={at && { left: `${at.x}px`, top: `${at.y}px`, width: `${at.width}px` }}
    >
      <span class="clipped">
        <Outside text={name} />
      </span>
    </a>
  );
}

interface GroupProps {
  box: Box;
  at: Size & Partial<Placed>;
  marked: ReadonlySet<string>;
  /** Absent where it cannot be folded. */
  toggle: (() => void) | undefined;
}

function Group({ box: { nodes }, at, marked, toggle }: GroupProps): VNode {
  const { x, y, width, named, columns } = at;
  const caption = [nodes[0]?.site, counted(nodes.length, 'device')].filter(Boolean).join(' · ');
  return (
    <div class="group" style={{ width: `${width}px`, ...(x !== undefined && { left: `${x}px`, top: `${y}px` }) }}>
      {toggle ? (
        <button type="button" class="caption clipped" aria-expanded={named.length === nodes.length} onClick={toggle}>
          {caption}
        </button>
      ) : (
        <div class="caption clipped">{caption}</div>
      )}
      {named.length > 0 && (
        <div class="members" style={{ gridTemplateColumns: `repeat(${columns}, minmax(0, 1fr))` }}>
          {named.map((node) => (
            <Device key={node.name} node={node} marked={marked.has(node.name)} />
          ))}
        </div>
      )}
    </div>
  );
}

const downIn = ({ links }: Bundle): Bundle['links'] => links.filter(({ state }) => state === 'down');

function labelOf(bundle: Bundle): string | undefined {
  const down = downIn(bundle);
  const [first] = down;
  if (!first) return undefined;
  if (bundle.links.length > 1) return `${down.length} of ${bundle.links.length} down`;
  return (first.fromPort ?? first.toPort) ? `${first.fromPort ?? '?'} ✕ ${first.toPort ?? '?'}` : 'down';
}

interface Label {
  text: string;
  down: number;
  x: number;
  y: number;
}

/** Those that would cover each other become one, which counts their links. */
function labelsOf(curves: (Curve & { bundle: Bundle; label: string | undefined })[]): Label[] {
  const labels: (Label & { highest: number; lowest: number })[] = [];
  for (const { bundle, label, middle } of curves.toSorted((a, b) => a.middle[1] - b.middle[1])) {
    if (label === undefined) continue;
    const [x, y] = middle;
    const near = labels.find((one) => Math.abs(one.x - x) < LABEL_WIDTH && y - one.lowest < LABEL_HEIGHT);
    const down = downIn(bundle).length + (near?.down ?? 0);
    if (near) Object.assign(near, { down, text: `${down} links down`, y: (near.highest + y) / 2, lowest: y });
    else labels.push({ text: label, down, x, y, highest: y, lowest: y });
  }
  return labels;
}

function useWidth(): [{ current: HTMLElement | null }, number] {
  const element = useRef<HTMLElement>(null);
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const measure = (): void => setWidth(element.current?.offsetWidth ?? 0);
    measure();
    addEventListener('resize', measure);
    return () => removeEventListener('resize', measure);
  }, []);
  return [element, width];
}

interface DrawingProps {
  graph: Graph;
  /** Devices that stand out. They, and the broken ones, are named even in a folded group. */
  marked?: ReadonlySet<string>;
  unfolded?: boolean;
}

export function Drawing({ graph, marked = new Set(), unfolded = graph.nodes.length <= FEW }: DrawingProps): VNode {
  const [element, outer] = useWidth();
  const [opened, setOpened] = useState<string[]>([]);
  const [boxes, bundles] = useMemo(() => {
    const all = boxesOf(graph);
    return [all, bundlesOf(graph, all).sort((a, b) => downIn(a).length - downIn(b).length)];
  }, [graph]);
  const namedIn = ({ id, nodes }: Box): MapNode[] =>
    unfolded || opened.includes(id) ? nodes : nodes.filter((node) => isBroken(node) || marked.has(node.name));
  const group = (box: Box, at: GroupProps['at']): VNode => {
    const toggle = (): void =>
      setOpened(opened.includes(box.id) ? opened.filter((id) => id !== box.id) : [...opened, box.id]);
    return (
      <Group
        key={box.id}
        box={box}
        at={at}
        marked={marked}
        toggle={unfolded || box.nodes.every(isBroken) ? undefined : toggle}
      />
    );
  };
  const room = outer - PADDING;
  const linked = boxes.filter(({ kind }) => kind !== 'unlinked');
  const unlinked = boxes.filter(({ kind }) => kind === 'unlinked');
  const { width, height, gap, places } = layOut(linked, bundles, namedIn, room);
  const curves = bundles.flatMap((bundle) => {
    const [from, to, label] = [places.get(bundle.from), places.get(bundle.to), labelOf(bundle)];
    return from && to ? [{ bundle, label, ...curveBetween(from, to, label !== undefined) }] : [];
  });
  return (
    <figure class="drawing" ref={element}>
      {linked.length > 0 && (
        <div class="canvas" style={{ width: `${width}px`, height: `${height}px` }}>
          <svg width={width} height={height} role="img" aria-label={counted(graph.links.length, 'link')}>
            {curves.map(({ bundle, label, path }) => (
              <path key={path} d={path} class={label ? 'down' : undefined}>
                <title>{printable(bundle.links.slice(0, 4).map(cableOf).join(', '))}</title>
              </path>
            ))}
          </svg>
          {[...places].map(([box, at]) => {
            const [node] = box.nodes;
            if (box.kind !== 'device' || !node) return group(box, at);
            return <Device key={box.id} node={node} marked={marked.has(node.name)} at={at} />;
          })}
          {labelsOf(curves).map(({ text, x, y }) => (
            <span key={`${x} ${y}`} class="cut" style={{ left: `${x}px`, top: `${y}px`, maxWidth: `${gap - 8}px` }}>
              <Outside text={text} />
            </span>
          ))}
        </div>
      )}
      {linked.length > 0 && unlinked.length > 0 && <p class="sub">Their links are not known:</p>}
      <div class="unlinked">{unlinked.map((box) => group(box, sizeOf(box, namedIn(box), room)))}</div>
    </figure>
  );
}
