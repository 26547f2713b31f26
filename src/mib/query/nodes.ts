import { type CompiledMibs, type CompiledModule, type Details, KINDS } from '../compiled/compiled-mibs.ts';
import { EMPTY_HASH, hashOn, rowsOf, rowsOfPrefix, stringAt } from '../compiled/string-table.ts';
import { syntaxFrom } from '../link/types.ts';
import type { MibNode, Syntax } from '../node.ts';
import { MAX_ARCS } from '../smi/oid-value.ts';

const DOT = 0x2e;
const PREFIX_LENGTHS = new Int32Array(MAX_ARCS);
const PREFIX_HASHES = new Int32Array(MAX_ARCS);

export type Draft = { -readonly [Field in keyof MibNode]: MibNode[Field] };

/** Makes compiled rows into nodes, each once, when they are first asked for. */
export class Nodes {
  readonly #made = new Map<number, MibNode>();
  readonly #rows = new Map<MibNode, number>();
  readonly #syntaxes = new Map<number, Syntax>();

  /** `complete` may add to each node as it is made. */
  constructor(
    readonly compiled: CompiledMibs,
    readonly complete?: (node: Draft, module: CompiledModule) => void,
  ) {}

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

  /** The preferred definition first. */
  withOid(oid: string): MibNode[] {
    return rowsOf(this.compiled.oids, oid).map((row) => this.at(row));
  }

  named(name: string): MibNode[] {
    return rowsOf(this.compiled.names, name).map((row) => this.at(row));
  }

  /** Calls `visit` with each definition's name and module, in lower case, and makes no node. */
  scan(visit: (row: number, name: string, module: string, kind: MibNode['kind']) => void): void {
    const { names, moduleOf, modules } = this.compiled;
    const moduleNames = modules.map(({ name }) => name.toLowerCase());
    const allNames = names.bytes.toString('latin1').toLowerCase();
    for (let row = 0; row < moduleOf.length; row++) {
      const name = allNames.slice(names.offsets[row], names.offsets[row + 1]);
      visit(row, name, moduleNames[moduleOf[row] ?? 0] ?? '', this.kindAt(row));
    }
  }

  /** The definitions at the longest prefix of `oid` where `wanted` takes some. */
  longestPrefix(oid: string, wanted?: (kind: MibNode['kind']) => boolean): MibNode[] {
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
      const rows = wanted ? all?.filter((row) => wanted(this.kindAt(row))) : all;
      if (rows?.length) return rows.map((row) => this.at(row));
    }
    return [];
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
    this.complete?.(node, this.moduleAt(row));
    return node;
  }

  #syntaxAt(row: number): Syntax | undefined {
    if (row < 0) return undefined;
    const syntax = this.#syntaxes.get(row) ?? syntaxFrom(stringAt(this.compiled.json, row));
    this.#syntaxes.set(row, syntax);
    return syntax;
  }
}
