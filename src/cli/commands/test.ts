import { relative, resolve, sep } from 'node:path';
import type { Command } from 'commander';
import { loadConfig, loadConfigFor, PROCESSING } from '../../config/config.ts';
import { compileConfig, type LoadedConfig } from '../../config/loaded-config.ts';
import type { RuleFile } from '../../config/rule-files.ts';
import { paint } from '../../core/colour.ts';
import { printable } from '../../core/printable.ts';
import { runTests, type TestResult } from '../../pipeline/simulate/rule-test.ts';
import { mibsFor } from '../mibs-for.ts';
import { type MibOptions, withJson, withMibs } from '../options.ts';
import { print, progress } from '../output.ts';

interface TestOptions extends MibOptions {
  json?: boolean;
  shipped?: boolean;
}

export function register(command: Command): void {
  withJson(withMibs(command))
    .argument('[paths...]', 'rule files or folders to load beside the configured ones; only their tests run')
    .option('--shipped', 'run the tests of the shipped rules too, as happens when you have no tests of your own')
    .action(test);
}

async function test(paths: string[], options: TestOptions): Promise<void> {
  const config = loadConfigFor(options.config, PROCESSING);
  const named = paths.map((path) => resolve(path));
  const loaded = compileConfig({ ...config, rules: [...config.rules, ...named] }, await mibsFor(config, options));
  const isNamed = (file: RuleFile): boolean => named.some((path) => (file.path + sep).startsWith(path + sep));
  const own = loaded.ruleFiles.filter((file) => !file.shipped && (named.length === 0 || isNamed(file)));
  const results = own.flatMap((file) => runTests(loaded, file));
  const allShipped = options.shipped || (results.length === 0 && named.length === 0);
  if (results.length === 0 && own.length > 0) progress('Your rule files have no tests.');
  results.push(...runShipped(loaded, (file) => allShipped || isNamed(file)));

  for (const result of results) await print(options.json ? JSON.stringify(result) : describe(result));
  const totals = (['passed', 'failed', 'skipped'] as const).map(
    (wanted) => `${results.filter(({ status }) => status === wanted).length} ${wanted}`,
  );
  if (options.json) progress(totals.join(', '));
  else await print(totals.join(', '));
  if (results.some(({ status }) => status === 'failed')) process.exitCode = 1;
}

/** Shipped tests describe the rules as they ship, so they run without the user's rules, routes and inventory. */
function runShipped({ mibs, ruleFiles }: LoadedConfig, wanted: (file: RuleFile) => boolean): TestResult[] {
  const shipped = ruleFiles.filter((file) => file.shipped);
  if (!shipped.some(wanted)) return [];
  const loaded = compileConfig(loadConfig(undefined), mibs, shipped);
  return shipped.filter(wanted).flatMap((file) => runTests(loaded, file));
}

function describe({ file, name, status, reasons }: TestResult): string {
  const near = relative('.', file);
  const path = near.startsWith('..') ? file : near;
  const mark = { passed: paint('green', 'ok  '), failed: paint('red', 'FAIL'), skipped: paint('yellow', 'skip') };
  const lines = reasons.map(({ line, message }) => `     ${printable(`${path}:${line}: ${message}`)}`);
  return [`${mark[status]} ${printable(`${path}: ${name}`)}`, ...lines].join('\n');
}
