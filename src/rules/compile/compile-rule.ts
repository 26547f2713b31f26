import type { Labels } from '../../core/model/device.ts';
import { didYouMean } from '../../core/nearest.ts';
import type { MibNode } from '../../mib/node.ts';
import { plainSeverity, plainSummary } from '../automatic/plain.ts';
import { automaticSeverity, automaticSummary } from '../automatic/read-rule.ts';
import { worse } from '../infer/severity.ts';
import type { Matcher, Rule, RuleAction, Test, Timing } from '../rule.ts';
import type { FilterSpec, RuleSpec } from '../schema.ts';
import { compileAbout } from './about.ts';
import { compileKey } from './key.ts';
import { report, type Scope, within } from './scope.ts';
import { compileTemplate } from './summary.ts';
import { compileTraps, includesTrap } from './traps.ts';
import { compileVerify } from './verify.ts';
import { compileWhen } from './when.ts';
import { compileWhere } from './where.ts';

type MatcherSpec = string | (FilterSpec & { trap: string[]; anyKey?: boolean | string[] | undefined });

interface Unbound extends Omit<Matcher, 'rule' | 'specific'> {
  notifications: MibNode[];
}

/** Mistakes go to the scope's problems. */
export function compileRule(spec: RuleSpec, outer: Scope): { rule: Rule; matchers: Matcher[] } {
  checkCombination(spec, outer);
  const raises = compileRaises(spec, outer);
  const others = [
    ...(spec.clear ?? []).map((clear, at) => compileMatcher(clear, 'clear', within(outer, 'clear', at))),
    ...(spec.after ? [compileMatcher(spec.after, 'after', within(outer, 'after'))] : []),
  ];
  const scope = { ...outer, notifications: raises.flatMap((raise) => raise.notifications) };
  const everyTrap = [...raises, ...others].flatMap((matcher) => matcher.notifications);
  const { key, names } = compileKey(spec.key ?? [], { ...outer, notifications: everyTrap });
  checkAnyKey(spec, names, outer);
  const summary = spec.summary === undefined ? null : compileTemplate(spec.summary, names, within(scope, 'summary'));
  const rule: Rule = {
    id: spec.id,
    timing: timingOf(spec),
    key,
    runbook: spec.runbook,
    keepsWorstSeverity: false,
    clearable: (spec.clear?.length ?? 0) > 0 || spec.absent !== undefined,
    kind: spec.about?.kind,
    judgesPorts: routineCases(spec.routine).some(({ is }) => is === 'port'),
    labelNames: Object.keys(spec.labels ?? {}),
    severity: compileSeverity(spec.severity ?? [], scope),
    summary: (event, values) =>
      summary?.(event, values) ||
      (outer.reads && !spec.absent
        ? automaticSummary(outer.mibs, event, values)
        : plainSummary(event, values, spec.absent)),
    labels: compileLabels(spec.labels ?? {}, names, scope),
    about: compileAbout(spec.about, names, scope),
    judge: compileRoutine(spec.routine, scope),
    verify: spec.verify && compileVerify(spec.verify, names, within(scope, 'verify')),
  };
  if (spec.news) {
    rule.news = (event, firing) =>
      rule.summary(event, firing.key) === firing.summary ? undefined : 'the device reports something new';
  }
  const shared = compileFilter(spec, scope);
  const bind = ({ role, anyKey, traps, tests }: Unbound, more: Test[]): Matcher => ({
    rule,
    role,
    anyKey,
    traps,
    tests: [...tests, ...more],
    specific: tests.length > 0,
  });
  return { rule, matchers: [...raises.map((raise) => bind(raise, shared)), ...others.map((other) => bind(other, []))] };
}

function checkCombination(spec: RuleSpec, scope: Scope): void {
  if (spec.trap && spec.raise) report(within(scope, 'trap'), () => 'give the traps in "raise" or in "trap", not both');
  if (!spec.drop) return;
  // Other options may be left over from a shipped rule, and do no harm; these would seem to limit the drop.
  for (const option of ['after', 'threshold', 'absent'] as const) {
    if (spec[option]) report(within(scope, option), () => 'a rule with "drop" keeps no state, so this has no effect');
  }
}

