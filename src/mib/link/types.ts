import type { BaseType, Syntax } from '../node.ts';
import type { TypeUse } from '../smi/model.ts';
import type { Module, Report } from './model.ts';
import type { Neighbours } from './neighbours.ts';
import { Scope } from './scope.ts';

const MAX_TYPE_DEPTH = 16;

/** By upper-case name, since vendors write `Integer`, `COUNTER` and `IPAddress`. */
const BASE_TYPES = new Map<string, BaseType>([
  ['INTEGER', 'Integer'],
  ['INTEGER32', 'Integer'],
  ['UNSIGNED32', 'Gauge32'],
  ['UINTEGER32', 'Gauge32'],
  ['GAUGE', 'Gauge32'],
  ['GAUGE32', 'Gauge32'],
  ['COUNTER', 'Counter32'],
  ['COUNTER32', 'Counter32'],
  ['COUNTER64', 'Counter64'],
  ['TIMETICKS', 'TimeTicks'],
  ['OCTET STRING', 'OctetString'],
  ['STRING', 'OctetString'],
  ['OCTETSTRING', 'OctetString'],
  ['BITS', 'Bits'],
  ['BIT STRING', 'Bits'],
  ['OPAQUE', 'Opaque'],
  ['OBJECT IDENTIFIER', 'ObjectIdentifier'],
  ['OBJECTNAME', 'ObjectIdentifier'],
  ['IPADDRESS', 'IpAddress'],
  ['NETWORKADDRESS', 'IpAddress'],
]);

/** A `Syntax` that survives JSON, with its labels as in `TypeUse`. */
export type StoredSyntax = Omit<Syntax, 'labels'> & { labels?: string | undefined };

function labelMap(labels: string): Map<number, string> {
  const map = new Map<number, string>();
  for (const [, label = '', number] of labels.matchAll(/([\w-]+)\((-?\d+)\)/g)) {
    if (!map.has(Number(number))) map.set(Number(number), label);
  }
  return map;
}

/** From the JSON of a `StoredSyntax`. */
export function syntaxFrom(json: string): Syntax {
  const { base, conventions, labels, hint, fixedSize }: StoredSyntax = JSON.parse(json);
  return { base, conventions, labels: labels === undefined ? undefined : labelMap(labels), hint, fixedSize };
}

export function baseTypeNamed(name: string): BaseType | undefined {
  return BASE_TYPES.get(name) ?? BASE_TYPES.get(name.toUpperCase());
}

/** Follows types through their textual conventions to a base type. */
export class Types {
  readonly #scope: Scope<TypeUse>;
  readonly #resolved = new Map<TypeUse, StoredSyntax | undefined>();

  constructor(modules: readonly Module[], neighbours: Neighbours, report: Report) {
    this.#scope = new Scope({
      modules,
      neighbours,
      report,
      itemsOf: (module) => module.types,
      rootsAlwaysServe: true,
      // Two revisions of a convention differ in labels, and either serves better than none.
      meaningOf: ({ item, module }) => this.#ofConvention(item, module, 0)?.base,
    });
  }

  /** Undefined for a row's type, and where the type cannot be found. */
  resolve(use: TypeUse, module: Module, line: number, depth = 0): StoredSyntax | undefined {
    const inherited = this.#named(use.name, module, line, depth);
    // Labels can only be those of an integer, whatever the missing convention adds.
    if (!inherited) return use.labels ? { base: 'Integer', conventions: [], labels: use.labels } : undefined;
    return {
      base: inherited.base,
      conventions: inherited.conventions,
      labels: use.labels ?? inherited.labels,
      hint: use.hint ?? inherited.hint,
      fixedSize: use.fixedSize ?? inherited.fixedSize,
    };
  }

  #named(name: string, module: Module, line: number, depth: number): StoredSyntax | undefined {
    if (name === 'SEQUENCE' || name === 'CHOICE') return undefined;
    const base = baseTypeNamed(name);
    // A vendor's own `IPAddress` is not the SMI's `IpAddress`.
    const mayBeOwn = base === undefined || /^(?:IP[Aa]ddress|Ipaddress|String)$/.test(name);
    const found = mayBeOwn ? this.#scope.find(name, module, line) : undefined;
    const syntax = found && this.#ofConvention(found.item, found.module, depth + 1);
    if (syntax) return { ...syntax, conventions: [name, ...syntax.conventions] };
    return base && { base, conventions: name === 'NetworkAddress' ? [name] : [] };
  }

  #ofConvention(use: TypeUse, module: Module, depth: number): StoredSyntax | undefined {
    if (depth > MAX_TYPE_DEPTH) return undefined;
    if (!this.#resolved.has(use)) {
      // Stands as the answer within a cycle.
      this.#resolved.set(use, undefined);
      this.#resolved.set(use, this.resolve(use, module, module.line, depth));
    }
    return this.#resolved.get(use);
  }
}
