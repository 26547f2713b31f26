import { type CompiledMibs, type Details, KINDS, type Reference } from '../compiled/compiled-mibs.ts';
import { indexedTableOf, tableOf } from '../compiled/string-table.ts';
import type { MibNode } from '../node.ts';
import { isNotification, type TypeUse } from '../smi/model.ts';
import type { LinkedDefinition, Module, Report } from './model.ts';
import { byPreference, Neighbours } from './neighbours.ts';
import { Placer } from './placer.ts';
import { baseTypeNamed, Types } from './types.ts';

const MAX_AUGMENTS_DEPTH = 8;
/** The modules that define the language itself, which is built in. */
const LANGUAGE_MODULE = /^(?:RFC-?(?:1065|1155|1212|1215)|SNMPv2-(?:SMI|CONF|TC))/i;
const GENERIC_TRAP = /^1\.3\.6\.1\.2\.1\.11\.0\.([0-5])$/;

/** A module that is imported from and is not there, with what that costs. */
export interface MissingModule {
  name: string;
  importers: Set<Module>;
  /** The definitions that have no OID for lack of it. */
  blocked: LinkedDefinition[];
  /** The types and objects that could not be had from it. */
  symbols: Set<string>;
}

function isTable(entry: LinkedDefinition | undefined): boolean {
  return entry?.definition.syntax?.name === 'SEQUENCE OF';
}

function isRow(entry: LinkedDefinition | undefined): entry is LinkedDefinition {
  if (entry?.definition.macro !== 'object' || isTable(entry)) return false;
  const { clauses, syntax } = entry.definition;
  const indexed = clauses?.index !== undefined || clauses?.augments !== undefined;
  return (indexed || isTable(entry.parent)) && !(syntax && baseTypeNamed(syntax.name));
}

function kindOf(entry: LinkedDefinition): MibNode['kind'] {
  const { macro } = entry.definition;
  if (macro !== 'object') return macro === 'node' ? 'node' : 'notification';
  if (isTable(entry)) return 'table';
  if (isRow(entry.parent)) return 'column';
  return isRow(entry) ? 'row' : 'scalar';
}

/**
 * RFC 1215 writes the generic traps as traps of the enterprise `snmp`. They arrive at the OIDs of RFC 3584 §3.1, and
 * from proxies that translate them like any other trap at the OIDs as written, so they get a row for each.
 */
function oidsOf({ definition, oid }: LinkedDefinition): string[] {
  const generic = definition.macro === 'trap' ? GENERIC_TRAP.exec(oid) : null;
  return generic ? [`1.3.6.1.6.3.1.1.5.${Number(generic[1]) + 1}`, oid] : [oid];
}

/** Links parsed modules into `CompiledMibs`. */
export class Linker {
  readonly missing = new Map<string, MissingModule>();
  /** The definitions that got no OID, for whatever cause. */
  readonly unplaced: LinkedDefinition[] = [];
  readonly #modules: Module[];
  readonly #neighbours: Neighbours;
  readonly #placer: Placer;
  readonly #types: Types;
  readonly #jsonRows = new Map<string, number>();

  constructor(
    modules: readonly Module[],
    readonly report: Report,
  ) {
    this.#modules = modules.toSorted(byPreference);
    this.#neighbours = new Neighbours(this.#modules);
    this.#placer = new Placer(this.#modules, this.#neighbours, report);
    this.#types = new Types(this.#modules, this.#neighbours, report);
  }

