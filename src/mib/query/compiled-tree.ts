import type { Trap } from '../../snmp/trap.ts';
import { type Catalogue, CatalogueNode } from '../catalogue/catalogue.ts';
import { completeFrom } from '../catalogue/complete.ts';
import type { CompiledMibs, LostNotifications } from '../compiled/compiled-mibs.ts';
import { stringAt } from '../compiled/string-table.ts';
import type { Arrival, TrapEvent } from '../event.ts';
import { addTo } from '../link/neighbours.ts';
import type { MibNode } from '../node.ts';
import { CATALOGUE_FILE } from '../sources/sources.ts';
import type { MibTree } from '../tree.ts';
import { compareOids, distinct, search, searchDescriptions, subtree } from './browse.ts';
import { Descriptions } from './descriptions.ts';
import { Nodes } from './nodes.ts';
import { Resolver } from './resolver.ts';

const ENTERPRISES = '1.3.6.1.4.1.';

/** The OID with a `.0` before its last arc taken out, and put in. */
function zeroVariants(oid: string): string[] {
  const last = oid.lastIndexOf('.');
  if (last < 0) return [];
  const [stem, arc] = [oid.slice(0, last), oid.slice(last)];
  const variants = stem.endsWith('.0') ? [stem.slice(0, -2) + arc, `${stem}.0${arc}`] : [`${stem}.0${arc}`];
  // Some agents end the trap's OID with the instance of a scalar.
  return arc === '.0' ? [...variants, stem] : variants;
}

/** The loaded modules, and behind them the catalogue, which answers only what they cannot. */
export class CompiledTree implements MibTree {
  readonly losses: number;
  readonly lost: readonly LostNotifications[];
  readonly #compiled: CompiledMibs;
  readonly #nodes: Nodes;
  readonly #catalogue: Catalogue;
  readonly #resolver: Resolver;
  readonly #descriptions = new Descriptions();
  #notifications: Map<string, number[]> | undefined;
  #modules: string[] | undefined;

  constructor(compiled: CompiledMibs, catalogue: Catalogue) {
    this.losses = compiled.losses;
    this.lost = compiled.lost;
    this.#compiled = compiled;
    this.#nodes = new Nodes(compiled, (node, module) => completeFrom(catalogue, node, module));
    this.#catalogue = catalogue;
    this.#resolver = new Resolver(this.#nodes, catalogue, this);
  }

