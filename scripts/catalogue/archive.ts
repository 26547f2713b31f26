import { rowsOf, stringAt } from '../../src/mib/compiled/string-table.ts';
import type { Nodes } from '../../src/mib/query/nodes.ts';

/** Linked collections, which hold many revisions of one module. It says which of them wins. */
export class Archive {
  /** The rows of each module. */
  readonly contents: number[][];
  /** Of each module; the lowest wins. */
  readonly #ranks: number[] = [];

  constructor(readonly nodes: Nodes) {
    const { modules, moduleOf } = nodes.compiled;
    this.contents = modules.map(() => []);
    for (const [row, place] of moduleOf.entries()) this.contents[place]?.push(row);
    // SMIv1 modules carry no date. They grow, so the one with more in it is the later.
    const ranked = modules
      .map(({ origin, updated }, place) => {
        const rows = this.contents[place] ?? [];
        const notifications = rows.filter((row) => nodes.kindAt(row) === 'notification').length;
        return { place, extract: Number(origin === 'shipped'), updated, notifications, size: rows.length };
      })
      .sort(
        (a, b) =>
          a.extract - b.extract || b.updated - a.updated || b.notifications - a.notifications || b.size - a.size,
      );
    for (const [rank, { place }] of ranked.entries()) this.#ranks[place] = rank;
  }

  oidAt(row: number): string {
    return stringAt(this.nodes.compiled.oids, row);
  }

  nameAt(row: number): string {
    return stringAt(this.nodes.compiled.names, row);
  }

  /** An object whose type was found comes before one whose type was not, and then the newer. */
  byPreference = (first: number, second: number): number => {
    const { syntaxOf, moduleOf } = this.nodes.compiled;
    const untyped = (row: number): number =>
      Number((syntaxOf[row] ?? -1) < 0 && this.nodes.kindAt(row) !== 'notification');
    const rank = (row: number): number => this.#ranks[moduleOf[row] ?? 0] ?? 0;
    return untyped(first) - untyped(second) || rank(first) - rank(second) || first - second;
  };

  /** The preferred first. */
  rowsAt(oid: string): number[] {
    return rowsOf(this.nodes.compiled.oids, oid).sort(this.byPreference);
  }

  /**
   * The order of the kept rows at one OID. Where two modules give it to notifications that carry nothing in common, one
   * of them is misplaced, and its date says nothing: the one that more files agree on comes first.
   */
  inOrder(rows: readonly number[]): number[] {
    const { nodes } = this;
    const sorted = rows.toSorted(this.byPreference);
    const [newest, ...others] = sorted.filter((row) => nodes.kindAt(row) === 'notification');
    if (newest === undefined || others.length === 0) return sorted;
    const copies = (row: number): number =>
      this.rowsAt(this.oidAt(row)).filter((other) => this.nameAt(other) === this.nameAt(row)).length;
    const carried = (row: number): string[] => nodes.at(row).objects?.map(({ name, node }) => node?.oid ?? name) ?? [];
    const isUnrelated = (row: number): boolean =>
      nodes.moduleAt(row).name !== nodes.moduleAt(newest).name &&
      carried(row).length > 0 &&
      !carried(row).some((oid) => carried(newest).includes(oid));
    const better = others.find((row) => isUnrelated(row) && copies(row) > copies(newest));
    return better === undefined ? sorted : [better, ...sorted.filter((row) => row !== better)];
  }

  /** The same definition in the revision that wins. */
  newest(row: number): number {
    const { nodes } = this;
    const [name, module] = [this.nameAt(row), nodes.moduleAt(row).name];
    const isSame = (other: number): boolean =>
      nodes.moduleAt(other).name === module && nodes.kindAt(other) === nodes.kindAt(row) && this.nameAt(other) === name;
    return this.rowsAt(this.oidAt(row)).find(isSame) ?? row;
  }
}
