import type { MibNode } from '../../mib/node.ts';
import type { Reading } from '../../mib/reading.ts';
import { healthOf } from './labels.ts';
import { isLogIndex, isNamingNoun, objectStems, useOf } from './objects.ts';
import { ENDING, isFault, OPPOSITES, THINGS } from './vocabulary.ts';
import { wordSet } from './words.ts';

// The thing that a trap is about: the table rows that its varbinds belong to, else the varbinds that name something.

export interface Identity {
  /** The indexes of its table that stay the same from one report to the next. */
  indexes: NonNullable<MibNode['indexes']>;
  /** Whether its instance numbers occurrences, as in a log table. */
  logged: boolean;
  /** Whether its value names something. */
  names: boolean;
}

const identities = new WeakMap<MibNode, Identity>();

export function identityOf(node: MibNode): Identity {
  let identity = identities.get(node);
  if (!identity) {
    const all = node.indexes ?? [];
    const indexes = all.filter((index) => !isLogIndex(index.name, index.node));
    const use = useOf(node);
    const isLogRow = all.some(({ name }) => name === node.name && !indexes.some((index) => index.name === name));
    identity = {
      indexes,
      logged: indexes.length < all.length,
      names: !isLogRow && (use === 'thing' || use === 'fault'),
    };
    identities.set(node, identity);
  }
  return identity;
}

/** The names in a notification's key, as far as its definition tells. `nouns` say what its nameless arguments are. */
export function keyNamesOf(notification: MibNode, nouns: Reading['nouns'] = {}): string[] {
  const names = (notification.objects ?? []).flatMap(({ name, node }) => {
    // An object that no loaded module defines is known only by its name.
    if (!node) return useOf({ oid: '', name, module: '', kind: 'scalar' }) === 'thing' ? [name] : [];
    if (Object.hasOwn(nouns, node.name)) return isNamingNoun(nouns[node.name] ?? '') ? [node.name] : [];
    const { indexes, logged, names } = identityOf(node);
    const row = indexes.map(({ name }) => name);
    if (useOf(node) === 'variety' && (logged || row.length === 0) && !tellsHealth(node)) return [...row, node.name];
    const isOwnPart = logged || row.length === 0 || useOf(node) === 'fault' || isPointer(node);
    return names && isOwnPart ? [...row, node.name] : row;
  });
  return [...new Set(names)];
}

function tellsHealth({ syntax }: MibNode): boolean {
  return [...(syntax?.labels?.values() ?? [])].some((label) => healthOf(label) === 'good');
}

/** A column of a table of alarms, whose rows are used again for other things. */
function isPointer({ indexes = [] }: MibNode): boolean {
  return indexes.length === 1 && /^(alarm|fault)$/.test(objectStems(indexes[0]?.name ?? '').at(-2) ?? '');
}

const ALERT_ID = /alert(id|identifier)$/i;

export interface Keyed {
  node: MibNode;
  key: string[];
  nouns: Reading['nouns'];
}

export type SharedKey = Pick<Reading, 'aliases' | 'unshared'> & { key: string[] };

/**
 * The key that a problem and its recoveries can all give. Null where one of them leaves out which fan, port or peer is
 * meant, and so would end the alert of any.
 */
export function sharedKey(problem: Keyed, recoveries: readonly Keyed[]): SharedKey | null {
  const aliases: Record<string, string> = {};
  let key = problem.key;
  for (const recovery of recoveries) {
    const given = new Set([...recovery.key, ...carriedBy(recovery.node)]);
    const spare = recovery.key.filter((name) => !problem.key.includes(name));
    for (const name of key.filter((one) => !given.has(one))) {
      const twin = spare.find((other) => meaningOf(other, recovery) === meaningOf(name, problem));
      if (twin) aliases[twin] = name;
      if (twin) given.add(name);
    }
    const kept = key.filter((name) => given.has(name));
    const named = kept.map((name) => thingOf(name, problem));
    const isNeeded = (name: string): boolean => {
      const thing = thingOf(name, problem);
      // The process that uses the most is a detail of a busy CPU, and not what is busy.
      if (stemsFor(name, problem).includes('process') && !/proc/i.test(problem.node.name)) return false;
      if (isIndexOf(problem.node, name))
        return !kept.some((one) => isIndexOf(problem.node, one)) || (thing !== undefined && !named.includes(thing));
      return thing !== undefined && !named.includes(thing) && (!named.some(Boolean) || isNumbering(name, problem));
    };
    if (key.some((name) => !given.has(name) && isNeeded(name))) return null;
    key = kept;
  }
  const all = [problem, ...recoveries].map(({ node }) => node);
  // A recovery that names nothing but an alert means that one, and not every other.
  if (key.length === 0) key = carriedBy(problem.node).filter((name) => ALERT_ID.test(name) && isInAll(all, name));
  const columns = all.flatMap(({ objects = [] }) =>
    objects.filter(({ node }) => node?.indexes && identityOf(node).names),
  );
  const unshared = [...new Set(columns.map(({ name }) => name))].filter(
    (name) => !key.includes(name) && !isInAll(all, name),
  );
  return { key, ...(Object.keys(aliases).length > 0 && { aliases }), ...(unshared.length > 0 && { unshared }) };
}

function carriedBy({ objects = [] }: MibNode): string[] {
  return objects.map(({ name }) => name);
}

function isInAll(notifications: MibNode[], name: string): boolean {
  return notifications.every((node) => carriedBy(node).includes(name));
}

function isIndexOf({ objects = [] }: MibNode, name: string): boolean {
  return objects.some(({ node }) => node?.indexes?.some((index) => index.name === name));
}

function stemsFor(name: string, { nouns }: Keyed): string[] {
  return nouns?.[name]?.split(' ') ?? objectStems(name);
}

function isNumbering(name: string, keyed: Keyed): boolean {
  return !/^(name|descr|description|desc|label|location|address|addr|ip|mac|serial|path)$/.test(
    stemsFor(name, keyed).at(-1) ?? '',
  );
}

function thingOf(name: string, keyed: Keyed): string | undefined {
  const stems = stemsFor(name, keyed).slice(-3);
  return stems.includes('serial') || /^(type|kind|class|category|direction|cause)$/.test(stems.at(-1) ?? '')
    ? undefined
    : stems.findLast((stem) => THINGS.has(stem) && !/^(device|host|process)$/.test(stem));
}

/** These say which table or which trap an object belongs to, and not what it names. */
const ASIDES = wordSet('raise set on off info config conf status current history event entry suspect');

/** `fooUnavailableServer` and `fooAvailableServer` are the same server. */
function meaningOf(name: string, keyed: Keyed): string {
  return stemsFor(name, keyed)
    .filter((stem) => !isFault(stem) && !ENDING.has(stem) && !OPPOSITES.has(stem) && !ASIDES.has(stem))
    .join(' ');
}
