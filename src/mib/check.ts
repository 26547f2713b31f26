import { resolve, sep } from 'node:path';
import { counted } from '../core/counted.ts';
import { type Compilation, compile, type Progress } from './compile.ts';
import type { MissingModule } from './link/linker.ts';
import type { Module } from './link/model.ts';
import { isNotification } from './smi/model.ts';
import { listSources, netSnmpFolders } from './sources/sources.ts';

export interface MibProblem {
  /** After an error something is missing from the tree; after a warning it was mended or does no harm. */
  level: 'error' | 'warning';
  file: string;
  line?: number | undefined;
  message: string;
  /** Only for a module that is imported from and is not there. */
  missing?: { module: string; importers: string[]; blocked: string[] };
}

export interface MibCheck {
  problems: MibProblem[];
  modules: number;
  notifications: number;
}

export interface CheckOptions {
  /** Loaded for their imports' sake, and not reported on. */
  beside?: readonly string[];
  systemPaths?: readonly string[];
  progress?: Progress;
}

function some(names: string[]): string {
  return names.length <= 6 ? names.join(', ') : `${names.slice(0, 5).join(', ')} and ${names.length - 5} more`;
}

function costOf(blocked: string[], notifications: number, symbols: string[]): string {
  const including = notifications > 0 ? `, with ${counted(notifications, 'notification')}` : '';
  const costs = [
    blocked.length > 0 && `it blocks ${counted(blocked.length, 'definition')}${including} (${some(blocked)})`,
    symbols.length > 0 && `without it ${some(symbols)} cannot be read`,
  ];
  return costs.filter(Boolean).join('; ') || 'it blocks nothing';
}

/** Nothing where the checked modules can do without it. */
function missingProblem(missing: MissingModule, checked: Set<Module>, extracts: Set<string>): MibProblem[] {
  const importLine = ({ imports }: Module): number | undefined =>
    [...imports.values()].find(({ module }) => module === missing.name)?.line;
  const affected = [...missing.importers].filter((module) => checked.has(module));
  const first = affected.find(importLine) ?? affected[0];
  if (!first) return [];
  // A checked module can be blocked by the import of one that is not checked.
  const direct = (importLine(first) ? affected : [...missing.importers]).filter(importLine);
  const importers = [...new Set(direct.map(({ name }) => name))];

  const definitions = missing.blocked.filter(({ module }) => checked.has(module)).map(({ definition }) => definition);
  const notifications = definitions.filter(isNotification);
  const blocked = [...new Set([...notifications, ...definitions])].map(({ name }) => name);
  const symbols = [...missing.symbols].filter((symbol) => affected.some(({ imports }) => imports.has(symbol)));
  const name = extracts.has(missing.name) ? `${missing.name} (only an extract of it is shipped)` : missing.name;
  return [
    {
      level: blocked.length + symbols.length > 0 ? 'error' : 'warning',
      file: first.path,
      line: importLine(first),
      message: `missing module ${name}, imported by ${some(importers)}: ${costOf(blocked, notifications.length, symbols)}`,
      missing: { module: missing.name, importers, blocked },
    },
  ];
}

function isUnder(root: string, path: string): boolean {
  return path === root || path.startsWith(root + sep) || path.startsWith(`${root}/`);
}

function problemsUnder(root: string, { modules, findings }: Compilation): MibProblem[] {
  const problems = findings
    .filter(({ file }) => isUnder(root, file))
    .map(({ level, file, line, message }): MibProblem => ({ level, file, line, message }))
    .sort((first, second) => first.file.localeCompare(second.file) || (first.line ?? 0) - (second.line ?? 0));
  if (modules.some(({ path }) => isUnder(root, path))) return problems;
  // A README among modules is no fault, but a path that yields nothing is.
  if (problems.length === 0) return [{ level: 'error', file: root, message: 'no MIB module here' }];
  return problems.map((problem) => ({ ...problem, level: 'error' }));
}

/** Loads the paths as `serve` would, with no cache, and says what is wrong in them. */
export async function checkMibs(paths: readonly string[], options: CheckOptions = {}): Promise<MibCheck> {
  const { beside = [], systemPaths = netSnmpFolders(), progress } = options;
  const compiled = await compile(listSources([...paths, ...beside], systemPaths), progress);
  const given = [...new Set(paths.map((path) => resolve(path)))];
  const roots = given.filter((path) => !given.some((other) => other !== path && isUnder(other, path)));
  const checked = new Set(compiled.modules.filter(({ path }) => roots.some((root) => isUnder(root, path))));
  const extracts = new Set(compiled.modules.filter(({ origin }) => origin === 'shipped').map(({ name }) => name));
  const missing = compiled.missing.toSorted((first, second) => first.name.localeCompare(second.name));
  const unplaced = new Set(compiled.unplaced.map(({ definition }) => definition));
  const definitions = [...checked].flatMap((module) => module.definitions);
  return {
    problems: [
      ...roots.flatMap((root) => problemsUnder(root, compiled)),
      ...missing.flatMap((module) => missingProblem(module, checked, extracts)),
    ],
    modules: checked.size,
    notifications: definitions.filter((definition) => isNotification(definition) && !unplaced.has(definition)).length,
  };
}