  /** Pauses after each module, so that the caller can let other work run. */
  *link(): Generator<void, Omit<CompiledMibs, 'losses' | 'lost'>> {
    for (const module of this.#modules) yield this.#placer.add(module);
    let count = 0;
    for (const module of this.#modules) {
      for (const entry of this.#placer.entriesOf(module)) {
        if (!this.#admit(entry)) continue;
        entry.row = count;
        count += oidsOf(entry).length;
      }
      yield;
    }
    const names: string[] = [];
    const oids: string[] = [];
    const kinds = new Uint8Array(count);
    const moduleOf = new Uint32Array(count);
    const lines = new Uint32Array(count);
    const syntaxOf = new Int32Array(count).fill(-1);
    const detailsOf = new Int32Array(count).fill(-1);
    for (const [place, module] of this.#modules.entries()) {
      const typeRows = new Map<TypeUse | string, number>();
      for (const entry of this.#placer.entriesOf(module)) {
        const { definition, parent } = entry;
        if (entry.row < 0) continue;
        const kind = kindOf(entry);
        const likeItsRow =
          kind === 'column' && !definition.clauses && parent && parent.row >= 0 && parent.row < entry.row;
        for (const oid of oidsOf(entry)) {
          const row = oids.push(oid) - 1;
          names.push(definition.name);
          kinds[row] = KINDS.indexOf(kind);
          moduleOf[row] = place;
          lines[row] = definition.line;
          if (kind === 'scalar' || kind === 'column') syntaxOf[row] = this.#syntaxRow(entry, typeRows);
          detailsOf[row] = likeItsRow ? (detailsOf[parent.row] ?? -1) : this.#store(this.#details(entry, kind));
        }
      }
      yield;
    }
    const places = new Map(this.#modules.map((module, place) => [module, place]));
    const modules = this.#modules.map((module) => {
      this.#noteAbsentImports(module);
      const imports = this.#neighbours.importedBy(module).map((source) => places.get(source) ?? -1);
      const { name, file, path, origin, updated, definitions } = module;
      const described = definitions.some((one) => isNotification(one) && one.descriptionAt >= 0);
      return { name, file, path, origin, updated, described, imports };
    });
    const columns = { kinds, moduleOf, lines, syntaxOf, detailsOf };
    const oidTable = indexedTableOf(oids);
    yield;
    return {
      modules,
      names: indexedTableOf(names),
      oids: oidTable,
      ...columns,
      json: tableOf([...this.#jsonRows.keys()]),
    };
  }

  #admit(entry: LinkedDefinition): boolean {
    const { definition, module, namesake } = entry;
    if (!this.#placer.place(entry)) {
      this.unplaced.push(entry);
      if (entry.blockedBy !== undefined) this.#missingModule(entry.blockedBy, module).blocked.push(entry);
      return false;
    }
    if (namesake?.state === 'placed' && namesake.oid !== entry.oid) {
      const message = `${definition.name} is also defined on line ${namesake.definition.line}; both are kept`;
      this.report('warning', module, definition.line, message);
    }
    return namesake?.oid !== entry.oid || namesake.definition.macro !== definition.macro;
  }

  #missingModule(name: string, importer: Module): MissingModule {
    const missing = this.missing.get(name) ?? { name, importers: new Set(), blocked: [], symbols: new Set() };
    this.missing.set(name, missing);
    missing.importers.add(importer);
    return missing;
  }

  #noteAbsentImports(importer: Module): void {
    for (const { module } of new Set(importer.imports.values())) {
      if (this.#neighbours.named(module, importer).length > 0 || module === importer.name) continue;
      if (!LANGUAGE_MODULE.test(module)) this.#missingModule(module, importer);
    }
  }

  #notFound(name: string, { module, definition }: LinkedDefinition, role: string): void {
    const source = module.imports.get(name)?.module;
    if (source !== undefined && this.#placer.isMissing(source, module)) {
      this.#missingModule(source, module).symbols.add(name);
    } else {
      this.report('warning', module, definition.line, `the ${role} ${name} of ${definition.name} was not found`);
    }
  }

  #store(value: object | undefined): number {
    if (!value) return -1;
    const text = JSON.stringify(value);
    const row = this.#jsonRows.get(text) ?? this.#jsonRows.size;
    this.#jsonRows.set(text, row);
    return row;
  }

  #syntaxRow(entry: LinkedDefinition, typeRows: Map<TypeUse | string, number>): number {
    const { syntax, line, name } = entry.definition;
    if (!syntax) {
      this.report('warning', entry.module, line, `${name} has no SYNTAX`);
      return -1;
    }
    const key = syntax.name === 'INTEGER' ? (syntax.labels ?? syntax) : syntax;
    let row = typeRows.get(key);
    if (row === undefined) {
      row = this.#store(this.#types.resolve(syntax, entry.module, line));
      if (row < 0) this.#notFound(syntax.name, entry, 'type');
      typeRows.set(key, row);
    }
    return row;
  }

  #reference(name: string, user: LinkedDefinition, role: string): Reference {
    const found = this.#placer.find(name, user);
    if (!found && !baseTypeNamed(name)) this.#notFound(name, user, role);
    // A repeat of a definition has no row of its own.
    return [name, found && found.row < 0 ? (found.namesake?.row ?? -1) : (found?.row ?? -1)];
  }

  #indexes(row: LinkedDefinition | undefined, depth = 0): Details | undefined {
    if (!row || depth > MAX_AUGMENTS_DEPTH) return undefined;
    // Some modules put the INDEX on the table.
    const { index, lastIndexImplied, augments } = row.definition.clauses ?? row.parent?.definition.clauses ?? {};
    if (augments !== undefined) {
      const base = this.#placer.find(augments, row);
      if (!base) this.#notFound(augments, row, 'base row');
      return this.#indexes(isTable(base) && base ? this.#rowOf(base) : base, depth + 1);
    }
    return index && { indexes: index.map((name) => this.#reference(name, row, 'index')), lastIndexImplied };
  }

  #rowOf(table: LinkedDefinition): LinkedDefinition | undefined {
    return this.#placer.entriesOf(table.module).find((entry) => entry.parent === table);
  }

  #details(entry: LinkedDefinition, kind: MibNode['kind']): Details | undefined {
    const { units, objects, annotations } = entry.definition.clauses ?? {};
    if (kind === 'notification') {
      return { objects: (objects ?? []).map((name) => this.#reference(name, entry, 'object')), annotations };
    }
    if (kind === 'row') return this.#indexes(entry);
    if (kind === 'column') return { ...this.#indexes(entry.parent), units };
    return units === undefined ? undefined : { units };
  }
}
