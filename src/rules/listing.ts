import { type Definition, placeOf } from './compile/overrides.ts';
import type { RuleSet } from './rule-set.ts';
import type { RuleSpec } from './schema.ts';

/** A line of `trapline rules list --json`. */
export interface RuleListing {
  id: string;
  status: 'on' | 'drop' | 'off' | 'inactive';
  /** Why it is inactive. */
  reason?: string | undefined;
  origin: 'shipped' | 'changed' | 'user';
  /** Each that it can have; empty where the trap decides. */
  severities: string[];
  raise: string[];
  clear: string[];
  file: string;
  line: number;
}

export function listRules(rules: RuleSet): RuleListing[] {
  return rules.definitions.map((definition) => {
    const { spec, base, patch } = definition;
    const additions = rules.additionsTo(definition);
    const reason = rules.inactiveBecause(definition) ?? undefined;
    return {
      id: spec.id,
      status: reason ? 'inactive' : statusOf(definition),
      reason,
      origin: patch ? 'changed' : base.file.shipped ? 'shipped' : 'user',
      severities: [...new Set(spec.severity?.map((one) => (typeof one === 'string' ? one : one.is)))],
      raise: trapsOf([spec, ...additions].flatMap(({ trap, raise }) => trap ?? raise ?? [])),
      clear: trapsOf([spec, ...additions].flatMap(({ clear }) => clear ?? [])),
      ...placeOf(patch ?? base),
    };
  });
}

function statusOf({ spec }: Definition): RuleListing['status'] {
  if (spec.enabled === false) return 'off';
  return spec.drop ? 'drop' : 'on';
}

function trapsOf(matchers: RuleSpec['raise']): string[] {
  return [...new Set(matchers?.flatMap((matcher) => (typeof matcher === 'string' ? matcher : matcher.trap)))];
}
