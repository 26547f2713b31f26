import { joinArcs, MAX_ARCS } from '../smi/oid-value.ts';
import type { LinkedDefinition, Module, Report } from './model.ts';
import type { Neighbours } from './neighbours.ts';
import { Scope } from './scope.ts';

/** How deep a guess at one parent may lead to guesses at others. */
const MAX_NESTED_GUESSES = 32;
const MAX_NAMESAKE_STEPS = 64;

/** Gives each definition its OID. */
export class Placer {
  readonly #entries = new Map<Module, LinkedDefinition[]>();
  readonly #lastByName = new Map<Module, Map<string, LinkedDefinition>>();
  readonly #scope: Scope<LinkedDefinition>;
  #nesting = 0;

  constructor(
    modules: readonly Module[],
    readonly neighbours: Neighbours,
    readonly report: Report,
  ) {
    this.#scope = new Scope({
      modules,
      neighbours,
      report,
      itemsOf: (module) => this.#lastByName.get(module) ?? new Map(),
      rootsAlwaysServe: false,
      meaningOf: ({ item }) => (this.place(item) ? item.oid : undefined),
    });
  }

  add(module: Module): void {
    const byName = new Map<string, LinkedDefinition>();
    const entries = module.definitions.map((definition) => {
      const entry: LinkedDefinition = {
        definition,
        module,
        namesake: byName.get(definition.name),
        state: 'waiting',
        oid: '',
        parent: undefined,
        blockedBy: undefined,
        row: -1,
      };
      byName.set(definition.name, entry);
      return entry;
    });
    this.#lastByName.set(module, byName);
    this.#entries.set(module, entries);
  }

  entriesOf(module: Module): LinkedDefinition[] {
    return this.#entries.get(module) ?? [];
  }

  /** What `name` means in the definition `user`. Of several in one module, it is the last above `user`, else the first. */
  find(name: string, user: LinkedDefinition): LinkedDefinition | undefined {
    const { module, definition } = user;
    let own = this.#lastByName.get(module)?.get(name);
    for (let step = 0; own?.namesake && (own === user || own.definition.line > definition.line); step++) {
      if (step > MAX_NAMESAKE_STEPS) return undefined;
      own = own.namesake;
    }
    if (own && own !== user) return own;
    return this.#scope.findElsewhere(name, module, definition.line)?.item ?? own;
  }

  /** Climbs in a loop: a chain of parents can be longer than the call stack. */
  place(entry: LinkedDefinition): boolean {
    if (entry.state !== 'waiting' || this.#nesting > MAX_NESTED_GUESSES) return entry.state === 'placed';
    const { parent } = entry.definition;
    const usual = parent === undefined ? undefined : this.#lastByName.get(entry.module)?.get(parent);
    if (usual?.state === 'placed' && !usual.namesake) {
      entry.parent = usual;
      this.#settle(entry);
      return entry.oid !== '';
    }
    this.#nesting++;
    const chain: LinkedDefinition[] = [];
    for (let link: LinkedDefinition | undefined = entry; link?.state === 'waiting'; link = link.parent) {
      link.state = 'placing';
      chain.push(link);
      if (link.definition.parent !== undefined) link.parent = this.find(link.definition.parent, link);
    }
    const top = chain.at(-1)?.parent;
    // A guess that leads back to the definition being placed settles nothing.
    const premature = top?.state === 'placing' && !chain.includes(top);
    for (const link of chain.reverse()) {
      if (premature) link.state = 'waiting';
      else this.#settle(link);
    }
    this.#nesting--;
    return entry.oid !== '';
  }

  #settle(entry: LinkedDefinition): void {
    const { definition, module, parent } = entry;
    const placeable = definition.parent === undefined || parent?.state === 'placed';
    const oid = placeable ? joinArcs(parent?.oid ?? '', definition.arcs) : '';
    const tooLong = oid.length > 2 * MAX_ARCS && oid.split('.').length > MAX_ARCS;
    if (oid !== '' && !tooLong) {
      entry.oid = oid;
      entry.state = 'placed';
      return;
    }
    const cause = tooLong ? `its OID has more than the limit of ${MAX_ARCS} arcs` : this.#blame(entry);
    if (cause)
      this.report('error', module, definition.line, `${definition.name} is left out, with all below it: ${cause}`);
    entry.state = 'failed';
  }

  /** Why a definition has no OID, unless that is said elsewhere: higher up in its module, or under a missing module. */
  #blame(entry: LinkedDefinition): string | undefined {
    const { definition, module, parent } = entry;
    const wanted = definition.parent;
    if (wanted === undefined) return undefined;
    if (parent?.state === 'placing') return `its OID goes in a cycle through ${wanted}`;
    if (parent) {
      entry.blockedBy = parent.blockedBy;
      const saidElsewhere = parent.module === module || parent.blockedBy !== undefined;
      return saidElsewhere ? undefined : `its parent ${wanted} has no OID in ${parent.module.name}`;
    }
    const source = module.imports.get(wanted)?.module;
    if (source === undefined) return `its parent ${wanted} is neither defined nor imported`;
    if (!this.isMissing(source, module)) return `${source} has no ${wanted}`;
    entry.blockedBy = source;
    return undefined;
  }

  /** A shipped module is only an extract, so it does not count as the module that a user's one imports from. */
  isMissing(name: string, importer: Module): boolean {
    return this.neighbours.named(name, importer).every(({ origin }) => origin === 'shipped');
  }
}
