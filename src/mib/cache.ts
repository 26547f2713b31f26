import { createHash, randomUUID } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fromBytes } from './compiled/bytes.ts';
import type { CompiledMibs } from './compiled/compiled-mibs.ts';
import type { Sources } from './sources/sources.ts';

/** Commands with different `--mibs` share a folder, so a few compiled sets are kept. */
const KEPT = 4;

/** Any other build of the loader may read the same files differently, or lay its columns out differently. */
function loaderStamps(): string[] {
  const folder = fileURLToPath(new URL('.', import.meta.url));
  return readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => {
    const { size, ctimeMs } = statSync(join(folder, name));
    return `${name}:${size}:${ctimeMs}`;
  });
}

/** Where a command keeps its cache when it has no data folder. */
export function userCacheFolder(): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'trapline');
}

/** The file for these sources. Its name changes with any of them. */
export function cacheFileFor(folder: string, { files, problems }: Sources): string {
  const key = createHash('sha256').update(JSON.stringify([process.arch, loaderStamps(), files, problems]));
  return join(folder, `mibs-${key.digest('hex').slice(0, 32)}.bin`);
}

/** Undefined where there is none, or it is damaged. */
export async function readCache(file: string): Promise<CompiledMibs | undefined> {
  try {
    return fromBytes(await readFile(file));
  } catch {
    return undefined;
  }
}

async function removeOldest(folder: string): Promise<void> {
  const files = (await readdir(folder))
    .filter((name) => /^mibs-\w{32}\.bin/.test(name))
    .map((name) => join(folder, name));
  const dated = await Promise.all(files.map(async (file) => ({ file, written: (await stat(file)).mtimeMs })));
  dated.sort((first, second) => second.written - first.written);
  for (const { file } of dated.slice(KEPT)) await rm(file, { force: true });
}

/** Where the folder cannot be written, the next start is only slower. */
export async function writeCache(file: string, bytes: Uint8Array): Promise<void> {
  const folder = join(file, '..');
  const draft = `${file}.${randomUUID()}`;
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await writeFile(draft, bytes);
    await rename(draft, file);
    await removeOldest(folder);
  } catch {
    await rm(draft, { force: true }).catch(() => {});
  }
}
