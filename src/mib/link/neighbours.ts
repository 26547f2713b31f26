import { basename } from 'node:path';
import { ORIGINS } from '../sources/sources.ts';
import type { Module } from './model.ts';

/** Of more modules with one name, only the preferred ones are weighed. */
const MAX_CANDIDATES = 500;

function byOrigin(first: Module, second: Module): number {
  return ORIGINS.indexOf(first.origin) - ORIGINS.indexOf(second.origin);
}

/** The user's before the system's before the shipped; then the newer; then the whole; then as the files are listed. */
export function byPreference(first: Module, second: Module): number {
  return byOrigin(first, second) || second.updated - first.updated || Number(first.damaged) - Number(second.damaged);
}

/** Larger for modules that are nearer: in one file, in one folder, then by how much of their paths they share. */
export function nearness(from: Module, to: Module): number {
  if (from.path === to.path) return Number.MAX_SAFE_INTEGER;
  const [own, other] = [from.folders, to.folders];
  let shared = 0;
  while (shared < own.length && own[shared] === other[shared]) shared++;
  return 2 * shared + (shared === other.length ? 1 : 0);
}

function looseName(name: string): string {
  return name.toUpperCase().replace(/[-_]?(?:MIB)?(?:[-_]V1SMI)?$|[-_]/g, '');
}

export function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** Says which modules an import can mean. */
export class Neighbours {
  readonly #byName = new Map<string, Module[]>();
  readonly #byLooseName = new Map<string, Module[]>();
  readonly #answers = new Map<Module, Map<string, Module[]>>();
  readonly #sources = new Map<Module, Module[]>();

  constructor(modules: readonly Module[]) {
    for (const module of modules) {
      addTo(this.#byName, module.name, module);
      const fileName = basename(module.path).replace(/\..*/, '');
      for (const key of new Set([module.name, fileName].map(looseName))) addTo(this.#byLooseName, key, module);
    }
  }

  /**
   * The modules of this name, the best for `importer` first; with none, those whose name or file differs only in case,
   * dashes or a final MIB. A shipped module sees only shipped ones, so that no other file can move its OIDs.
   */
  named(name: string, importer: Module): Module[] {
    const answers = this.#answers.get(importer) ?? new Map<string, Module[]>();
    this.#answers.set(importer, answers);
    let found = answers.get(name);
    if (found) return found;
    found = (this.#byName.get(name) ?? this.#byLooseName.get(looseName(name)) ?? [])
      .filter((module) => module !== importer && (importer.origin !== 'shipped' || module.origin === 'shipped'))
      .slice(0, MAX_CANDIDATES)
      .sort(
        (first, second) =>
          byOrigin(first, second) ||
          nearness(importer, second) - nearness(importer, first) ||
          byPreference(first, second),
      );
    answers.set(name, found);
    return found;
  }

  /** Every module that `importer` imports from, the best of each name. */
  importedBy(importer: Module): Module[] {
    let sources = this.#sources.get(importer);
    if (!sources) {
      const names = new Set(Array.from(importer.imports.values(), ({ module }) => module));
      sources = [...names].flatMap((name) => this.named(name, importer).slice(0, 1));
      this.#sources.set(importer, sources);
    }
    return sources;
  }
}
