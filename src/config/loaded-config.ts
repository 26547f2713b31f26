import { z } from 'zod';
import { commandFields } from '../core/input/command-fields.ts';
import { didYouMean } from '../core/nearest.ts';
import { InputError, type Problem } from '../core/problem.ts';
import { whyNotRunnable } from '../core/run-command.ts';
import { compilePolicy, type DispatchPolicy } from '../dispatch/policy/policy.ts';
import { lossesInWords } from '../mib/losses.ts';
import type { MibTree } from '../mib/tree.ts';
import { compileTargets } from '../network/forward/targets.ts';
import type { Inventory } from '../network/inventory/inventory.ts';
import { loadInventory } from '../network/inventory/load.ts';
import { UNREACHABLE_RULE } from '../network/poll/poll-alerts.ts';
import { type Channels, loadChannels } from '../notify/load-channels.ts';
import { compileRules, type RuleSet } from '../rules/rule-set.ts';
import { type Certificate, readCertificate } from './certificate.ts';
import type { Config } from './config.ts';
import { warningsAboutMatch } from './match-check.ts';
import { type RuleFile, readRuleFiles } from './rule-files.ts';

/** A configuration with all that it names, loaded and checked. A reload replaces the whole of it or nothing. */
export interface LoadedConfig {
  config: Config;
  mibs: MibTree;
  inventory: Inventory;
  ruleFiles: RuleFile[];
  rules: RuleSet;
  channels: Channels;
  policy: DispatchPolicy;
  certificate?: Certificate | undefined;
}

/** Throws an InputError. */
export function compileConfig(
  config: Config,
  mibs: MibTree,
  ruleFiles: RuleFile[] = readRuleFiles(config.rules),
  inventory: Inventory = loadInventory(config),
): LoadedConfig {
  const rules = compileRules(ruleFiles, mibs, config);
  const channels = loadChannels(config);
  const policy = compilePolicy({ config, ruleFiles, rules, inventory, channels: channels.all });
  compileTargets(config, mibs, rules);
  for (const { rule, file } of channels.ruleTemplates) {
    const isOwn = rule === UNREACHABLE_RULE || rule.startsWith('trapline-');
    if (rules.has(rule) || isOwn || policy.aggregates.some(({ id }) => id === rule)) continue;
    throw new InputError({ file, message: `there is no rule "${rule}"${didYouMean(rule, rules.ids)}` });
  }
  return { config, mibs, inventory, ruleFiles, rules, channels, policy, certificate: readCertificate(config) };
}

/** What is allowed, and is most likely a mistake. */
export function warningsAbout(loaded: LoadedConfig): Problem[] {
  const { config, mibs, inventory, rules, policy } = loaded;
  const warnings = [...inventory.notes.warnings, ...rules.warnings, ...policy.warnings];
  for (const key of ['silences', 'tunings'] as const) {
    // The policy has looked at the rules.
    for (const [
      at,
      {
        match: { rule: _, ...match },
      },
    ] of config[key].entries()) {
      warnings.push(...warningsAboutMatch(match, loaded, []).map((text) => config.problem([key, at, 'match'], text)));
    }
  }
  const losses = lossesInWords(mibs);
  if (losses) warnings.push({ message: losses });
  if (config.users.length > 0 && config.communities.some(({ name }) => name === 'public')) {
    const message = 'the well-known community is accepted beside the SNMPv3 users; "communities: []" takes SNMPv3 only';
    warnings.push(config.problem(['communities'], message));
  }
  return [...warnings, ...unrunnableCommands(config)];
}

/** No error, since a configuration is often checked on another host than it runs on. */
function unrunnableCommands(config: Config): Problem[] {
  const all = [
    ...config.forward.map((settings, at) => ({ path: ['forward', at, 'command'], settings })),
    ...Object.entries(config.channels).map(([name, settings]) => ({ path: ['channels', name, 'command'], settings })),
  ];
  return all.flatMap(({ path, settings }) => {
    const command = z.object(commandFields).safeParse(settings).data;
    const why = command && whyNotRunnable({ ...command, folder: config.pathTo('.') });
    return why ? config.problem(path, why) : [];
  });
}
