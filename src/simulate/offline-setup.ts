import type { Config } from '../config/config.ts';
import { type RuleFile, readRuleFiles } from '../config/rule-files.ts';
import type { Setup } from '../config/setup.ts';
import { compilePolicy } from '../dispatch/policy.ts';
import { loadInventory } from '../inventory/load.ts';
import type { MibTree } from '../mib/tree.ts';
import { loadNotifiers } from '../notify/notifiers.ts';
import { compileRules } from '../rules/rule-set.ts';

/** The set-up of `serve`, on MIBs that were loaded without making a data folder. Throws an InputError. */
export function offlineSetup(
  config: Config,
  mibs: MibTree,
  ruleFiles: RuleFile[] = readRuleFiles(config.rules),
): Setup {
  const inventory = loadInventory(config);
  const rules = compileRules(ruleFiles, mibs, config);
  const notifiers = loadNotifiers(config);
  const policy = compilePolicy({ config, ruleFiles, rules, inventory, channels: notifiers.channels });
  return { config, mibs, inventory, ruleFiles, rules, notifiers, policy };
}
