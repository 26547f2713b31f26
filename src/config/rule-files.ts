import { readdirSync, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { listOf } from '../core/input/fields.ts';
import { YamlFile } from '../core/input/yaml-file.ts';
import { fileError, InputError, type Problem } from '../core/problem.ts';
import { shippedPath } from '../core/shipped.ts';
import { readTextFile } from '../core/text-file.ts';
import { dispatchRuleFileKeys } from '../dispatch/policy/settings.ts';
import { type PackFacts, requiredModules, ruleSchema } from '../rules/schema.ts';
import { openPack, preparePack } from './pack-files.ts';
import { ruleTestKeys } from './test-schema.ts';

export const ruleFileSchema = z.strictObject({
  requires: requiredModules,
  rules: listOf(ruleSchema).default([]).describe('What makes an alert on one device'),
  ...dispatchRuleFileKeys,
  ...ruleTestKeys,
});

type Content = z.output<typeof ruleFileSchema>;

export interface RuleFile extends Content {
  readonly path: string;
  readonly yaml: YamlFile;
  shipped: boolean;
  /** Of a vendor pack. */
  readonly pack?: PackFacts;
}

/** The shipped files' content by their text. Parsing them takes a fifth of the time that a start may take. */
const PREPARED = new URL('shipped-rules.json', import.meta.url);

/** The shipped files, then the user's. Throws an InputError with the problems of every file. */
export function readRuleFiles(userPaths: readonly string[]): RuleFile[] {
  const seen = new Set<string>();
  const problems: Problem[] = [];
  const files: RuleFile[] = [];
  const prepared = readPrepared();
  for (const [at, path] of [shippedPath('rules'), ...userPaths].entries()) {
    for (const file of filesAt(path, seen, true)) {
      try {
        files.push(at === 0 ? readShippedFile(file, prepared) : parseRuleFile(new YamlFile(file)));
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
  return { ...yaml.parse(ruleFileSchema), path: yaml.file, yaml, shipped };
}

/** A step of the build. */
export function prepareShippedRules(): void {
  const files = filesAt(shippedPath('rules'), new Set(), true);
  for (const file of files.filter(isPack)) preparePack(file);
  const standard = files.filter((file) => !isPack(file));
  writeFileSync(
    PREPARED,
    JSON.stringify(standard.map((file) => [readTextFile(file), new YamlFile(file).parse(ruleFileSchema)])),
  );
}

function isPack(file: string): boolean {
  return dirname(file) === join(shippedPath('rules'), 'vendors');
}

function readPrepared(): Map<string, Content> {
  try {
    return new Map(JSON.parse(readFileSync(PREPARED, 'utf8')));
  } catch {
    return new Map();
  }
}

function readShippedFile(file: string, prepared: Map<string, Content>): RuleFile {
  if (isPack(file)) return openPack(file);
  const source = readTextFile(file);
  const content = prepared.get(source);
  if (!content) return parseRuleFile(new YamlFile(file, source), true);
  let yaml: YamlFile | undefined;
  return {
    ...content,
    path: file,
    shipped: true,
    get yaml() {
      yaml ??= new YamlFile(file, source);
      return yaml;
    },
  };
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
