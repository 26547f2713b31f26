import { type CompiledMibs, type CompiledModule, type Details, KINDS } from '../compiled/compiled-mibs.ts';
import { EMPTY_HASH, hashOn, rowsOf, rowsOfPrefix, stringAt } from '../compiled/string-table.ts';
import type { StoredSyntax } from '../link/types.ts';
import type { MibNode, Syntax } from '../node.ts';
import { MAX_ARCS } from '../smi/oid-value.ts';

const DOT = 0x2e;
const PREFIX_LENGTHS = new Int32Array(MAX_ARCS);
const PREFIX_HASHES = new Int32Array(MAX_ARCS);

type Draft = { -readonly [Field in keyof MibNode]: MibNode[Field] };

function labelMap(labels: string): Map<number, string> {
  const map = new Map<number, string>();
  for (const [, label = '', number] of labels.matchAll(/([\w-]+)\((-?\d+)\)/g)) {
    if (!map.has(Number(number))) map.set(Number(number), label);
  }
  return map;
}

/** Makes compiled rows into nodes, each once, when they are first asked for. */
export class Nodes {
  readonly #made = new Map<number, MibNode>();
  readonly #rows = new Map<MibNode, number>();
  readonly #syntaxes = new Map<number, Syntax>();

  constructor(readonly compiled: CompiledMibs) {}

  at(row: number): MibNode {
    return this.#made.get(row) ?? this.#make(row);
  }

  rowOf(node: MibNode): number {
    return this.#rows.get(node) ?? -1;
  }

  kindAt(row: number): MibNode['kind'] {
    return KINDS[this.compiled.kinds[row] ?? 0] ?? 'node';
  }

  moduleAt(row: number): CompiledModule {
    const module = this.compiled.modules[this.compiled.moduleOf[row] ?? -1];
    if (!module) throw new Error('this node is not of this MIB tree');
    return module;
  }

  rowsAt(oid: string): number[] {
    return rowsOf(this.compiled.oids, oid);
  }

  /** The rows at the longest prefix of `oid` where `wanted` takes some, and that prefix's length. */
  longestPrefix(oid: string, wanted?: (row: number) => boolean): { rows: number[]; length: number } | undefined {
    let arcs = 0;
    let hash = EMPTY_HASH;
    for (let at = 0; at <= oid.length && arcs < MAX_ARCS; at++) {
      const code = at < oid.length ? oid.charCodeAt(at) : DOT;
      if (code === DOT) {
        PREFIX_LENGTHS[arcs] = at;
        PREFIX_HASHES[arcs++] = hash;
      }
      hash = hashOn(hash, code);
    }
    for (let arc = arcs - 1; arc >= 0; arc--) {
      const length = PREFIX_LENGTHS[arc] ?? 0;
      const all = rowsOfPrefix(this.compiled.oids, oid, length, PREFIX_HASHES[arc] ?? 0);
      const rows = all && wanted && !all.every(wanted) ? all.filter(wanted) : all;
      if (rows?.length) return { rows, length };
    }
    return undefined;
  }

  #make(row: number): MibNode {
    const { oids, names, syntaxOf, detailsOf, json } = this.compiled;
    const detailsRow = detailsOf[row] ?? -1;
    const details: Details = detailsRow < 0 ? {} : JSON.parse(stringAt(json, detailsRow));
    const node: Draft = {
      oid: stringAt(oids, row),
      name: stringAt(names, row),
      module: this.moduleAt(row).name,
      kind: this.kindAt(row),
      syntax: this.#syntaxAt(syntaxOf[row] ?? -1),
      units: details.units,
      indexes: undefined,
      objects: undefined,
      annotations: details.annotations,
    };
    // Known before its references are followed, since an index column refers to itself.
    this.#made.set(row, node);
    this.#rows.set(node, row);
    node.objects = details.objects?.map(([name, target]) => ({ name, node: target < 0 ? null : this.at(target) }));
    node.indexes = details.indexes?.map(([name, target], place, all) => ({
      name,
      node: target < 0 ? null : this.at(target),
      implied: details.lastIndexImplied === true && place === all.length - 1,
    }));
    return node;
  }

  #syntaxAt(row: number): Syntax | undefined {
    if (row < 0) return undefined;
    let syntax = this.#syntaxes.get(row);
    if (!syntax) {
      const { base, conventions, labels, hint, fixedSize }: StoredSyntax = JSON.parse(
        stringAt(this.compiled.json, row),
      );
      syntax = { base, conventions, labels: labels === undefined ? undefined : labelMap(labels), hint, fixedSize };
      this.#syntaxes.set(row, syntax);
    }
    return syntax;
  }
}
