import { type Alert, AUTOMATIC, alertId } from '../core/model/alert.ts';
import type { Labels } from '../core/model/device.ts';
import type { Severity } from '../core/model/severity.ts';
import { InputError, type Problem } from '../core/problem.ts';
import type { TrapEvent } from '../mib/event.ts';
import type { MibTree } from '../mib/tree.ts';
import { AutomaticRules } from './automatic/automatic-rules.ts';
import { compileRule } from './compile/compile-rule.ts';
import { type Definition, mergeRules, problemAt } from './compile/overrides.ts';
import type { Scope } from './compile/scope.ts';
import { oidsOf } from './compile/traps.ts';
import type { Match, Rule, RuleAction, WrittenRule } from './rule.ts';
import type { PackFacts, RuleSource, RuleSpec } from './schema.ts';
import { Selection } from './selection.ts';
import type { RuleSettings } from './settings.ts';
import { OVERFLOW_RULE } from './state/limits.ts';
import { TrapIndex } from './trap-index.ts';
import { type PackSource, WaitingPacks, withAddition } from './vendor-packs.ts';

/** A sender can make up any number of OIDs. */
const MAX_SELECTIONS = 20_000;
/** Past this many mistakes, the rest are not looked for: each one searches every name for the nearest spelling. */
const MAX_PROBLEMS = 100;

export interface Classification {
  rule: string;
  role: RuleAction;
  alertId: string;
  key: Labels;
  severity: Severity;
}

/** `strict` checks shipped rules as it does the user's. Throws an InputError with every problem. */
export function compileRules(
  files: readonly PackSource[],
  mibs: MibTree,
  settings: RuleSettings,
  { strict = false } = {},
): RuleSet {
  return new RuleSet(files, mibs, settings, strict);
}

/** Every rule, indexed by trap. It holds no state of alerts. */
export class RuleSet {
  /** Of every written rule, whether it applies or not. */
  readonly ids: readonly string[];
  /** About rules of the user's that do not apply. */
  readonly warnings: Problem[] = [];
  readonly limits: RuleSettings['alertLimits'];
  readonly stale: RuleSettings['stale'];
  /** False where no alert is to be routine. */
  readonly routine: boolean;
  private readonly known: ReadonlySet<string>;
  private readonly modules: ReadonlySet<string>;
  readonly settings: RuleSettings;
  private readonly written = new Map<string, WrittenRule>();
  private readonly defined = new Map<string, Definition>();
  readonly mibs: MibTree;
  private readonly strict: boolean;
  private readonly packs: readonly PackSource[];
  private readonly waiting: WaitingPacks;
  /** A user's aggregate keeps its id, and a pack's rule of that id gives way. */
  private readonly aggregateIds: ReadonlySet<string>;
  private readonly index = new TrapIndex();
  private readonly automatic: AutomaticRules;
  private readonly selections = new Map<string, Selection>();

  constructor(files: readonly PackSource[], mibs: MibTree, settings: RuleSettings, strict: boolean) {
    const problems: Problem[] = [];
    this.limits = settings.alertLimits;
    this.stale = settings.stale;
    this.routine = settings.routine ?? true;
    this.settings = settings;
    this.modules = new Set(mibs.modules());
    this.mibs = mibs;
    this.strict = strict;
    this.packs = files.filter(({ pack }) => pack);
    this.waiting = new WaitingPacks(this.packs);
    const own = files.filter(({ shipped }) => !shipped);
    this.aggregateIds = new Set(own.flatMap(({ aggregates = [] }) => aggregates.map(({ id }) => id)));
    const standard = files.filter(({ shipped, pack }) => shipped && !pack);
    const needed = this.packsNeededBy(own, standard);
    this.activate(this.define([...standard, ...needed, ...own], problems), needed, problems);
    if (problems.length > 0) throw new InputError(problems);
    const packIds = this.packs.flatMap(({ pack }) => pack?.ids ?? []).filter((id) => !this.aggregateIds.has(id));
    this.known = new Set([...this.defined.keys(), ...packIds]);
    this.ids = [...this.known];
    this.automatic = new AutomaticRules(mibs, settings.automatic, (oid) => this.index.names([oid]));
  }

