import { resolve, sep } from 'node:path';
import { compile, type Progress } from './compile.ts';
import type { Finding, Module } from './link/model.ts';
import { listSources, netSnmpFolders } from './sources.ts';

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

function isNotification({ macro }: { macro: string }): boolean {
  return macro === 'notification' || macro === 'trap';
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function some(names: string[]): string {
  return names.length <= 6 ? names.join(', ') : `${names.slice(0, 5).join(', ')} and ${names.length - 5} more`;
}

function describeMissing(
  name: string,
  importers: string[],
  blocked: string[],
  traps: number,
  symbols: string[],
): string {
  const including = traps > 0 ? `, with ${counted(traps, 'notification')}` : '';
  const costs = [
    blocked.length > 0 && `it blocks ${counted(blocked.length, 'definition')}${including} (${some(blocked)})`,
    symbols.length > 0 && `without it ${some(symbols)} cannot be read`,
  ].filter(Boolean);
  return `missing module ${name}, imported by ${some(importers)}: ${costs.join('; ') || 'it blocks nothing'}`;
}

/** Loads the paths as `serve` would, with no cache, and says what is wrong in them. */
export async function checkMibs(paths: readonly string[], options: CheckOptions = {}): Promise<MibCheck> {
  const { beside = [], systemPaths = netSnmpFolders(), progress } = options;
  const compiled = await compile(listSources([...paths, ...beside], systemPaths), progress);
  const roots = paths.map((path) => resolve(path));
  const isChecked = (file: string): boolean =>
    roots.some((root) => file === root || file.startsWith(root + sep) || file.startsWith(`${root}/`));
  const modules = new Set<Module>(compiled.modules.filter(({ path }) => isChecked(path)));

  // A README among modules is no fault, but a path that yields nothing is.
  const empty = roots.filter(
    (root) => !compiled.modules.some(({ path }) => path === root || path.startsWith(root + sep)),
  );
  const levelOf = ({ level, file }: Finding): MibProblem['level'] =>
    empty.some((root) => file.startsWith(root)) ? 'error' : level;
  const problems = compiled.findings
    .filter(({ file }) => isChecked(file))
    .map(
      (finding): MibProblem => ({
        level: levelOf(finding),
        file: finding.file,
        line: finding.line,
        message: finding.message,
      }),
    )
    .sort((first, second) => first.file.localeCompare(second.file) || (first.line ?? 0) - (second.line ?? 0));
  for (const file of empty) {
    if (!problems.some((problem) => problem.file.startsWith(file)))
      problems.push({ level: 'error', file, message: 'no MIB module here' });
  }

  let notifications = [...modules].flatMap(({ definitions }) => definitions).filter(isNotification).length;
  notifications -= compiled.unplaced.filter(
    ({ module, definition }) => modules.has(module) && isNotification(definition),
  ).length;
  for (const missing of compiled.missing.sort((first, second) => first.name.localeCompare(second.name))) {
    const affected = [...missing.importers].filter((module) => modules.has(module));
    const importOf = (module: Module): number | undefined =>
      [...module.imports.values()].find((source) => source.module === missing.name)?.line;
    const first = affected.find(importOf) ?? affected[0];
    if (!first) continue;
    const definitions = missing.blocked.filter(({ module }) => modules.has(module)).map(({ definition }) => definition);
    const traps = definitions.filter(isNotification);
    const blocked = [...traps, ...definitions.filter((other) => !isNotification(other))].map(({ name }) => name);
    const direct = [...missing.importers].filter(importOf);
    const importers = [
      ...new Set(
        (direct.includes(first) ? direct.filter((module) => modules.has(module)) : direct).map(({ name }) => name),
      ),
    ];
    const symbols = [...missing.symbols].filter((symbol) => affected.some(({ imports }) => imports.has(symbol)));
    problems.push({
      level: blocked.length + symbols.length > 0 ? 'error' : 'warning',
      file: first.path,
      line: importOf(first),
      message: describeMissing(missing.name, importers, blocked, traps.length, symbols),
      missing: { module: missing.name, importers, blocked },
    });
  }
  return { problems, modules: modules.size, notifications };
}
