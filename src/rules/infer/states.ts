import type { MibNode } from '../../mib/node.ts';
import type { Reading } from '../../mib/reading.ts';
import { healthOf, meaningsOf } from './labels.ts';
import { isEarlierValue, objectStems, useOf } from './objects.ts';
import { listedLabels, tellsBothWays } from './prose.ts';
import { levelNamed } from './severity.ts';
import { stemsOf } from './stems.ts';
import { type Tone, toneOf } from './tone.ts';
import { FILLER, isFault, VAGUE } from './vocabulary.ts';
import { hasAny, wordSet, wordsOf } from './words.ts';

// The objects of a notification whose values say whether all is well, and how bad it is if not.

const NOT_A_STATE = wordSet('admin config enable control action request row desired setting capability');
/** These give the state of a whole, of another device or of another time. */
const NO_SIBLING = wordSet('global overall system peer remote last cur current new next adm cfg');
const OF_AN_ALARM = wordSet('alarm alert fault trap notif notification event condition');
const PLAIN_FAULTS = wordSet('alarm alert fail fault error down threshold warning critical major minor problem');

interface Context {
  stems: string[];
  tone: Tone;
  description: string;
  describe(node: MibNode): string;
  /** Whether another trap ends it. */
  paired: boolean;
}

type Found = Pick<Reading, 'state' | 'otherStates' | 'inverted' | 'level' | 'labels'>;

/** Those whose type is known, and that tell how things are now. */
function currentObjects({ objects = [] }: MibNode): MibNode[] {
  return objects.flatMap(({ node }) => (node?.syntax && !isEarlierValue(node.name) ? node : []));
}

export function findStates(notification: MibNode, context: Context): Found {
  const objects = currentObjects(notification);
  const listed = (node: MibNode): Record<string, string> | undefined =>
    node.syntax?.labels || node.syntax?.base === 'OctetString' || !/^(state|level)$/.test(useOf(node))
      ? undefined
      : listedLabels(context.describe(node));
  const labelsOf = (node: MibNode): string[] => [
    ...(node.syntax?.labels?.values() ?? Object.values(listed(node) ?? {})),
  ];
  const level = objects.find(
    (node) =>
      useOf(node) === 'level' &&
      node.syntax?.base !== 'Bits' &&
      (node.syntax?.base === 'OctetString' || labelsOf(node).filter(levelNamed).length > 1),
  );
  const [best] = objects
    .flatMap((node) => (node === level ? [] : (rate(node, labelsOf(node), context) ?? [])))
    .sort((one, other) => other.score - one.score);
  const labels = [best?.node, level].flatMap((node) => {
    const found = node && listed(node);
    return found ? [[node.name, found] as const] : [];
  });
  const others = objects.filter((node) => best && node !== level && isSibling(best.node, node)).map(({ name }) => name);
  return {
    ...(best && { state: best.node.name }),
    ...(others.length > 0 && { otherStates: others }),
    ...(best?.inverted && { inverted: true }),
    ...(level && { level: level.name }),
    ...(labels.length > 0 && { labels: Object.fromEntries(labels) }),
  };
}

/** `link2State` beside `link1State`, or `minorAlarm` beside `majorAlarm`: the same values, and a name with one other word. */
function isSibling(state: MibNode, node: MibNode): boolean {
  const [own, other] = [wordsOf(state.name), wordsOf(node.name)];
  const [place, ...more] = other.flatMap((word, at) => (word === own[at] ? [] : at));
  if (place === undefined || more.length > 0 || own.length !== other.length) return false;
  const word = other[place] ?? '';
  // An outlet's state is on or off, and its status normal or not. An alarm that has cleared may keep its severity.
  if ([word, own[place]].sort().join() === 'state,status')
    return !hasAny(own, OF_AN_ALARM) && Boolean(node.syntax?.labels);
  if (NOT_A_STATE.has(word) || NO_SIBLING.has(word) || (place === own.length - 1 && !/^(\d+|.)$/.test(word)))
    return false;
  const [labels, others] = [state, node].map(({ syntax }) => [...(syntax?.labels?.values() ?? [])]);
  if (!labels || !others || others.length < 2) return false;
  // "Set" means the opposite in `fanOkFlag` and `fanFailedFlag`.
  const isAlike = toneOf(objectStems(state.name)) === toneOf(objectStems(node.name));
  return isAlike && (others.every((one) => labels.includes(one)) || labels.every((one) => others.includes(one)));
}

