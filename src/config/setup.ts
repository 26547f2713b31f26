import { join } from 'node:path';
import { compilePolicy, type DispatchPolicy } from '../dispatch/policy.ts';
import type { Inventory } from '../inventory/inventory.ts';
import { loadInventory } from '../inventory/load.ts';
import { loadMibs } from '../mib/load.ts';
import type { MibTree } from '../mib/tree.ts';
import { loadNotifiers, type Notifiers } from '../notify/notifiers.ts';
import { compileRules, type RuleSet } from '../rules/rule-set.ts';
import type { Config } from './config.ts';
import { type RuleFile, readRuleFiles } from './rule-files.ts';

/** A configuration with all that it names, loaded and checked. A reload replaces the whole of it or nothing. */
export interface Setup {
  config: Config;
  mibs: MibTree;
  inventory: Inventory;
  ruleFiles: RuleFile[];
  rules: RuleSet;
  notifiers: Notifiers;
  policy: DispatchPolicy;
}

export interface SetupOptions {
  /** Paths beside those in the configuration. */
  mibs?: string[] | undefined;
  /** Told how a long load is getting on. */
  progress?: (message: string) => void;
}

export async function loadConfiguredMibs(config: Config, options: SetupOptions = {}): Promise<MibTree> {
  return loadMibs({
    paths: [...config.mibs, ...(options.mibs ?? [])],
    cacheFolder: join(config.data, 'cache'),
    progress: options.progress,
  });
}

/** Throws an InputError. */
export async function loadSetup(config: Config, options: SetupOptions = {}): Promise<Setup> {
  const inventory = loadInventory(config);
  const mibs = await loadConfiguredMibs(config, options);
  const ruleFiles = readRuleFiles(config.rules);
  const rules = compileRules(ruleFiles, mibs, config);
  const notifiers = loadNotifiers(config);
  const policy = compilePolicy({ config, ruleFiles, rules, inventory, channels: notifiers.channels });
  return { config, mibs, inventory, ruleFiles, rules, notifiers, policy };
}
