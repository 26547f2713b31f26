import type { Module, Report } from './model.ts';
import { addTo, type Neighbours, nearness } from './neighbours.ts';

const MAX_REEXPORTS = 4;
const SEARCHES_BEFORE_INDEX = 300;
/** Past this many namesakes a name is too common to be a clue. */
const MAX_NAMESAKES = 64;

/** Words that any vendor uses, so that a name made only of them says nothing of whose it is. */
const COMMON_WORDS = new Set(
  (
    'address admin agent alarm base chassis common compliance config conformance control core data device entry environment ' +
    'ethernet event experiment experimental fan general generic global group hardware id ident index info interface ip ' +
    'lan management mgmt mib module monitor net network node notif notification object oid port power prefix private ' +
    'product protocol reg registration root router security server service snmp software stat state statistic statu ' +
    'bool boolean enable enabled level list mode name severity string time value ' +
    'status switch sy sys system table tcp test trap type udp unit v vlan wireless'
  ).split(' '),
);

function isDistinctive(name: string): boolean {
  const words = name.split(/[-_\d]+|(?<=[a-z])(?=[A-Z])/).map((word) => word.toLowerCase());
  return words.some((word) => word !== '' && !COMMON_WORDS.has(word) && !COMMON_WORDS.has(word.replace(/s$/, '')));
}

/** `CISCO` for CISCO-SMI. The standards count as one family. */
function familyOf(moduleName: string): string {
  const name = moduleName.toUpperCase();
  return /^(?:RFC|SNMP|IANA|IF-MIB|MIB-?(?:2|II))/.test(name) ? 'IETF' : (name.split(/[-_]/, 1)[0] ?? '');
}

export interface Found<Item> {
  item: Item;
  module: Module;
}

export interface ScopeOptions<Item> {
  modules: readonly Module[];
  neighbours: Neighbours;
  report: Report;
  itemsOf(module: Module): ReadonlyMap<string, Item>;
  /** Whether the SMI's own item serves even where the import names a vendor's module, which may have its own. */
  rootsAlwaysServe: boolean;
  /** Equal for two items that mean the same; undefined for one that is of no use. */
  meaningOf(found: Found<Item>): string | undefined;
}

/** Finds what a name means in a module: as its imports say, else where that is beyond doubt. */
export class Scope<Item> {
  readonly #options: ScopeOptions<Item>;
  readonly #answers = new Map<Module, Map<string, Found<Item> | undefined>>();
  readonly #folded = new Map<Module, Map<string, string[]>>();
  readonly #roots: Module[];
  #searches = 0;
  #definers: Map<string, Module | Module[]> | undefined;