function checkAnyKey(spec: RuleSpec, keyNames: string[] | null, scope: Scope): void {
  for (const [at, clear] of (spec.clear ?? []).entries()) {
    const parts = typeof clear === 'object' && Array.isArray(clear.anyKey) ? clear.anyKey : [];
    for (const name of parts) {
      if (!keyNames || keyNames.includes(name)) continue;
      report(within(scope, 'clear', at, 'anyKey'), () => `the key has no part "${name}"${didYouMean(name, keyNames)}`);
    }
  }
}

function compileRaises(spec: RuleSpec, scope: Scope): Unbound[] {
  const role = spec.drop ? 'drop' : 'raise';
  if (spec.trap) return [compileMatcher({ trap: spec.trap }, role, scope)];
  return (spec.raise ?? []).map((raise, at) => compileMatcher(raise, role, within(scope, 'raise', at)));
}

function compileMatcher(spec: MatcherSpec, role: RuleAction, scope: Scope): Unbound {
  const full = typeof spec === 'string' ? { trap: [spec] } : spec;
  const { notifications, ...traps } = compileTraps(full.trap, typeof spec === 'string' ? scope : within(scope, 'trap'));
  const tests = compileFilter(full, { ...scope, notifications });
  return { role, anyKey: full.anyKey ?? false, traps, tests, notifications };
}

function compileFilter({ where, when }: FilterSpec, scope: Scope): Test[] {
  return [...compileWhere(where ?? {}, scope), ...(when === undefined ? [] : [compileWhen(when, scope)])];
}

function compileSeverity(spec: NonNullable<RuleSpec['severity']>, outer: Scope): Rule['severity'] {
  const [first] = spec;
  if (typeof first === 'string' && spec.length === 1) return () => first;
  const cases = spec.map((one, at) => {
    const scope = within(outer, 'severity', at);
    if (typeof one === 'string') {
      if (at < spec.length - 1) report(scope, () => `"${one}" always fits, so it must come last`);
      return { is: one, fits: () => true };
    }
    return { is: one.is, fits: compileCase(one, scope) };
  });
  // Whoever wrote a rule for a trap cares about it, so the reading can only make it more severe.
  const unstated: Rule['severity'] = outer.reads
    ? (event) => worse(plainSeverity(event), automaticSeverity(outer.mibs, event))
    : plainSeverity;
  return (event) => cases.find(({ fits }) => fits(event))?.is ?? unstated(event);
}

function routineCases(spec: RuleSpec['routine']): Extract<RuleSpec['routine'], unknown[]> {
  return Array.isArray(spec) ? spec : spec ? [{ is: spec }] : [];
}

function compileRoutine(spec: RuleSpec['routine'], scope: Scope): Rule['judge'] {
  if (!spec) return undefined;
  const cases = routineCases(spec).map((one, at) => {
    const why = one.because ?? (one.is ? 'its rule says that it is not worth a message' : undefined);
    const judgement = one.is === 'port' ? one.is : why === undefined ? undefined : { routine: one.is, why };
    return { judgement, fits: compileCase(one, within(scope, 'routine', at)) };
  });
  return (event) => cases.find(({ fits }) => fits(event))?.judgement;
}

function compileCase(spec: FilterSpec & { trap?: string[] | undefined; is: unknown }, scope: Scope): Test['holds'] {
  const traps = spec.trap && compileTraps(spec.trap, within(scope, 'trap'));
  const tests = compileFilter(spec, scope);
  return (event) => (!traps || includesTrap(traps, event)) && tests.every((test) => test.holds(event));
}

/** A label that comes out empty is left out. */
function compileLabels(spec: Labels, keyNames: string[] | null, scope: Scope): Rule['labels'] {
  const templates = Object.entries(spec).map(
    ([name, source]) => [name, compileTemplate(source, keyNames, within(scope, 'labels', name))] as const,
  );
  if (templates.length === 0) return ({ device }) => device.labels;
  return (event, key) => {
    const own = templates.map(([name, write]) => [name, write(event, key)]).filter(([, value]) => value);
    return { ...event.device.labels, ...Object.fromEntries(own) };
  };
}

function timingOf(spec: RuleSpec): Timing {
  return {
    for: spec.for ?? 0,
    thresholdCount: spec.threshold?.count ?? 0,
    thresholdWithin: spec.threshold?.within ?? 0,
    afterWithin: spec.after?.within ?? 0,
    absent: spec.absent ?? 0,
    flapChanges: spec.flap?.changes ?? 0,
    flapWithin: spec.flap?.within ?? 0,
    expire: spec.expire ?? 0,
  };
}
