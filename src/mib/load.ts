import { MEBIBYTE } from '../core/text-file.ts';
import { cacheFileFor, readCache, writeCache } from './cache.ts';
import { Catalogue, shippedCatalogue } from './catalogue/catalogue.ts';
import { compile, type Progress } from './compile.ts';
import { compileApart } from './compile-apart.ts';
import { fromBytes } from './compiled/bytes.ts';
import { CompiledTree } from './query/compiled-tree.ts';
import { listSources, netSnmpFolders } from './sources/sources.ts';
import type { MibTree } from './tree.ts';

/** Less than this is read about as fast as a cache, or as a thread starts. */
const LARGE_SET = MEBIBYTE;

export interface LoadOptions {
  /** The user's files and folders. The shipped modules are always there. */
  paths?: readonly string[];
  /** Read at a lower priority, where they exist. By default Net-SNMP's usual folders, or MIBDIRS. */
  systemPaths?: readonly string[];
  /** False leaves the catalogue out. */
  catalogue?: boolean | undefined;
  /** Made when a large set is first loaded. */
  cacheFolder?: string | undefined;
  /** Told about once a second how a long load is getting on. */
  progress?: Progress | undefined;
}

/** A broken file costs only itself. Throws an InputError where one of `paths` cannot be read at all. */
export async function loadMibs(options: LoadOptions = {}): Promise<MibTree> {
  const { paths = [], systemPaths = netSnmpFolders(), cacheFolder, progress } = options;
  const sources = listSources(paths, systemPaths);
  const catalogue = options.catalogue === false ? new Catalogue() : shippedCatalogue();
  const size = sources.files.reduce((sum, file) => sum + (file.origin === 'shipped' ? 0 : file.size), 0);
  if (size < LARGE_SET) return new CompiledTree((await compile(sources, progress)).compiled, catalogue);

  const cacheFile = cacheFolder === undefined ? undefined : cacheFileFor(cacheFolder, sources);
  const cached = cacheFile === undefined ? undefined : await readCache(cacheFile);
  if (cached) return new CompiledTree(cached, catalogue);
  const bytes = await compileApart(sources, progress);
  if (cacheFile !== undefined) await writeCache(cacheFile, bytes);
  return new CompiledTree(fromBytes(bytes), catalogue);
}
