import { readdirSync, type Stats, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { errorCode, fileError, InputError, type Problem } from '../../core/problem.ts';
import { shippedPath } from '../../core/shipped.ts';

const MAX_FOLDER_DEPTH = 32;
const MAX_FILES = 100_000;

export const CATALOGUE_FILE = shippedPath('mibs/catalogue.bin');

/** Whose a file is, in order of preference. */
export const ORIGINS = ['user', 'system', 'shipped'] as const;
export type Origin = (typeof ORIGINS)[number];

export interface SourceFile {
  path: string;
  origin: Origin;
  size: number;
  /** Differs after any change to the file. */
  stamp: string;
}

export interface Sources {
  files: SourceFile[];
  /** What could not be listed. */
  problems: Problem[];
}

/** The folders that Net-SNMP reads. MIBDIRS replaces them, or adds to them when it starts with + or -. */
export function netSnmpFolders(mibdirs = process.env.MIBDIRS): string[] {
  const usual = [
    join(homedir(), '.snmp/mibs'),
    '/usr/share/snmp/mibs',
    '/usr/local/share/snmp/mibs',
    '/opt/homebrew/share/snmp/mibs',
    '/var/lib/mibs',
    '/var/lib/snmp/mibs',
  ];
  if (mibdirs === undefined) return usual;
  const listed = mibdirs.replace(/^[+-]/, '').replaceAll('$HOME', homedir()).split(delimiter).filter(Boolean);
  return /^[+-]/.test(mibdirs) ? [...listed, ...usual] : listed;
}

/** Lists each file once, however many paths and links lead to it. Only a user's path has to exist. */
export function listSources(userPaths: readonly string[], systemPaths: readonly string[]): Sources {
  const sources: Sources = { files: [], problems: [] };
  const seen = new Set<string>();

  function visit(path: string, stats: Stats, origin: Origin, depth: number): void {
    const identity = stats.ino === 0 ? path : `${stats.dev}:${stats.ino}`;
    // A user's file that is linked into two vendors' folders is a neighbour in both.
    if (seen.has(stats.isFile() && origin === 'user' ? path : identity)) return;
    seen.add(identity).add(path);
    if (path === CATALOGUE_FILE) return;
    if (stats.isFile()) {
      const stamp = `${identity}:${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}`;
      sources.files.push({ path, origin, size: stats.size, stamp });
    } else if (stats.isDirectory()) {
      if (depth >= MAX_FOLDER_DEPTH) throw new Error(`folders are nested past the limit of ${MAX_FOLDER_DEPTH}`);
      for (const name of readdirSync(path).sort()) {
        if (sources.files.length > MAX_FILES) return;
        if (!isLitter(name)) visitOrReport(join(path, name), origin, depth + 1);
      }
    } else if (depth === 0) {
      throw new Error('this is neither a file nor a folder');
    }
  }

  function visitOrReport(path: string, origin: Origin, depth: number): void {
    try {
      visit(path, statSync(path), origin, depth);
    } catch (error) {
      if (depth === 0 && origin !== 'system') throw fileError(path, error);
      if (depth > 0 || errorCode(error) !== 'ENOENT') sources.problems.push(...fileError(path, error).problems);
    }
    if (depth === 0 && sources.files.length > MAX_FILES) {
      throw new InputError({ file: path, message: `there are more than the limit of ${MAX_FILES} MIB files` });
    }
  }

  visitOrReport(shippedPath('mibs'), 'shipped', 0);
  for (const path of userPaths) visitOrReport(resolve(path), 'user', 0);
  for (const path of systemPaths) visitOrReport(resolve(path), 'system', 0);
  return sources;
}

/** What version control, macOS and Net-SNMP leave beside the modules. */
export function isLitter(name: string): boolean {
  return /^(?:\.(?:git|svn|hg|index|DS_Store)|\._.*|__MACOSX)$/.test(name);
}
