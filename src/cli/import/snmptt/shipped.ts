import { loadConfig } from '../../../config/config.ts';
import { readRuleFiles } from '../../../config/rule-files.ts';
import type { MibTree } from '../../../mib/tree.ts';
import { listRules } from '../../../rules/listing.ts';
import { compileRules } from '../../../rules/rule-set.ts';

export interface ShippedRule {
  id: string;
  /** A recovery ends its alerts, which no imported rule can do. */
  paired: boolean;
}

const known = new WeakMap<MibTree, Map<string, ShippedRule>>();

/** The shipped rule that each trap raises, else one that it clears, by the trap's OID. */
export function shippedRulesByTrap(mibs: MibTree): Map<string, ShippedRule> {
  const cached = known.get(mibs);
  if (cached) return cached;
  const byTrap = new Map<string, ShippedRule>();
  const files = readRuleFiles([]);
  const rules = listRules(compileRules(files, mibs, loadConfig(undefined))).filter(({ status }) => status === 'on');
  for (const role of ['raise', 'clear'] as const) {
    for (const rule of rules) {
      const under = files.find(({ path }) => path === rule.file)?.pack?.under;
      const oids = rule[role].flatMap((trap) =>
        /^[\d.]+$/.test(trap) ? trap.replace(/^\./, '') : mibs.find(trap, under).map(({ oid }) => oid),
      );
      for (const oid of oids) if (!byTrap.has(oid)) byTrap.set(oid, { id: rule.id, paired: rule.clear.length > 0 });
    }
  }
  known.set(mibs, byTrap);
  return byTrap;
}
