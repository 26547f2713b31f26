import { alertId } from '../core/model/alert.ts';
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
import type { RuleSource } from './schema.ts';
import { Selection } from './selection.ts';
import type { RuleSettings } from './settings.ts';
import { OVERFLOW_RULE } from './state/limits.ts';
import { TrapIndex } from './trap-index.ts';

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
  files: readonly RuleSource[],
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
  readonly definitions: readonly Definition[];
  /** About rules of the user's that do not apply. */
  readonly warnings: Problem[] = [];
  readonly limits: RuleSettings['alertLimits'];
  readonly stale: RuleSettings['stale'];
  /** False where no alert is to be routine. */
  readonly routine: boolean;
  private readonly known: ReadonlySet<string>;
  private readonly modules: ReadonlySet<string>;
  private readonly shippedRules: boolean;
  private readonly written = new Map<string, WrittenRule>();
  private readonly index: TrapIndex;
  private readonly automatic: AutomaticRules;
  private readonly selections = new Map<string, Selection>();

  constructor(files: readonly RuleSource[], mibs: MibTree, settings: RuleSettings, strict: boolean) {
    const problems: Problem[] = [];
    this.limits = settings.alertLimits;
    this.stale = settings.stale;
    this.routine = settings.routine ?? true;
    this.shippedRules = settings.shippedRules;
    this.modules = new Set(mibs.modules());
    this.definitions = mergeRules(files, problems);
    this.ids = this.definitions.map(({ spec }) => spec.id);
    this.known = new Set(this.ids);
    for (const definition of this.definitions) {
      if (problems.length >= MAX_PROBLEMS) break;
      const { spec, base, patch = base } = definition;
      const reason = this.inactiveBecause(definition);
      if (reason === null)
        this.written.set(
          spec.id,
          compileDefinition(definition, { mibs, strict, reads: settings.automatic.reading }, problems),
        );
      else if (!patch.file.shipped) this.warnings.push(problemAt(patch, [], `"${spec.id}" does not apply: ${reason}`));
    }
    if (problems.length > 0) throw new InputError(problems);
    this.index = new TrapIndex([...this.written.values()]);
    this.automatic = new AutomaticRules(mibs, settings.automatic, (oid) => this.index.names([oid]));
  }

  /** Whether a route or an inhibition may name this id. */
  has(id: string): boolean {
    return this.known.has(id) || id === OVERFLOW_RULE || this.automatic.couldHave(id);
  }

  /** False for a file whose modules are not loaded, and for a shipped one where those are switched off. */
  applies({ shipped, requires = [] }: RuleSource): boolean {
    return (this.shippedRules || !shipped) && requires.every((module) => this.modules.has(module));
  }

  inactiveBecause({ spec, base: { file } }: Definition): string | null {
    if (file.shipped && !this.shippedRules) return 'shipped rules are off';
    const missing = [...(file.requires ?? []), ...(spec.requires ?? [])].filter((module) => !this.modules.has(module));
    return missing.length > 0 ? `needs ${missing.join(', ')}` : null;
  }

  /** The rule that looks after stored alerts of this id, if there still is one. */
  get(id: string): Rule | undefined {
    const written = this.written.get(id);
    if (!written) return this.automatic.get(id);
    return written.enabled && written.matchers.some(({ role }) => role === 'raise') ? written.rule : undefined;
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

  private selectionFor(event: TrapEvent): Selection {
    const known = this.selections.get(event.trapOid);
    if (known) return known;
    const oids = oidsOf(event);
    const selection = new Selection(this.index.candidates(oids), this.automatic.matches(event, this.index.names(oids)));
    if (this.selections.size >= MAX_SELECTIONS) this.selections.clear();
    this.selections.set(event.trapOid, selection);
    return selection;
  }
}

function compileDefinition(
  definition: Definition,
  { mibs, strict, reads }: Required<Pick<Scope, 'mibs' | 'strict' | 'reads'>>,
  problems: Problem[],
): WrittenRule {
  const { spec, base, patch } = definition;
  const checksBase = strict || !base.file.shipped;
  const scope: Scope = {
    mibs,
    reads,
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
  };
}
