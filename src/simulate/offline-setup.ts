import { existsSync } from 'node:fs';
import type { Config } from '../config/config.ts';
import { readRuleFiles } from '../config/rule-files.ts';
import { loadConfiguredMibs, type Setup, type SetupOptions } from '../config/setup.ts';
import { compilePolicy } from '../dispatch/policy.ts';
import { loadInventory } from '../inventory/load.ts';
import { loadMibs } from '../mib/load.ts';
import { loadNotifiers } from '../notify/notifiers.ts';
import { compileRules } from '../rules/rule-set.ts';

/** The set-up of `serve`, for a command that must leave no data folder behind. Throws an InputError. */
export async function loadOfflineSetup(config: Config, options: SetupOptions): Promise<Setup> {
  const mibs = existsSync(config.data)
    ? await loadConfiguredMibs(config, options)
    : await loadMibs({ paths: [...config.mibs, ...(options.mibs ?? [])], progress: options.progress });
  return assemble(config, mibs, readRuleFiles(config.rules));
}

export function assemble(config: Config, mibs: Setup['mibs'], ruleFiles: Setup['ruleFiles']): Setup {
  const inventory = loadInventory(config);
  const rules = compileRules(ruleFiles, mibs, config);
  const notifiers = loadNotifiers(config);
  const policy = compilePolicy({ config, ruleFiles, rules, inventory, channels: notifiers.channels });
  return { config, mibs, inventory, ruleFiles, rules, notifiers, policy };
}
