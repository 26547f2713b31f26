import { readFileSync } from 'node:fs';
import { errorMessage, InputError } from '../../core/problem.ts';
import { KINDS } from '../compiled/compiled-mibs.ts';
import { syntaxFrom } from '../link/types.ts';
import type { MibNode, Syntax } from '../node.ts';
import type { Reading } from '../reading.ts';
import { CATALOGUE_FILE } from '../sources/sources.ts';
import type { CatalogueLists, Facts, Link } from './format.ts';
import { type Lines, readLineFile, writeLineFile } from './line-file.ts';

/** A misspelt name is looked for among those that start with the same few letters. */
const SHARED_LETTERS = 3;

type Details = Pick<MibNode, 'syntax' | 'units' | 'indexes' | 'objects' | 'reading'> & { updated: number };

/** Reads its facts when one is first asked for, so that naming an OID does not unpack them. */
export class CatalogueNode implements MibNode {
  readonly #read: () => Details;
  #details: Details | undefined;

  constructor(
    readonly oid: string,
    readonly name: string,
    readonly module: string,
    readonly kind: MibNode['kind'],
    read: () => Details,
  ) {
    this.#read = read;
  }

  get syntax(): Syntax | undefined {
    return this.#load().syntax;
  }

  get units(): string | undefined {
    return this.#load().units;
  }

  get indexes(): MibNode['indexes'] {
    return this.#load().indexes;
  }

  get objects(): MibNode['objects'] {
    return this.#load().objects;
  }

  get reading(): Reading | undefined {
    return this.#load().reading;
  }

  get updated(): number {
    return this.#load().updated;
  }

  #load(): Details {
    this.#details ??= this.#read();
    return this.#details;
  }
}

/** The longest OID that both start with. */
function sharedArcs(first: string, second: string): string {
  let length = 0;
  while (length < first.length && first.charCodeAt(length) === second.charCodeAt(length)) length++;
  const endsArc = (oid: string): boolean => length === oid.length || oid[length] === '.';
  return first.slice(0, endsArc(first) && endsArc(second) ? length : Math.max(0, first.lastIndexOf('.', length - 1)));
}

function firstWord(line: string): string {
  return line.slice(0, line.indexOf(' '));
}

/** The notifications of every vendor, with what they refer to. Only the parts that are asked for are unpacked. */
export class Catalogue {
  readonly #lists: CatalogueLists<Lines>;
  readonly #nodes = new Map<number, CatalogueNode>();
  readonly #lineages = new Map<string, CatalogueNode[]>();
  readonly #syntaxes = new Map<number, Syntax>();

