import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { fileError, InputError, type Problem } from '../core/problem.ts';
import { shippedPath } from '../core/shipped.ts';
import { dispatchRuleFileKeys } from '../dispatch/settings.ts';
import { requiredModules, ruleSchema } from '../rules/schema.ts';
import { ruleTestKeys } from '../simulate/test-schema.ts';
import { listOf } from './fields.ts';
import { YamlFile } from './yaml-file.ts';

export const ruleFileSchema = z.strictObject({
  requires: requiredModules,
  rules: listOf(ruleSchema).default([]).describe('What makes an alert on one device'),
  ...dispatchRuleFileKeys,
  ...ruleTestKeys,
});

export interface RuleFile extends z.output<typeof ruleFileSchema> {
  yaml: YamlFile;
  shipped: boolean;
}

/** The shipped files, then the user's. Throws an InputError with the problems of every file. */
export function readRuleFiles(userPaths: readonly string[]): RuleFile[] {
  const seen = new Set<string>();
  const problems: Problem[] = [];
  const files: RuleFile[] = [];
  for (const [at, path] of [shippedPath('rules'), ...userPaths].entries()) {
    for (const file of filesAt(path, seen, true)) {
      try {
        files.push(parseRuleFile(new YamlFile(file), at === 0));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        problems.push(...error.problems);
      }
    }
  }
  if (problems.length > 0) throw new InputError(problems);
  return files;
}

export function parseRuleFile(yaml: YamlFile, shipped = false): RuleFile {
  return { ...yaml.parse(ruleFileSchema), yaml, shipped };
}

/** A file that is named counts whatever it is called. Hidden entries are an editor's, or a Kubernetes volume's copies. */
function filesAt(path: string, seen: Set<string>, named: boolean): string[] {
  try {
    const isYaml = named || /\.(ya?ml|json)$/i.test(path);
    const isFolder = statSync(path, { throwIfNoEntry: isYaml })?.isDirectory();
    if (!isFolder && !isYaml) return [];
    const real = realpathSync(path);
    if (seen.has(real)) return [];
    seen.add(real);
    if (!isFolder) return [path];
    const names = readdirSync(path).filter((name) => !name.startsWith('.'));
    return names.sort().flatMap((name) => filesAt(join(path, name), seen, false));
  } catch (error) {
    throw fileError(path, error);
  }
}