function rate(
  node: MibNode,
  labels: string[],
  context: Context,
): { node: MibNode; inverted: boolean; score: number } | undefined {
  const own = objectStems(node.name);
  const use = useOf(node);
  const tail = own.filter((stem) => !/^(state|status|flag|value|current|new|type|change|indication)$/.test(stem));
  const isSetting = hasAny(own.slice(-3), NOT_A_STATE) && own.at(-2) !== 'oper';
  if (node.syntax?.base === 'Bits' || (isSetting && !labels.some(isClearing))) return undefined;
  if (node.syntax?.conventions.includes('RowStatus') || node.indexes?.some(({ name }) => name === node.name))
    return undefined;
  const isText = node.syntax?.base === 'OctetString' && use === 'state';
  const topic =
    (/^(active|raise)$/.test(tail.at(-1) ?? '')
      ? tail.at(-2)
      : stemsOf(node.name).at(-1) === 'event'
        ? 'event'
        : tail.at(-1)) ?? '';
  // The "trap value" of a trap about power is the power's, and not an alarm's.
  const ofAlarm =
    /^(alarm|alert|fault)$/.test(topic) ||
    (OF_AN_ALARM.has(topic) &&
      (context.tone === 'bad' || !labels.some((label) => /^((off2|off-?to-?)?on|true)$/i.test(label))));
  const isFlag = labels.length <= 3 && labels.some((label) => /^(true|yes|on)$/i.test(label));
  const ownTone = toneOf(own.slice(-3));
  const meant =
    isFlag && ownTone === 'neutral' && !ofAlarm
      ? toneOfFlag(own, labels.some((label) => /^on$/i.test(label)) ? '' : context.describe(node))
      : ownTone;
  const isOver = meant === 'over' || meant === 'good';
  // In a trap about an attack, the filter that is "activated" is the bad news.
  const isDefence = labels.length === 2 && labels.some((label) => /^activated$/i.test(label)) && context.tone === 'bad';
  const isShut = hasAny(own.slice(-3), KEPT_SHUT) && isPairOf(labels, 'open', 'close');
  const inverted = !isOver && (ofAlarm || isDefence || isShut || meant === 'bad' || labels.some(isClearing));
  // A flag or a switch is a state only where something says which way is up.
  if (isFlag && !inverted && (!isOver || OF_AN_ALARM.has(topic))) return undefined;
  if (use !== 'state' && labels.some((label) => /^enabled?$/i.test(label)) && labels.length <= 3) return undefined;
  const tones = [...meaningsOf(labels, inverted).values()].map(({ health }) => health);
  const isHealth =
    use === 'state' &&
    tones.includes('good') &&
    labels.some((label) => /^(established|operational|full|up|ok|normal|online)$/i.test(label));
  const canClear = labels.filter(isClearing).length > (labels.length <= 6 ? 0 : 2);
  if (!isText && !isHealth && !(tones.includes('good') && (canClear || tones.includes('bad')))) return undefined;
  const isCrossing =
    labels.length <= 3 && ['rise', 'fall'].every((stem) => labels.some((label) => stemsOf(label).includes(stem)));
  const isOwnFlag =
    isFlag && (own.at(-1) === 'clear' || own.slice(-2).some((stem) => isFault(stem) && context.stems.includes(stem)));
  const isAlarmOrNot =
    labels.length <= 3 && labels.some((label) => stemsOf(label).includes('alarm')) && /^(state|other)$/.test(use);
  const isRaiseOrClear =
    canClear ||
    isOwnFlag ||
    (ofAlarm && tellsBothWays(context.description) && isPairOf(labels, 'active', 'inactive')) ||
    (context.stems.includes('change') && use === 'reason' && isPairOf(labels, 'up', 'down')) ||
    (isAlarmOrNot && !context.paired) ||
    ((isCrossing || (isFlag && ofAlarm)) && !context.paired);
  const subject = context.stems.filter(
    (stem) => !FILLER.has(stem) && !VAGUE.has(stem) && !isFault(stem) && !/^\d/.test(stem),
  );
  const shared = subject.filter((stem) => own.includes(stem)).length;
  const isNamed = context.description.includes(node.name);
  const isTopic = own.includes(subject.at(-1) ?? '');
  const isOnlyNews =
    context.tone === 'neutral' &&
    use !== 'reason' &&
    use !== 'thing' &&
    labels.length <= 8 &&
    (shared > 1 || context.stems.includes('change'));
  if (
    use !== 'state' &&
    !isRaiseOrClear &&
    !isOnlyNews &&
    (use === 'reason' ||
      use === 'thing' ||
      use === 'fault' ||
      (labels.length > 12 && !labels.some((label) => /^(good|ok|up|normal)$/i.test(label))) ||
      !(isTopic || ofAlarm || isNamed))
  )
    return undefined;
  // A trap that has a recovery of its own is not ended by the state of something else.
  const isRelated = isTopic || isNamed || subject.slice(1).some((stem) => own.includes(stem));
  if (context.paired && !isRaiseOrClear && !inverted && !isRelated) return undefined;
  if (context.tone === 'bad' && !isRaiseOrClear) {
    // A port that reports a violation, and a card that overheats, are still "up".
    const faults = context.stems.filter((stem) => isFault(stem) && !PLAIN_FAULTS.has(stem));
    const saysSo = faults.every((stem) => own.includes(stem) || labels.some((label) => stemsOf(label).includes(stem)));
    const isOpen =
      context.stems.includes('change') || context.stems.includes('status') || tellsBothWays(context.description);
    if (context.paired || !(ofAlarm || (saysSo && (isTopic || isOpen)) || (isOpen && (isNamed || isTopic))))
      return undefined;
  }
  const score =
    (isRaiseOrClear ? 6 : 0) +
    (use === 'state' ? 3 : 0) +
    (isTopic ? 3 : 0) +
    (isNamed ? 2 : 0) +
    shared +
    (own.includes('oper') ? 1 : 0) -
    (isText ? 2 : 0);
  return { node, inverted, score };
}

