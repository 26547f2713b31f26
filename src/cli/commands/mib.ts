import type { Command } from 'commander';
import type { Config } from '../../config/config.ts';
import { paint } from '../../core/colour.ts';
import { counted } from '../../core/counted.ts';
import { didYouMean } from '../../core/nearest.ts';
import { printable } from '../../core/printable.ts';
import { formatProblem, InputError } from '../../core/problem.ts';
import { checkMibs } from '../../mib/check.ts';
import { lossesInWords } from '../../mib/losses.ts';
import type { MibNode } from '../../mib/node.ts';
import { distinct } from '../../mib/query/browse.ts';
import { lookUp } from '../../mib/query/look-up.ts';
import { type NodeJson, nodeJson } from '../../mib/query/node-json.ts';
import type { MibTree } from '../../mib/tree.ts';
import { mibsFor } from '../mibs-for.ts';
import { countArgument, type MibOptions, withJson, withMibs } from '../options.ts';
import { print, progress } from '../output.ts';

interface Options extends MibOptions {
  json?: boolean;
}

/** The configuration's schema takes longer to import than cached MIBs take to load, so it waits until it is needed. */
async function configOf({ config }: Options): Promise<Config | undefined> {
  return config === undefined ? undefined : (await import('../../config/config.ts')).loadConfigFor(config, ['mibs']);
}

async function treeOf(options: Options): Promise<MibTree> {
  const mibs = await mibsFor(await configOf(options), options);
  const losses = lossesInWords(mibs);
  if (losses) progress(printable(losses));
  return mibs;
}

async function printAll(lines: string[]): Promise<void> {
  if (lines.length > 0) await print(lines.join('\n'));
}

function briefJson({ oid, name, module, kind }: MibNode): object {
  return { oid, name, module, kind };
}

function nodeLine({ oid, name, module }: MibNode, note: string): string {
  return `${oid}  ${paint('bold', `${module}::${name}`)}  ${paint('dim', note)}`.trimEnd();
}

async function notifications(options: Options & { module?: string }): Promise<void> {
  const mibs = await treeOf(options);
  const module = options.module && mibs.modules().find((name) => name.toLowerCase() === options.module?.toLowerCase());
  if (options.module !== undefined && !module) {
    throw new InputError(`no module ${options.module} is loaded${didYouMean(options.module, mibs.modules())}`);
  }
  await printAll(
    mibs.notifications(module).map((node) => {
      const objects = node.objects?.map(({ name }) => name) ?? [];
      const { oid, name, module } = node;
      return options.json ? JSON.stringify({ oid, name, module, objects }) : nodeLine(node, objects.join(', '));
    }),
  );
}

function nodeText(node: NodeJson, rest: string, reading: string[][]): string {
  const labels = node.labels && Object.entries(node.labels).map(([number, label]) => `${label}(${number})`);
  const annotations = Object.entries(node.annotations ?? {}).map(([name, value]) => [`#${name}`, String(value)]);
  const isObject = node.kind === 'scalar' || node.kind === 'column';
  const fields = [
    ['OID', node.oid],
    [isObject ? 'instance' : 'not known', rest && (isObject ? rest : `${node.name}.${rest}: no loaded MIB defines it`)],
    ['kind', node.kind],
    ['type', node.type === node.base ? node.type : `${node.type} (${node.base})`],
    ['values', labels?.join(', ')],
    ['hint', node.hint],
    ['units', node.units],
    ['index', node.indexes?.join(', ')],
    ['objects', node.objects?.join(', ')],
    ...annotations,
    ...reading,
    ['from', node.line === 0 ? 'the shipped catalogue' : `${node.file}:${node.line}`],
  ];
  const lines = fields.flatMap(([name = '', value]) => (value ? [`  ${name.padEnd(11)}${printable(value)}`] : []));
  const paragraphs = node.description?.split('\n\n').map(printable) ?? [];
  const wrapped = paragraphs.map((paragraph) => `\n  ${paragraph.replace(/(?=.{101})(.{1,100}) /g, '$1\n  ')}`);
  return [paint('bold', `${node.module}::${node.name}`), ...lines, ...wrapped].join('\n');
}

