import { Document, isCollection, visit } from 'yaml';
import { formatDuration } from '../../core/duration.ts';
import { SEVERITIES, type Severity } from '../../core/model/severity.ts';
import { didYouMean } from '../../core/nearest.ts';
import { InputError } from '../../core/problem.ts';
import type { MibNode } from '../../mib/node.ts';
import type { Reading } from '../../mib/reading.ts';
import type { MibTree } from '../../mib/tree.ts';
import { healthOf, type Meaning } from '../infer/labels.ts';
import { readingOf } from '../infer/readings.ts';
import { isFaultLevel, levelNamed, severityOfState } from '../infer/severity.ts';
import { wordsOf } from '../infer/words.ts';
import type { RuleSettings } from '../settings.ts';
import { stateMeanings } from './verdict.ts';

type Expiry = Pick<RuleSettings['automatic'], 'expire' | 'expirePaired'>;

/** A rule file that does for a module what automatic alerts do. `isTaken` tells which ids it may not use. */
export function suggestRules(
  mibs: MibTree,
  wanted: string,
  settings: Expiry,
  isTaken: (id: string) => boolean,
): string {
  const module = moduleNamed(mibs, wanted);
  const notifications = [...new Map(mibs.notifications(module).map((node) => [node.name, node])).values()];
  if (notifications.length === 0) throw new InputError(`${module} defines no notifications`);
  const reference = (node: MibNode): string =>
    mibs.find(node.name).some(({ oid }) => oid !== node.oid) ? `${module}::${node.name}` : node.name;
  const used = new Set<string>();
  const rules = notifications
    .filter((node) => !readingOf(mibs, node).ends)
    .map((node) => {
      const reading = readingOf(mibs, node);
      const recoveries = notifications.filter(({ oid }) => reading.endedBy?.includes(oid)).map(reference);
      const clears = [...recoveries, ...goodValues(node, reading).map((where) => ({ trap: reference(node), where }))];
      const stem = wordsOf(node.name).join('-').slice(0, 120);
      let id = stem;
      for (let number = 2; used.has(id) || isTaken(id); number++) id = `${stem}-${number}`;
      used.add(id);
      const faults = severityCases(node, reading);
      const isNote = reading.role === 'note' || reading.role === 'recovery';
      return {
        id,
        description: `${reading.title}: ${reading.why}`,
        raise: reference(node),
        clear: clears.length > 1 ? clears : clears[0],
        key: keyOf(reading),
        severity: faults.length > 0 ? [...faults, reading.severity] : reading.severity,
        about: reading.kind && !isNote ? { kind: reading.kind } : undefined,
        routine: isNote ? routineUnless(faults) : undefined,
        expire: formatDuration(clears.length > 0 ? settings.expirePaired : settings.expire),
      };
    });
  return format(module, rules);
}

function moduleNamed(mibs: MibTree, wanted: string): string {
  const modules = mibs.modules();
  const module =
    modules.find((name) => name === wanted) ?? modules.find((name) => name.toUpperCase() === wanted.toUpperCase());
  if (module) return module;
  throw new InputError(
    `no MIB module "${wanted}" is loaded${didYouMean(wanted, modules) || '; add its file with --mibs'}`,
  );
}

type Where = Record<string, string[] | { matches: string }>;

interface SeverityCase {
  where: Where;
  is: Severity;
}

function keyOf({ key = [], aliases = {} }: Reading): unknown {
  const parts = key.map((name) => {
    const others = Object.keys(aliases).filter((alias) => aliases[alias] === name);
    return others.length > 0 ? { [name]: [name, ...others] } : name;
  });
  return parts.length > 0 ? parts : 'auto';
}

/** An object's values as a rule writes them, each with its label. */
function valuesOf(
  { objects = [] }: MibNode,
  { labels = {} }: Reading,
  name: string | undefined,
): [value: string, label: string][] {
  const node = objects.find((object) => object.name === name)?.node;
  if (!node) return [];
  return node.syntax?.labels
    ? [...node.syntax.labels.values()].map((label) => [label, label])
    : Object.entries(labels[node.name] ?? {});
}

function meaningsFor(node: MibNode, reading: Reading): Map<string, Meaning> {
  return stateMeanings(node.objects?.find(({ name }) => name === reading.state)?.node, reading);
}

const GOOD_TEXT = '(?i)^(ok|up|normal|good|online|success(ful)?|clear(ed)?)$';

/** The values with which a trap ends its own alert. One that speaks for several things gets no clear, which would end them all. */
function goodValues(node: MibNode, reading: Reading): Where[] {
  const { role, state, otherStates = [], level, textKey } = reading;
  const meanings = meaningsFor(node, reading);
  if (role !== 'state' || textKey === 'subject' || [...meanings.values()].some(({ subject }) => subject)) return [];
  const good = valuesOf(node, reading, state).filter(([, label]) => meanings.get(label)?.health === 'good');
  const others = otherStates.map((name) => {
    const sound = valuesOf(node, reading, name).filter(([, label]) => healthOf(label, reading.inverted) !== 'bad');
    return [name, sound.map(([value]) => value)];
  });
  const cleared = valuesOf(node, reading, level).filter(([, label]) => levelNamed(label) === 'cleared');
  return [
    ...(state && meanings.size === 0 ? [{ [state]: { matches: GOOD_TEXT } }] : []),
    ...(state && good.length > 0 ? [{ [state]: good.map(([value]) => value), ...Object.fromEntries(others) }] : []),
    ...(level && cleared.length > 0 ? [{ [level]: cleared.map(([value]) => value) }] : []),
  ];
}

function severityCases(node: MibNode, reading: Reading): SeverityCase[] {
  const meanings = meaningsFor(node, reading);
  const byLevel = (label: string): Severity | undefined => {
    const level = levelNamed(label);
    return isFaultLevel(level) || level === 'info' ? level : undefined;
  };
  const byState = (label: string): Severity | undefined => {
    const health = meanings.get(label)?.health ?? 'neutral';
    return health === 'bad' || (health === 'neutral' && reading.role === 'state')
      ? severityOfState(label, health, reading)
      : undefined;
  };
  const casesOf = (name: string | undefined, rate: typeof byLevel): SeverityCase[] =>
    SEVERITIES.toReversed().flatMap((is) => {
      const values = valuesOf(node, reading, name).filter(([, label]) => rate(label) === is);
      return name && values.length > 0 && is !== reading.severity
        ? { where: { [name]: values.map(([value]) => value) }, is }
        : [];
    });
  return [...casesOf(reading.level, byLevel), ...casesOf(reading.state, byState)];
}

function routineUnless(faults: SeverityCase[]): unknown {
  return faults.length > 0 ? [...faults.map(({ where }) => ({ where, is: false })), { is: true }] : true;
}

function format(module: string, rules: object[]): string {
  const document = new Document({ rules }, { aliasDuplicateObjects: false });
  document.commentBefore = ` The reading of ${module}. Check the pairs, keys and severities before you rely on them.`;
  visit(document, {
    Map(position, rule, parents) {
      if (typeof position === 'number' && parents.length === 4) rule.spaceBefore = position > 0;
    },
    Pair(_, { key, value }) {
      if (isCollection(value) && !['rules', 'severity', 'routine'].includes(String(key))) value.flow = true;
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false }).trimEnd();
}