/** Whether the values are these two, and at most one more such as `unknown`. */
function isPairOf(labels: readonly string[], ...both: [string, string]): boolean {
  return labels.length <= 3 && both.every((stem) => labels.some((label) => stemsOf(label).join() === stem));
}

/** For a trap that is otherwise harmless: an object that can say it is not, though none of its values says "all is well". */
export function findMishap(notification: MibNode): string | undefined {
  return currentObjects(notification).find((node) => {
    if (!node.syntax?.labels || node.syntax.base === 'Bits') return false;
    if (!/^(state|other)$/.test(useOf(node)) || hasAny(objectStems(node.name).slice(-3), NOT_A_STATE)) return false;
    const bad = [...node.syntax.labels.values()].filter((label) => healthOf(label) === 'bad');
    return bad.length > 0 && bad.every((label) => hasAny(stemsOf(label), MISHAPS));
  })?.name;
}

const MISHAPS = wordSet('fail fault error unsynchronized timeout abort');
const KEPT_SHUT = wordSet('breaker fuse door');
const SWITCHED = wordSet('power supply link oper operational fan outlet vm service sync lock redundancy');

/** What it means that a flag is set, by the name of the thing or by the first sentence about it. */
function toneOfFlag(own: string[], description: string): Tone {
  const [first = ''] = description.split(/\.\s|\b(?:otherwise|else)\b/i);
  const [whenSet = ''] = /\b(?:true|yes)\b.*/i.exec(first)?.[0].split(/\b(?:false)\b/i) ?? [
    first.replace(/\bor not\b/, ''),
  ];
  const told = toneOf(stemsOf(whenSet));
  return told === 'neutral' && hasAny(own.slice(-3), SWITCHED) ? 'good' : told;
}

function isClearing(label: string): boolean {
  const stems = stemsOf(label);
  return (
    stems.length <= 3 &&
    (stems.includes('clear') || /^resolve$|\bno,alarm$|^alarm,(off|normal)$/.test(stems.join())) &&
    !stems.some((stem) => /^(counter|counters|stats|statistics|log|all)$/.test(stem))
  );
}
