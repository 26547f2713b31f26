import type { Trap } from '../../snmp/trap.ts';
import type { CompiledMibs } from '../compiled/compiled-mibs.ts';
import { rowsOf, stringAt } from '../compiled/string-table.ts';
import type { Arrival, TrapEvent } from '../event.ts';
import type { MibNode } from '../node.ts';
import type { MibTree } from '../tree.ts';
import { compareOids, distinct, search, searchDescriptions, subtree } from './browse.ts';
import { Descriptions } from './descriptions.ts';
import { Nodes } from './nodes.ts';
import { Resolver } from './resolver.ts';

/** The OID with a `.0` before its last arc taken out, and put in. */
function zeroVariants(oid: string): string[] {
  const last = oid.lastIndexOf('.');
  if (last < 0) return [];
  const [stem, arc] = [oid.slice(0, last), oid.slice(last)];
  const variants = stem.endsWith('.0') ? [stem.slice(0, -2) + arc, `${stem}.0${arc}`] : [`${stem}.0${arc}`];
  // Some agents end the trap's OID with the instance of a scalar.
  return arc === '.0' ? [...variants, stem] : variants;
}

export class CompiledTree implements MibTree {
  readonly losses: number;
  readonly #compiled: CompiledMibs;
  readonly #nodes: Nodes;
  readonly #resolver: Resolver;
  readonly #descriptions = new Descriptions();
  #notifications: MibNode[] | undefined;

  constructor(compiled: CompiledMibs) {
    this.losses = compiled.losses;
    this.#compiled = compiled;
    this.#nodes = new Nodes(compiled);
    this.#resolver = new Resolver(this.#nodes, this);
  }

  find(reference: string): MibNode[] {
    const nodes = this.#nodes;
    if (/^\.?\d[\d.]*$/.test(reference)) return nodes.rowsAt(reference.replace(/^\./, '')).map((row) => nodes.at(row));
    const split = reference.indexOf('::');
    const found = rowsOf(this.#compiled.names, reference.slice(split < 0 ? 0 : split + 2)).map((row) => nodes.at(row));
    return split < 0 ? found : found.filter(({ module }) => module === reference.slice(0, split));
  }

  locate(oid: string): { node: MibNode; rest: string } | null {
    const prefix = this.#nodes.longestPrefix(oid);
    return prefix ? { node: this.#nodes.at(prefix.rows[0] ?? 0), rest: oid.slice(prefix.length + 1) } : null;
  }

  notificationAt(oid: string): MibNode | null {
    for (const candidate of [oid, ...zeroVariants(oid)]) {
      const row = this.#nodes.rowsAt(candidate).find((found) => this.#nodes.kindAt(found) === 'notification');
      if (row !== undefined) return this.#nodes.at(row);
    }
    return null;
  }

  notifications(module?: string): MibNode[] {
    if (!this.#notifications) {
      const all: MibNode[] = [];
      for (let row = 0; row < this.#compiled.kinds.length; row++) {
        if (this.#nodes.kindAt(row) === 'notification') all.push(this.#nodes.at(row));
      }
      this.#notifications = distinct(all).sort((first, second) => compareOids(first.oid, second.oid));
    }
    return this.#notifications.filter((node) => module === undefined || node.module === module);
  }

  *names(): Iterable<string> {
    for (let row = 0; row < this.#compiled.kinds.length; row++) yield stringAt(this.#compiled.names, row);
  }

  modules(): string[] {
    return [...new Set(this.#compiled.modules.map(({ name }) => name))].sort();
  }

  description(node: MibNode): string | undefined {
    const module = this.#nodes.moduleAt(this.#nodes.rowOf(node));
    return this.#descriptions.of(module, node.name, this.sourceOf(node).line);
  }

  sourceOf(node: MibNode): { file: string; line: number; shipped: boolean } {
    const row = this.#nodes.rowOf(node);
    const { path, origin } = this.#nodes.moduleAt(row);
    return { file: path, line: this.#compiled.lines[row] ?? 0, shipped: origin === 'shipped' };
  }

  subtree(oid: string, depth = Number.POSITIVE_INFINITY): { node: MibNode; depth: number }[] {
    return subtree(this.#nodes, oid, depth);
  }

  children(oid: string): MibNode[] {
    return this.subtree(oid, 1).flatMap(({ node, depth }) => (depth === 1 ? [node] : []));
  }

  search(words: string, limit = Number.POSITIVE_INFINITY): MibNode[] {
    return search(this.#nodes, words, limit);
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