  constructor(options: ScopeOptions<Item>) {
    this.#options = options;
    this.#roots = options.modules.filter(
      ({ origin, name }) => origin === 'shipped' && /^SNMPv2-(?:SMI|TC)$/.test(name),
    );
  }

  find(name: string, module: Module, line: number): Found<Item> | undefined {
    return this.#in(module, name) ?? this.findElsewhere(name, module, line);
  }

  /** The same, passing over the module's own definition. */
  findElsewhere(name: string, module: Module, line: number): Found<Item> | undefined {
    const answers = this.#answers.get(module) ?? new Map<string, Found<Item> | undefined>();
    this.#answers.set(module, answers);
    if (answers.has(name)) return answers.get(name);
    let found = this.#imported(name, module, 0);
    if (!found) {
      found = this.#recover(name, module);
      const source = module.imports.get(name);
      if (found && !this.#roots.includes(found.module)) {
        const fault = source ? `was not found in ${source.module}` : 'is neither defined nor imported';
        const remedy = found.module === module ? 'the name that differs only in case' : `that of ${found.module.name}`;
        this.#options.report('warning', module, source?.line ?? line, `${name} ${fault}; ${remedy} is used`);
      }
    }
    answers.set(name, found);
    return found;
  }

  #in(module: Module, name: string): Found<Item> | undefined {
    const item = this.#options.itemsOf(module).get(name);
    return item === undefined ? undefined : { item, module };
  }

  #imported(name: string, module: Module, depth: number): Found<Item> | undefined {
    const source = module.imports.get(name);
    if (!source || depth > MAX_REEXPORTS) return undefined;
    const candidates = this.#options.neighbours.named(source.module, module);
    for (const candidate of candidates) {
      const found = this.#in(candidate, name);
      if (found) return found;
    }
    const passer = candidates.find((candidate) => candidate.imports.has(name));
    return passer && this.#imported(name, passer, depth + 1);
  }

  #inOtherCase(module: Module, name: string): Found<Item> | undefined {
    let folded = this.#folded.get(module);
    if (!folded) {
      folded = new Map();
      for (const own of this.#options.itemsOf(module).keys()) addTo(folded, own.toLowerCase(), own);
      this.#folded.set(module, folded);
    }
    const [only, another] = folded.get(name.toLowerCase()) ?? [];
    return only === undefined || only === name || another !== undefined ? undefined : this.#in(module, only);
  }

  #recover(name: string, module: Module): Found<Item> | undefined {
    const { neighbours } = this.#options;
    const source = module.imports.get(name)?.module;
    const [expected] = source === undefined ? [module] : neighbours.named(source, module);
    const misspelt = expected && this.#inOtherCase(expected, name);
    if (misspelt) return misspelt;

    // A name that is not imported may be that of a definition which could not be read.
    const standard = source === undefined ? !module.damaged : familyOf(source) === 'IETF';
    const distinctive = isDistinctive(name);
    const root =
      standard || distinctive || this.#options.rootsAlwaysServe ? this.#agreed(this.#roots, name) : undefined;
    if (root) return root;

    const families = [familyOf(module.name), familyOf(source ?? module.name)];
    const isKin = (other: Module): boolean => families.includes(familyOf(other.name));
    const isTrusted = (other: Module): boolean =>
      distinctive || (standard && this.#isStandard(other, name)) || (isKin(other) && !module.damaged);
    const known = neighbours
      .importedBy(module)
      .filter((other) => isTrusted(other) || (source === undefined && standard));
    const inKnown = this.#agreed(known, name);
    if (inKnown) return inKnown;

    const definers = this.#definersOf(name).filter((other) => other !== module && isTrusted(other));
    if (definers.length > MAX_NAMESAKES) return undefined;
    definers.sort((first, second) => nearness(module, second) - nearness(module, first));
    const kin = definers.filter(isKin);
    const nearest = kin.filter((other) => nearness(module, other) === nearness(module, kin[0] ?? other));
    return this.#agreed(nearest, name) ?? this.#agreed(definers, name);
  }

  /** Whether the module puts this name in the standard part of the tree. */
  #isStandard(module: Module, name: string): boolean {
    const found = this.#in(module, name);
    return found !== undefined && /^1\.3\.6\.1\.[26]\./.test(this.#options.meaningOf(found) ?? '');
  }

  /** The first of these modules' definitions, if they all mean the same. */
  #agreed(modules: readonly Module[], name: string): Found<Item> | undefined {
    let first: Found<Item> | undefined;
    let agreed: string | undefined;
    for (const module of modules) {
      const found = this.#in(module, name);
      const meaning = found && this.#options.meaningOf(found);
      if (meaning === undefined) continue;
      if (agreed !== undefined && meaning !== agreed) return undefined;
      first ??= found;
      agreed = meaning;
    }
    return first;
  }

  #definersOf(name: string): Module[] {
    // An index of every name costs as much as some hundreds of searches, and most loads need fewer.
    if (++this.#searches < SEARCHES_BEFORE_INDEX)
      return this.#options.modules.filter((module) => this.#in(module, name));
    if (!this.#definers) {
      this.#definers = new Map();
      for (const module of this.#options.modules) {
        for (const own of this.#options.itemsOf(module).keys()) {
          const earlier = this.#definers.get(own);
          if (Array.isArray(earlier)) earlier.push(module);
          else this.#definers.set(own, earlier ? [earlier, module] : module);
        }
      }
    }
    return [this.#definers.get(name) ?? []].flat();
  }
}
