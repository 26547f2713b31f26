import type { NetworkMap } from '../../api/devices/responses.ts';
import { compareNames, sortedBy } from '../../core/sorted.ts';

export type MapNode = NetworkMap['nodes'][number];
export type MapLink = Omit<NetworkMap['links'][number], 'by'> & { by?: string };

/** How many of the best-connected devices are tried as a network's centre. */
const CANDIDATES = 60;
/** A network this small is drawn from where Trapline is attached. */
const SMALL = 12;

export const isBroken = ({ state, severity }: MapNode): boolean => severity !== undefined || state === 'unreachable';

/** Devices and links, with each device's distance from the centre of its network. */
export class Graph {
  readonly nodes: MapNode[];
  readonly links: MapLink[];
  private readonly neighbors = new Map<string, Set<string>>();
  private readonly depths: Map<string, number>;

  constructor(nodes: MapNode[], links: MapLink[], depths?: Map<string, number>) {
    this.nodes = nodes.toSorted((a, b) => compareNames(a.site ?? '', b.site ?? '') || compareNames(a.name, b.name));
    for (const { name } of nodes) this.neighbors.set(name, new Set());
    this.links = links.filter(({ from, to }) => from !== to && this.neighbors.has(from) && this.neighbors.has(to));
    for (const { from, to } of this.links) {
      this.neighbors.get(from)?.add(to);
      this.neighbors.get(to)?.add(from);
    }
    this.depths = depths ?? this.measure();
  }

  depthOf(name: string): number {
    return this.depths.get(name) ?? 0;
  }

  around(name: string): string[] {
    return [...(this.neighbors.get(name) ?? [])];
  }

  /** Its neighbours that are nearer to the centre. */
  above(name: string): string[] {
    return this.around(name).filter((other) => this.depthOf(other) < this.depthOf(name));
  }

  /** These devices and those up to `levels` above them, arranged as they are in the whole. */
  excerpt(names: Iterable<string>, levels = Number.POSITIVE_INFINITY): Graph {
    const kept = new Set(names);
    for (let level = 0, last = [...kept]; level < levels && last.length > 0; level++) {
      last = [...new Set(last.flatMap((name) => this.above(name)))].filter((name) => !kept.has(name));
      for (const name of last) kept.add(name);
    }
    const nodes = this.nodes.filter(({ name }) => kept.has(name));
    return new Graph(nodes, this.links, this.depths);
  }

  private distances(from: string[]): Map<string, number> {
    const found = new Map(from.map((name) => [name, 0]));
    for (const [name, distance] of found) {
      for (const other of this.neighbors.get(name) ?? []) if (!found.has(other)) found.set(other, distance + 1);
    }
    return found;
  }

  private measure(): Map<string, number> {
    const depths = new Map<string, number>();
    const entries = new Set(this.nodes.filter(({ entry }) => entry).map(({ name }) => name));
    const children = new Set(this.links.filter(({ by }) => by === 'parent').map(({ to }) => to));
    for (const { name } of this.nodes) {
      if (depths.has(name)) continue;
      const members = [...this.distances([name]).keys()];
      const entry = members.length <= SMALL ? members.find((member) => entries.has(member)) : undefined;
      const tops = members.filter((member) => !children.has(member));
      const centre = entry ?? this.centreOf(tops) ?? name;
      for (const [member, depth] of this.distances([centre, ...this.twinsOf(centre, members)]))
        depths.set(member, depth);
    }
    return depths;
  }

  private centreOf(names: string[]): string | undefined {
    const candidates = sortedBy(names, (name) => this.neighbors.get(name)?.size, true).slice(0, CANDIDATES);
    return sortedBy(candidates, (name) => [...this.distances([name]).values()].reduce((a, b) => a + b, 0))[0];
  }

  /** A second core router, or the other spines: they have most of its neighbours too. */
  private twinsOf(centre: string, members: string[]): string[] {
    const own = this.around(centre);
    return members.filter((name) => {
      const shared = own.filter((other) => this.neighbors.get(name)?.has(other)).length;
      return name !== centre && shared > 2 && shared > own.length / 2;
    });
  }
}
