import type { DispatchedAlert } from '../core/model/notice.ts';
import { didYouMean, nearest } from '../core/nearest.ts';
import { FIELD_NAMES, isField, readerOf, wildcard } from '../dispatch/policy/match.ts';
import type { Match } from '../dispatch/policy/match-schema.ts';
import type { DispatchPolicy } from '../dispatch/policy/policy.ts';
import type { MibTree } from '../mib/tree.ts';
import { canonicalAddress } from '../network/inventory/address.ts';
import { labelName } from '../network/inventory/headings.ts';
import type { Inventory } from '../network/inventory/inventory.ts';
import type { RuleSet } from '../rules/rule-set.ts';

interface Known {
  inventory: Inventory;
  rules: RuleSet;
  policy: DispatchPolicy;
  mibs: MibTree;
}

/** Each costs a search of every name for the nearest. */
const MAX_WARNINGS = 5;

function namesInUse({ inventory, rules }: Known, alerts: DispatchedAlert[]): Set<string> {
  const names = new Set<string>([...FIELD_NAMES, 'incident', 'channel']);
  const add = (values: object | undefined): void => {
    for (const name in values) names.add(name);
  };
  for (const { labels } of inventory.entries) add(labels);
  for (const { spec } of rules.definitions) {
    add(spec.labels);
    for (const part of spec.key ?? []) add(typeof part === 'string' ? { [part]: true } : part);
  }
  for (const { labels, key, varbinds } of alerts) for (const values of [labels, key, varbinds]) add(values);
  return names;
}

/** All that `name` is known to stand for, or undefined where an alert may well bring a new value. */
function valuesOf(name: string, loaded: Known, alerts: DispatchedAlert[]): Set<string> | undefined {
  const { inventory, rules, policy } = loaded;
  const listed =
    name === 'rule'
      ? [...rules.ids, ...policy.aggregates.map(({ id }) => id)]
      : inventory.entries.flatMap((entry) => (name === 'device' ? entry.name : entry.labels[labelName(name)]) ?? []);
  if (name !== 'rule' && name !== 'device' && (isField(name) || listed.length === 0)) return undefined;
  const read = readerOf(name);
  return new Set([...listed, ...alerts.flatMap((alert) => read(alert) ?? [])]);
}

/** Some vendor has an object named by almost any word, so one that is nearly a field's name counts as a typo. */
function mayBeVarbind(name: string, { mibs }: Known): boolean {
  return !nearest(name, FIELD_NAMES) && mibs.find(name).some(({ kind }) => kind === 'scalar' || kind === 'column');
}

function* doubtsAbout(match: Match, loaded: Known, alerts: DispatchedAlert[]): Generator<string> {
  const names = namesInUse(loaded, alerts);
  for (const [name, condition] of Object.entries(match)) {
    if (!names.has(name) && !names.has(labelName(name)) && !mayBeVarbind(name, loaded)) {
      yield `no alert has a field, label, key or varbind named "${name}"${didYouMean(name, names)}`;
      continue;
    }
    const known = valuesOf(name, loaded, alerts);
    if (!known) continue;
    for (const value of Array.isArray(condition) ? condition : (condition.not ?? [])) {
      const fits = wildcard(value.normalize().toLowerCase());
      const isUnlisted =
        name === 'rule'
          ? loaded.rules.has(value) || /^(trapline-|auto:.*\*)/.test(value)
          : name === 'device' && (value === 'trapline' || canonicalAddress(value.replace(/\*/g, '1')) !== null);
      if (value === '' || value === '*' || isUnlisted || [...known].some((one) => fits(one.toLowerCase()))) continue;
      yield `no ${name} is known as "${value}"${didYouMean(value, known)}`;
    }
  }
}

/** What is allowed in a match, since a device may be yet to come, and is most likely a mistake. */
export function warningsAboutMatch(match: Match, loaded: Known, alerts: DispatchedAlert[]): string[] {
  const warnings: string[] = [];
  for (const doubt of doubtsAbout(match, loaded, alerts)) if (warnings.push(doubt) === MAX_WARNINGS) break;
  return warnings;
}