  /** With no file it is empty. */
  constructor(file = writeLineFile({})) {
    const list = readLineFile(file);
    this.#lists = {
      definitions: list('definitions'),
      facts: list('facts'),
      syntaxes: list('syntaxes'),
      names: list('names'),
      modules: list('modules'),
      contents: list('contents'),
    };
  }

  /** The preferred definition first. */
  withOid(oid: string): CatalogueNode[] {
    return this.#lists.definitions.startingWith(`${oid} `).map((row) => this.at(row));
  }

  named(name: string): CatalogueNode[] {
    const { names } = this.#lists;
    return names.startingWith(`${name} `).map((row) => this.at(Number(names.at(row).split(' ').at(-1))));
  }

  /** The definitions at the longest prefix of `oid` where `wanted` takes some. */
  longestPrefix(oid: string, wanted: (kind: MibNode['kind']) => boolean = () => true): CatalogueNode[] {
    const found = this.#lineage(oid).filter(({ kind }) => wanted(kind));
    return found.filter((node) => node.oid === found[0]?.oid);
  }

  /** The definitions at every prefix of `oid`, the longest first. Only OIDs that the catalogue has are remembered. */
  #lineage(oid: string): CatalogueNode[] {
    const { definitions } = this.#lists;
    // Whatever sorts between a prefix and the OID is under that prefix, so the line before the OID leads to it.
    for (let prefix = oid; prefix !== ''; ) {
      const known = this.#lineages.get(prefix);
      if (known) return known;
      const before = firstWord(definitions.at(definitions.rank(`${prefix}!`) - 1));
      if (before === prefix) {
        const parent = before.slice(0, Math.max(0, before.lastIndexOf('.')));
        this.#lineages.set(before, [...this.withOid(before), ...this.#lineage(parent)]);
      } else {
        prefix = sharedArcs(prefix, before);
      }
    }
    return [];
  }

  /** The preferred definition of each OID under this one, down to `depth` named levels. */
  below(root: string, depth: number): CatalogueNode[] {
    const { definitions } = this.#lists;
    const found: CatalogueNode[] = [];
    const visit = (prefix: string, levels: number): void => {
      // `/` is the character after the dot, so each step passes over a whole subtree.
      for (let row = definitions.rank(prefix); row < definitions.length && definitions.at(row).startsWith(prefix); ) {
        const node = this.at(row);
        found.push(node);
        if (levels > 1) visit(`${node.oid}.`, levels - 1);
        row = definitions.rank(`${node.oid}/`);
      }
    };
    if (depth > 0) visit(root === '' ? '' : `${root}.`, depth);
    return found;
  }

  modules(): string[] {
    return [...this.#lists.modules];
  }

  notifications(module?: string): CatalogueNode[] {
    const { modules, contents } = this.#lists;
    const place = modules.rank(module ?? '');
    const lines = module === undefined ? [...contents] : modules.at(place) === module ? [contents.at(place)] : [];
    return lines.flatMap((line): number[] => JSON.parse(line)).map((row) => this.at(row));
  }

  /** By module. */
  notificationCounts(): Map<string, number> {
    const { modules, contents } = this.#lists;
    return new Map([...contents].map((line, row) => [modules.at(row), JSON.parse(line).length]));
  }

  /** The names that this one may be a misspelling of. */
  namesLike(name: string, kind?: MibNode['kind']): string[] {
    const { names } = this.#lists;
    const start = name.slice(0, SHARED_LETTERS);
    return [...new Set([start, start.toLowerCase()])]
      .flatMap((letters) => names.startingWith(letters))
      .map((row) => names.at(row))
      .filter((line) => kind === undefined || line.includes(` ${KINDS.indexOf(kind)} `))
      .map(firstWord);
  }

  /** Calls `visit` with each definition's name and module, in lower case, and makes no node. */
  scan(visit: (row: number, name: string, module: string, kind: MibNode['kind']) => void): void {
    const modules = this.modules().map((name) => name.toLowerCase());
    let row = 0;
    for (const line of this.#lists.definitions) {
      const nameAt = line.lastIndexOf(' ');
      const moduleAt = line.lastIndexOf(' ', nameAt - 1);
      const module = modules[Number(line.slice(moduleAt + 1, nameAt))] ?? '';
      visit(row++, line.slice(nameAt + 1).toLowerCase(), module, KINDS[Number(line[moduleAt - 1])] ?? 'node');
    }
  }

  at(row: number): CatalogueNode {
    let node = this.#nodes.get(row);
    if (!node) {
      const { definitions, modules } = this.#lists;
      const [oid = '', , kind, module, name = ''] = definitions.at(row).split(' ');
      const read = (): Details => this.#detailsAt(row);
      node = new CatalogueNode(oid, name, modules.at(Number(module)), KINDS[Number(kind)] ?? 'node', read);
      this.#nodes.set(row, node);
    }
    return node;
  }

  #detailsAt(row: number): Details {
    const facts: Facts = JSON.parse(this.#lists.facts.at(row));
    const follow = (link: Link): { name: string; node: MibNode | null } =>
      typeof link === 'string' ? { name: link, node: null } : { name: this.at(link).name, node: this.at(link) };
    return {
      syntax: facts.syntax === undefined ? undefined : this.#syntaxAt(facts.syntax),
      units: facts.units,
      indexes: facts.indexes?.map((link, place, all) => ({
        ...follow(link),
        implied: facts.lastIndexImplied === true && place === all.length - 1,
      })),
      objects: facts.objects?.map(follow),
      reading: facts.reading,
      updated: facts.updated ?? 0,
    };
  }

  #syntaxAt(row: number): Syntax {
    const syntax = this.#syntaxes.get(row) ?? syntaxFrom(this.#lists.syntaxes.at(row));
    this.#syntaxes.set(row, syntax);
    return syntax;
  }
}

let shipped: Catalogue | undefined;

/** One for the process, so that a reload keeps what is unpacked. The file is read whole, as an upgrade may replace it. */
export function shippedCatalogue(): Catalogue {
  try {
    shipped ??= new Catalogue(readFileSync(CATALOGUE_FILE));
  } catch (error) {
    const message = `the catalogue cannot be read (${errorMessage(error)}); install Trapline again`;
    throw new InputError({ file: CATALOGUE_FILE, message });
  }
  return shipped;
}