  find(reference: string, under?: readonly string[]): MibNode[] {
    const split = reference.indexOf('::');
    const findIn = (nodes: Nodes | Catalogue): MibNode[] => {
      if (/^\.?\d[\d.]*$/.test(reference)) return nodes.withOid(reference.replace(/^\./, ''));
      if (split < 0) return nodes.named(reference);
      return nodes.named(reference.slice(split + 2)).filter(({ module }) => module === reference.slice(0, split));
    };
    const isWithin = ({ oid }: MibNode): boolean =>
      !under ||
      !oid.startsWith(ENTERPRISES) ||
      under.some((root) => oid.startsWith(root.endsWith('.') ? root : `${root}.`));
    const loaded = findIn(this.#nodes).filter(isWithin);
    return loaded.length > 0 ? loaded : findIn(this.#catalogue).filter(isWithin);
  }

  locate(oid: string): { node: MibNode; rest: string } | null {
    const [loaded] = this.#nodes.longestPrefix(oid);
    const [shipped] = loaded?.syntax || loaded?.oid === oid ? [] : this.#catalogue.longestPrefix(oid);
    const node = shipped && shipped.oid.length > (loaded?.oid.length ?? 0) ? shipped : loaded;
    return node ? { node, rest: oid.slice(node.oid.length + 1) } : null;
  }

  notificationAt(oid: string): MibNode | null {
    const candidates = [oid, ...zeroVariants(oid)];
    for (const nodes of [this.#nodes, this.#catalogue]) {
      for (const candidate of candidates) {
        const found = nodes.withOid(candidate).find(({ kind }) => kind === 'notification');
        if (found) return found;
      }
    }
    return null;
  }

  notifications(module?: string): MibNode[] {
    const byModule = this.#notificationRows();
    const rows =
      module === undefined ? [...byModule.values()].flat().sort((a, b) => a - b) : (byModule.get(module) ?? []);
    const loaded = rows.map((row) => this.#nodes.at(row));
    const isWhole = module !== undefined && loaded.some((node) => !this.sourceOf(node).shipped);
    // Within one module a name means what the extract says, though another product line may use it for its own OID.
    const taken = new Set(module === undefined ? [] : loaded.map(({ name }) => name));
    const others = isWhole ? [] : this.#catalogue.notifications(module).filter(({ name }) => !taken.has(name));
    return distinct([...loaded, ...others]).sort((first, second) => compareOids(first.oid, second.oid));
  }

  notificationCounts(): Map<string, number> {
    const counts = new Map([
      ...this.modules().map((name) => [name, 0] as const),
      ...this.#catalogue.notificationCounts(),
    ]);
    for (const module of this.#notificationRows().keys()) counts.set(module, this.notifications(module).length);
    return counts;
  }

  /** By module. Only rows, so that one module's notifications can be had without making every other's. */
  #notificationRows(): Map<string, number[]> {
    if (!this.#notifications) {
      this.#notifications = new Map();
      for (let row = 0; row < this.#compiled.kinds.length; row++) {
        if (this.#nodes.kindAt(row) === 'notification') addTo(this.#notifications, this.#nodes.moduleAt(row).name, row);
      }
    }
    return this.#notifications;
  }

  *names(like?: string, kind?: MibNode['kind']): Iterable<string> {
    for (let row = 0; row < this.#compiled.kinds.length; row++) {
      if (kind === undefined || this.#nodes.kindAt(row) === kind) yield stringAt(this.#compiled.names, row);
    }
    if (like) yield* this.#catalogue.namesLike(like, kind);
  }

  modules(): string[] {
    this.#modules ??= [...new Set([...this.#catalogue.modules(), ...this.loadedModules()])].sort();
    return [...this.#modules];
  }

  loadedModules(): string[] {
    return [...new Set(this.#compiled.modules.map(({ name }) => name))].sort();
  }

  description(node: MibNode): string | undefined {
    if (node instanceof CatalogueNode) return undefined;
    const module = this.#nodes.moduleAt(this.#nodes.rowOf(node));
    return this.#descriptions.of(module, node.name, this.sourceOf(node).line);
  }

  sourceOf(node: MibNode): { file: string; line: number; shipped: boolean; catalogued: boolean } {
    if (node instanceof CatalogueNode) return { file: CATALOGUE_FILE, line: 0, shipped: true, catalogued: true };
    const row = this.#nodes.rowOf(node);
    const { path, origin } = this.#nodes.moduleAt(row);
    return { file: path, line: this.#compiled.lines[row] ?? 0, shipped: origin === 'shipped', catalogued: false };
  }

  subtree(oid: string, depth = Number.POSITIVE_INFINITY): { node: MibNode; depth: number }[] {
    return subtree(this.#nodes, this.#catalogue, oid, depth);
  }

  children(oid: string): MibNode[] {
    return this.subtree(oid, 1).flatMap(({ node, depth }) => (depth === 1 ? [node] : []));
  }

  search(words: string, limit = Number.POSITIVE_INFINITY): MibNode[] {
    const loaded = search(this.#nodes, words, limit);
    if (loaded.length >= limit) return loaded;
    return distinct([...loaded, ...search(this.#catalogue, words, limit)]).slice(0, limit);
  }

  searchDescriptions(words: string, limit = Number.POSITIVE_INFINITY): MibNode[] {
    return searchDescriptions(this.#nodes, words, limit);
  }

  label(oid: string): string {
    const found = this.locate(oid);
    if (!found) return oid;
    return found.rest === '' ? found.node.name : `${found.node.name}.${found.rest}`;
  }

  resolve(trap: Trap, arrival: Arrival): TrapEvent {
    return this.#resolver.resolve(trap, arrival);
  }
}
