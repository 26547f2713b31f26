import { join } from 'node:path';
import type { Config } from '../../config/config.ts';
import { compileConfig, type LoadedConfig, warningsAbout } from '../../config/loaded-config.ts';
import type { Log } from '../../core/log.ts';
import { formatProblem } from '../../core/problem.ts';
import { loadMibs } from '../../mib/load.ts';

/** Loads all that a configuration names, with progress and warnings in the log. Throws an InputError. */
export async function loadForServing(config: Config, moreMibs: string[], log: Log): Promise<LoadedConfig> {
  const mibs = await loadMibs({
    paths: [...config.mibs, ...moreMibs],
    catalogue: config.catalogue,
    cacheFolder: join(config.data, 'cache'),
    progress: (message) => log.info(message),
  });
  const loaded = compileConfig(config, mibs);
  for (const warning of warningsAbout(loaded)) log.warn(formatProblem(warning));
  return loaded;
}