  /** Of every written rule. This reads all the packs, and compiles none. */
  get definitions(): Definition[] {
    const unread = this.packs.filter(({ pack }) => !pack?.ids.some((id) => this.defined.has(id)));
    const all = [...this.defined.values(), ...mergeRules(unread, []).filter(({ spec }) => this.known.has(spec.id))];
    // The order is the same whichever packs are loaded: standard rules, packs, the user's.
    const place = ({ base: { file } }: Definition): number =>
      file.shipped ? this.packs.indexOf(file) : this.packs.length;
    return all.sort((one, other) => place(one) - place(other));
  }

  /** What the packs add to a rule. */
  additionsTo(definition: Definition): RuleSpec[] {
    return this.packs
      .flatMap(({ pack }) => pack?.additions ?? [])
      .filter((addition) => addition.id === definition.spec.id && withAddition(definition, addition));
  }

  /** Whether a route or an inhibition may name this id. */
  has(id: string): boolean {
    return this.known.has(id) || id === OVERFLOW_RULE || this.automatic.couldHave(id);
  }

  /** False for a file whose modules are not loaded, and for a shipped one where those are switched off. */
  applies({ shipped, requires = [] }: RuleSource): boolean {
    return (this.settings.shippedRules || !shipped) && requires.every((module) => this.modules.has(module));
  }

  inactiveBecause({ spec, base: { file } }: Definition): string | null {
    if (file.shipped && !this.settings.shippedRules) return 'shipped rules are off';
    if (file.pack && !this.settings.vendorPacks) return 'vendor packs are off';
    const missing = [...(file.requires ?? []), ...(spec.requires ?? [])].filter((module) => !this.modules.has(module));
    return missing.length > 0 ? `needs ${missing.join(', ')}` : null;
  }

  /** The rule that looks after stored alerts of this id, if there still is one. */
  get(id: string): Rule | undefined {
    if (this.known.has(id) && !this.defined.has(id)) this.load(this.waiting.takeForRule(id));
    const written = this.written.get(id);
    if (!written) return this.automatic.get(id);
    return written.enabled && written.matchers.some(({ role }) => role === 'raise') ? written.rule : undefined;
  }

  /** What lets a match that was written before the catalogue and the packs go on taking this trap's alert. */
  earlierNames({ id }: Rule, { notification, trapOid }: TrapEvent): Pick<Alert, 'trapOid' | 'wasAutomatic'> {
    if (!notification) return id.startsWith(AUTOMATIC) ? { trapOid } : {};
    const source = this.mibs.sourceOf(notification);
    // The standard traps, and those of the shipped modules, have always had their names and their rules.
    if (!source.catalogued && (source.shipped || !trapOid.startsWith('1.3.6.1.4.1.'))) return {};
    const isUsers = this.written.get(id)?.shipped === false;
    return { trapOid: source.catalogued ? trapOid : undefined, wasAutomatic: !isUsers || undefined };
  }

  match(event: TrapEvent): readonly Match[] {
    return this.selectionFor(event).select(event);
  }

  /** Why the rules that name this trap, but do not act on it, do not. */
  misses(event: TrapEvent): string[] {
    return this.selectionFor(event).misses(event);
  }

  classify(event: TrapEvent): Classification[] {
    return this.match(event).map(({ rule, role }) => {
      const key = rule.key.labels(event);
      return {
        rule: rule.id,
        role,
        alertId: alertId(rule.id, event.device.name, key),
        key,
        severity: rule.severity(event),
      };
    });
  }

