import type { Command } from 'commander';
import { loadConfig } from '../../config/config.ts';
import { compileConfig, warningsAbout } from '../../config/loaded-config.ts';
import { counted } from '../../core/counted.ts';
import { printable } from '../../core/printable.ts';
import { formatProblem, InputError } from '../../core/problem.ts';
import { lostCount } from '../../mib/losses.ts';
import { sharedTarget } from '../../pipeline/redis/target.ts';
import { mibsFor } from '../mibs-for.ts';
import { type MibOptions, withJson, withMibs } from '../options.ts';
import { print, progress } from '../output.ts';

async function check(options: MibOptions): Promise<{ found: Record<string, number>; lost: number }> {
  const config = loadConfig(options.config);
  const loaded = compileConfig(config, await mibsFor(config, options));
  if (config.redis) sharedTarget(config.redis, config);
  for (const line of loaded.inventory.notes.columns) progress(printable(line));
  for (const warning of warningsAbout(loaded)) progress(printable(`warning: ${formatProblem(warning)}`));
  const { mibs, rules, inventory, channels } = loaded;
  const found = {
    modules: mibs.loadedModules().length,
    rules: [...rules.ids].length,
    devices: inventory.entries.length,
    channels: channels.all.length,
  };
  return { found, lost: lostCount(mibs) };
}

export function register(command: Command): void {
  withJson(withMibs(command)).action(async (options: MibOptions & { json?: boolean }) => {
    try {
      const { found, lost } = await check(options);
      const counts = Object.entries(found).map(([what, count]) => counted(count, what.slice(0, -1)));
      const verdict = lost > 0 ? `usable, but ${counted(lost, 'notification')} did not load` : 'ok';
      const json = { ok: true, ...found, notificationsNotLoaded: lost || undefined };
      await print(options.json ? JSON.stringify(json) : `${verdict}: ${counts.join(', ')}`);
    } catch (error) {
      if (options.json && error instanceof InputError)
        await print(JSON.stringify({ ok: false, problems: error.problems }));
      throw error;
    }
  });
}