async function show(reference: string, options: Options): Promise<void> {
  const mibs = await treeOf(options);
  const { nodes, rest } = lookUp(mibs, reference);
  const { explainReading, readingOf } = await import('../../rules/infer/readings.ts');
  const shown = nodes.map((node) => {
    const isTrap = node.kind === 'notification';
    const json = nodeJson(node, mibs);
    if (!options.json) return nodeText(json, rest, isTrap ? explainReading(mibs, node) : []);
    return JSON.stringify({ ...json, reading: isTrap ? readingOf(mibs, node) : undefined, rest: rest || undefined });
  });
  if (options.json) await printAll(shown);
  else await print(shown.join('\n\n'));
}

async function search(words: string[], options: Options & { limit: number; descriptions?: boolean }): Promise<void> {
  const mibs = await treeOf(options);
  const query = words.join(' ');
  const named = mibs.search(query, options.limit + 1);
  const loaded = named.filter((node) => !mibs.sourceOf(node).catalogued);
  const described =
    loaded.length === 0 || options.descriptions ? mibs.searchDescriptions(query, options.limit + 1) : [];
  const found = distinct([...loaded, ...described, ...named]);
  if (found.length === 0) throw new InputError(`no name or description in the loaded MIBs matches "${query}"`);
  const shown = found.slice(0, options.limit);
  await printAll(shown.map((node) => (options.json ? JSON.stringify(briefJson(node)) : nodeLine(node, node.kind))));
  if (found.length > shown.length) progress(`these are the first ${shown.length}; --limit shows more`);
}

async function tree(reference: string | undefined, options: Options & { depth?: number }): Promise<void> {
  const mibs = await treeOf(options);
  const found = reference === undefined ? undefined : lookUp(mibs, reference);
  const roots = found ? found.nodes.map(({ oid }) => (found.rest === '' ? oid : `${oid}.${found.rest}`)) : [''];
  const branches = [...new Set(roots)].flatMap((root) => mibs.subtree(root, options.depth));
  if (branches.length === 0) throw new InputError(`no loaded MIB defines anything under ${reference}`);
  const top = branches[0]?.depth ?? 0;
  await printAll(
    branches.map(({ node, depth }) => {
      if (options.json) return JSON.stringify({ ...briefJson(node), depth });
      const type = node.syntax?.conventions[0] ?? node.syntax?.base ?? (node.kind === 'node' ? '' : node.kind);
      return `${'  '.repeat(depth - top)}${node.name}  ${paint('dim', `${node.oid}  ${type}`.trimEnd())}`;
    }),
  );
}

async function check(paths: string[], options: Options, command: Command): Promise<void> {
  const configured = [...((await configOf(options))?.mibs ?? []), ...(options.mibs ?? [])];
  if (paths.length + configured.length === 0)
    command.error('error: name a file or folder, or a configuration that has `mibs`');
  const { problems, modules, notifications } = await (paths.length > 0
    ? checkMibs(paths, { beside: configured, progress })
    : checkMibs(configured, { progress }));
  await printAll(
    problems.map((problem) => {
      if (options.json) return JSON.stringify(problem);
      const line = printable(formatProblem({ ...problem, message: `${problem.level}: ${problem.message}` }));
      return problem.level === 'error' ? paint('red', line) : line;
    }),
  );
  const errors = problems.filter(({ level }) => level === 'error').length;
  const loaded = `${counted(modules, 'module')} with ${counted(notifications, 'notification')}`;
  const summary = `${loaded}; ${counted(errors, 'error')}, ${counted(problems.length - errors, 'warning')}`;
  if (options.json) progress(summary);
  else await print(summary);
  if (errors > 0) process.exitCode = 1;
}

export function register(command: Command): void {
  const subcommand = (usage: string, description: string): Command =>
    withJson(withMibs(command.command(usage).description(description)));
  subcommand('notifications', 'list every notification that is known, under each of its names')
    .option('--module <name>', 'only those of this module')
    .action(notifications);
  subcommand('show <name-or-oid>', 'show a definition: its OID, type, values, index and description').action(show);
  subcommand('search <words...>', 'find definitions by parts of their names, else by their descriptions')
    .option('--descriptions', 'search descriptions even where names match')
    .option('--limit <count>', 'the most to print', countArgument, 200)
    .action(search);
  subcommand('tree [name-or-oid]', 'print the tree under a node')
    .option('--depth <levels>', 'how far down to go', countArgument)
    .action(tree);
  subcommand('check [paths...]', 'list what is wrong in MIB files, and the modules that they miss').action(check);
}