  /** Those with an id that the user's files have too. A change to an id that nothing has needs them all, for the hint. */
  private packsNeededBy(own: readonly PackSource[], standard: readonly PackSource[]): PackSource[] {
    const specs = own.flatMap(({ rules }) => rules);
    const ids = new Set(specs.map(({ id }) => id));
    const shipped = [...standard, ...this.packs].flatMap((file) => file.pack?.ids ?? file.rules.map(({ id }) => id));
    const all = this.strict || specs.some(({ id, raise, trap }) => !raise && !trap && !shipped.includes(id));
    return this.waiting.take((pack) => all || pack.ids.some((id) => ids.has(id)));
  }

  private load(packs: readonly PackSource[]): void {
    if (packs.length === 0) return;
    this.activate(this.define(packs, []), packs, []);
    // A pack's rules may be cleared by standard traps, such as linkUp.
    this.selections.clear();
  }

  private define(files: readonly PackSource[], problems: Problem[]): Definition[] {
    const definitions = mergeRules(files, problems).filter(
      ({ spec, base }) => !(base.file.pack && this.aggregateIds.has(spec.id)),
    );
    for (const definition of definitions) this.defined.set(definition.spec.id, definition);
    return definitions;
  }

  private activate(definitions: readonly Definition[], packs: readonly PackSource[], problems: Problem[]): void {
    for (const definition of definitions) {
      if (problems.length >= MAX_PROBLEMS) return;
      const { spec, base, patch = base } = definition;
      const reason = this.inactiveBecause(definition);
      if (reason === null) this.written.set(spec.id, this.compile(definition, base.file.pack, problems));
      else if (!patch.file.shipped) this.warnings.push(problemAt(patch, [], `"${spec.id}" does not apply: ${reason}`));
    }
    for (const { pack } of this.settings.vendorPacks ? packs : []) {
      for (const addition of pack?.additions ?? []) {
        const target = this.written.has(addition.id) ? this.defined.get(addition.id) : undefined;
        const spec = target && withAddition(target, addition);
        if (spec) this.compile({ spec, base: target.base }, pack, problems);
      }
    }
  }

  private compile(definition: Definition, pack: PackFacts | undefined, problems: Problem[]): WrittenRule {
    const { mibs, strict, settings } = this;
    const context = { mibs, strict, reads: settings.automatic.reading, under: pack?.under };
    const written = compileDefinition(definition, context, problems);
    this.index.add(written);
    return written;
  }

  private selectionFor(event: TrapEvent): Selection {
    const known = this.selections.get(event.trapOid);
    if (known) return known;
    this.load(this.waiting.takeForTrap(event.trapOid));
    const oids = oidsOf(event);
    const selection = new Selection(this.index.candidates(oids), this.automatic.matches(event, this.index.names(oids)));
    if (this.selections.size >= MAX_SELECTIONS) this.selections.clear();
    this.selections.set(event.trapOid, selection);
    return selection;
  }
}

function compileDefinition(
  definition: Definition,
  { mibs, strict, reads, under }: Required<Pick<Scope, 'mibs' | 'strict' | 'reads'>> & Pick<Scope, 'under'>,
  problems: Problem[],
): WrittenRule {
  const { spec, base, patch } = definition;
  const checksBase = strict || !base.file.shipped;
  const scope: Scope = {
    mibs,
    reads,
    under,
    notifications: [],
    strict: checksBase || patch !== undefined,
    path: [],
    problems: [],
  };
  const { rule, matchers } = compileRule(spec, scope);
  for (const { path, message } of scope.problems) {
    if (patch && Object.hasOwn(patch.spec, path[0] ?? '')) problems.push(problemAt(patch, path, message));
    else if (checksBase) problems.push(problemAt(base, path, message));
  }
  return {
    rule,
    matchers,
    shipped: base.file.shipped,
    enabled: spec.enabled ?? true,
    fallback: spec.fallback ?? false,
    continues: spec.continue ?? false,
    // Only a user puts a condition beside the id of a pack's rule, and then means to leave traps out.
    takesOnlyMatches: under !== undefined && Object.keys(spec.where ?? {}).length === 0 && spec.when === undefined,
  };
}
