import type { Path } from '../../core/input/schema-problems.ts';
import { didYouMean } from '../../core/nearest.ts';
import type { Problem } from '../../core/problem.ts';
import type { RuleSource, RuleSpec } from '../schema.ts';
import { OVERFLOW_RULE } from '../state/limits.ts';

/** A rule as one file has it. */
export interface WrittenRule {
  spec: RuleSpec;
  file: RuleSource;
  position: number;
}

/** A rule as it applies. */
export interface Definition {
  spec: RuleSpec;
  /** Where its traps are named. */
  base: WrittenRule;
  /** The user's changes to a shipped rule. */
  patch?: WrittenRule;
}

export function problemAt({ file, position }: WrittenRule, path: Path, message: string): Problem {
  return file.yaml.problem(['rules', position, ...path], message);
}

export function placeOf({ file, position }: WrittenRule): { file: string; line: number } {
  return { file: file.yaml.file, line: file.yaml.lineOf(['rules', position]) };
}

/** Lays the user's rules over the shipped ones with the same id. */
export function mergeRules(files: readonly RuleSource[], problems: Problem[]): Definition[] {
  const definitions = new Map<string, Definition>();
  for (const file of files) {
    for (const [position, spec] of file.rules.entries()) {
      const entry = { spec, file, position };
      const earlier = definitions.get(spec.id);
      const rival = earlier && (earlier.patch ?? earlier.base);
      if (spec.id === OVERFLOW_RULE) {
        problems.push(problemAt(entry, ['id'], `"${spec.id}" is the id of Trapline's own alert`));
      } else if (rival && rival.file.shipped === file.shipped) {
        const { file: path, line } = placeOf(rival);
        problems.push(problemAt(entry, ['id'], `"${spec.id}" is already the id of the rule at ${path}:${line}`));
      } else if (spec.raise || spec.trap) {
        definitions.set(spec.id, { spec, base: entry });
      } else if (earlier) {
        definitions.set(spec.id, { spec: patched(earlier.spec, spec), base: earlier.base, patch: entry });
      } else {
        const shipped = [...definitions.values()].filter(({ base }) => base.file.shipped).map((one) => one.spec.id);
        const hint = didYouMean(spec.id, shipped);
        problems.push(problemAt(entry, [], `"raise" is missing, and "${spec.id}" is no shipped rule to change${hint}`));
      }
    }
  }
  return [...definitions.values()];
}

function patched(base: RuleSpec, patch: RuleSpec): RuleSpec {
  return { ...base, ...patch, labels: { ...base.labels, ...patch.labels }, where: { ...base.where, ...patch.where } };
}
