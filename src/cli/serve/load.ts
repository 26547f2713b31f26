import { join } from 'node:path';
import type { Config } from '../../config/config.ts';
import { loadSetup, type Setup, warningsAbout } from '../../config/setup.ts';
import type { Log } from '../../core/log.ts';
import { formatProblem } from '../../core/problem.ts';
import { loadMibs } from '../../mib/load.ts';

/** Loads all that a configuration names, with progress and warnings in the log. Throws an InputError. */
export async function loadForServing(config: Config, moreMibs: string[], log: Log): Promise<Setup> {
  const mibs = await loadMibs({
    paths: [...config.mibs, ...moreMibs],
    cacheFolder: join(config.data, 'cache'),
    progress: (message) => log.info(message),
  });
  const setup = loadSetup(config, mibs);
  for (const warning of warningsAbout(setup)) log.warn(formatProblem(warning));
  return setup;
}
