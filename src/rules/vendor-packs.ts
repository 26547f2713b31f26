import type { Definition } from './compile/overrides.ts';
import type { PackFacts, RuleSource, RuleSpec } from './schema.ts';

export interface PackSource extends RuleSource {
  readonly aggregates?: readonly { id: string }[];
}

/** With one of these changed, a rule reads varbinds that a vendor's trap need not carry. */
const TIED_TO_TRAPS = ['key', 'when', 'clear', 'after'] as const;
const OF_ANY_TRAP = /^(device($|\.)|source$)/;

/** The packs that have not been needed yet. */
export class WaitingPacks {
  private readonly waiting: Set<PackSource>;

  constructor(packs: readonly PackSource[]) {
    this.waiting = new Set(packs);
  }

  takeForTrap(oid: string): PackSource[] {
    return this.take(({ under }) => under.some((prefix) => oid.startsWith(prefix)));
  }

  takeForRule(id: string): PackSource[] {
    return this.take(({ ids }) => ids.includes(id));
  }

  take(wanted: (pack: PackFacts) => boolean): PackSource[] {
    const taken = [...this.waiting].filter(({ pack }) => pack && wanted(pack));
    for (const file of taken) this.waiting.delete(file);
    return taken;
  }
}

/**
 * The rule that gives a vendor's traps to the alerts of `target`: the same id and options, with the traps and words of
 * the addition. Null where the user has made the rule their own.
 */
export function withAddition({ spec, base, patch }: Definition, addition: RuleSpec): RuleSpec | null {
  if (!base.file.shipped || TIED_TO_TRAPS.some((option) => patch?.spec[option] !== undefined)) return null;
  if (Object.keys(patch?.spec.where ?? {}).some((name) => !OF_ANY_TRAP.test(name))) return null;
  // A session that only the vendor's table has cannot be looked up in the standard one.
  const options = Object.entries(spec).filter(([option]) => !(option === 'verify' && addition.key));
  const labels = { ...spec.labels, ...addition.labels, ...patch?.spec.labels };
  return { ...Object.fromEntries(options), trap: undefined, clear: undefined, ...addition, labels };
}
