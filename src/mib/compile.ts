import { setImmediate as nextTurn } from 'node:timers/promises';
import type { CompiledMibs, LostNotifications } from './compiled/compiled-mibs.ts';
import { Linker, type MissingModule } from './link/linker.ts';
import type { Finding, LinkedDefinition, Module } from './link/model.ts';
import { isNotification } from './smi/model.ts';
import { parseModules } from './smi/parser.ts';
import type { SourceFile, Sources } from './sources/sources.ts';
import { type Content, contentsOf } from './sources/unpack.ts';

/** The longest that a load keeps the event loop, but for a single huge file. */
const TURN_MS = 15;
const PROGRESS_MS = 1000;
/** Files up to this size are all read into one buffer, which spares the allocator and the collector. */
const SCRATCH_BYTES = 4 * 1024 * 1024;

export type Progress = (message: string) => void;

export interface Compilation {
  compiled: CompiledMibs;
  modules: Module[];
  findings: Finding[];
  missing: MissingModule[];
  unplaced: LinkedDefinition[];
}

function readContent(
  content: Content,
  { path: file, origin }: SourceFile,
  modules: Module[],
  findings: Finding[],
): void {
  const { path } = content;
  if ('fault' in content) {
    findings.push({ level: 'error', file: path, origin, message: content.fault });
    return;
  }
  const parsed = parseModules(content.bytes);
  const folders = path.split(/[\\/]/).slice(0, -1);
  for (const module of parsed.modules) modules.push({ ...module, file, path, folders, origin });
  for (const flaw of parsed.flaws) findings.push({ ...flaw, file: path, origin });
  if (parsed.modules.length === 0) {
    const message = 'no MIB module here: there is no line like "NAME DEFINITIONS ::= BEGIN"';
    findings.push({ level: 'warning', file: path, origin, message });
  }
}

/** The costliest cause first. */
function lostNotifications(unplaced: readonly LinkedDefinition[]): LostNotifications[] {
  const counts = new Map<string | undefined, number>();
  for (const { definition, module, blockedBy } of unplaced) {
    if (module.origin === 'user' && isNotification(definition)) counts.set(blockedBy, (counts.get(blockedBy) ?? 0) + 1);
  }
  return Array.from(counts, ([missing, count]) => ({ count, missing })).sort(
    (first, second) => second.count - first.count,
  );
}

/** Yields what it is doing, at each place where it can pause. */
function* steps({ files, problems }: Sources): Generator<string, Compilation> {
  const modules: Module[] = [];
  const findings = problems.map(
    ({ file = '', message }): Finding => ({ level: 'error', file, origin: 'user', message }),
  );
  const scratch = Buffer.allocUnsafeSlow(SCRATCH_BYTES);
  for (const [done, file] of files.entries()) {
    for (const content of contentsOf(file.path, scratch)) {
      readContent(content, file, modules, findings);
      yield `reading MIBs: ${done + 1} of ${files.length} files, ${modules.length} modules`;
    }
  }
  const linker = new Linker(modules, (level, { path, origin }, line, message) => {
    findings.push({ level, file: path, origin, line, message });
  });
  const linking = linker.link();
  const status = `linking ${modules.length} MIB modules`;
  let step = linking.next();
  for (; !step.done; step = linking.next()) yield status;

  const missing = [...linker.missing.values()];
  const losses =
    findings.filter(({ level, origin }) => level === 'error' && origin === 'user').length +
    missing.filter(({ blocked }) => blocked.some(({ module }) => module.origin === 'user')).length;
  const lost = lostNotifications(linker.unplaced);
  return { compiled: { ...step.value, losses, lost }, modules, findings, missing, unplaced: linker.unplaced };
}

/** Reads, parses and links the files, letting other work run every few milliseconds. */
export async function compile(sources: Sources, progress?: Progress): Promise<Compilation> {
  const work = steps(sources);
  let turnStarted = performance.now();
  let lastProgress = turnStarted;
  for (let step = work.next(); ; step = work.next()) {
    if (step.done) return step.value;
    const now = performance.now();
    if (now - turnStarted < TURN_MS) continue;
    if (now - lastProgress >= PROGRESS_MS) {
      progress?.(step.value);
      lastProgress = now;
    }
    await nextTurn();
    turnStarted = performance.now();
  }
}
