import type { Command } from 'commander';
import { loadConfig } from '../../config/config.ts';
import { compileConfig, warningsAbout } from '../../config/loaded-config.ts';
import { counted } from '../../core/counted.ts';
import { printable } from '../../core/printable.ts';
import { formatProblem, InputError } from '../../core/problem.ts';
import { sharedTarget } from '../../pipeline/redis/target.ts';
import { mibsFor } from '../mibs-for.ts';
import { type MibOptions, withJson, withMibs } from '../options.ts';
import { print, progress } from '../output.ts';

async function check(options: MibOptions): Promise<Record<string, number>> {
  const config = loadConfig(options.config);
  const loaded = compileConfig(config, await mibsFor(config, options));
  if (config.redis) sharedTarget(config.redis, config);
  for (const line of loaded.inventory.notes.columns) progress(printable(line));
  for (const warning of warningsAbout(loaded)) progress(printable(`warning: ${formatProblem(warning)}`));
  const { mibs, rules, inventory, channels } = loaded;
  return {
    modules: mibs.modules().length,
    rules: [...rules.ids].length,
    devices: inventory.entries.length,
    channels: channels.all.length,
  };
}

export function register(command: Command): void {
  withJson(withMibs(command)).action(async (options: MibOptions & { json?: boolean }) => {
    try {
      const found = await check(options);
      const counts = Object.entries(found).map(([what, count]) => counted(count, what.slice(0, -1)));
      await print(options.json ? JSON.stringify({ ok: true, ...found }) : `ok: ${counts.join(', ')}`);
    } catch (error) {
      if (options.json && error instanceof InputError)
        await print(JSON.stringify({ ok: false, problems: error.problems }));
      throw error;
    }
  });
}
