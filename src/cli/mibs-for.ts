import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Config } from '../config/config.ts';
import { userCacheFolder } from '../mib/cache.ts';
import { loadMibs } from '../mib/load.ts';
import type { MibTree } from '../mib/tree.ts';
import type { MibOptions } from './options.ts';
import { progress } from './output.ts';

/** The MIBs for a command. It uses the cache in a data folder, but never makes that folder. */
export function mibsFor(config: Config | undefined, options: MibOptions): Promise<MibTree> {
  const cacheFolder =
    config?.file !== undefined && existsSync(config.data) ? join(config.data, 'cache') : userCacheFolder();
  return loadMibs({
    paths: [...(config?.mibs ?? []), ...(options.mibs ?? [])],
    catalogue: config?.catalogue,
    cacheFolder,
    progress,
  });
}
