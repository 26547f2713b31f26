import type { MibNode } from '../../mib/node.ts';
import { append } from '../append.ts';
import { keyNamesOf } from './identity.ts';
import {
  ALARMING,
  ENDING,
  EQUIPMENT,
  FILLER,
  INVERTING,
  LEVELS,
  MEASURED,
  NEGATABLE,
  OCCASIONS,
  OPPOSITES,
  POWERED,
  SEVERAL,
  TROUBLE,
} from './vocabulary.ts';
import { wordSet, wordsOf } from './words.ts';

export interface Pair {
  raise: MibNode;
  clear: MibNode;
}

interface Named {
  node: MibNode;
  words: string[];
}

const opposites = OPPOSITES.map(([problem, recovery, subject]) => ({
  problem: wordSet(problem),
  recovery: wordSet(recovery),
  subject,
}));

/**
 * The problems among one module's notifications, each with a recovery that ends it. Their names must differ in just the
 * word that says so, and the recovery must name the same thing. A wrong pair hides a fault, so doubt means no pair.
 */
export function findPairs(notifications: readonly MibNode[]): Pair[] {
  const named = notifications.map((node) => ({ node, words: meaningfulWords(node.name) }));
  const whole = new Map<string, Named[]>();
  const gapped = new Map<string, { node: MibNode; word: string }[]>();
  for (const one of named) {
    append(whole, one.words.join(' '), one);
    for (const [at, word] of one.words.entries()) append(gapped, withGap(one.words, at), { node: one.node, word });
  }
  const pairs: Pair[] = [];
  const exact: Pair[] = [];
  for (const { node, words } of named) {
    for (const [at, word] of words.entries()) {
      const rest = words.toSpliced(at, 1);
      const family = gapped.get(withGap(words, at)) ?? [];
      const isCategory = family.some((one) => LEVELS.has(one.word)) && !rest.some((one) => MEASURED.has(one));
      for (const other of isCategory && word === 'normal' ? [] : family) {
        if (ends(word, other.word, rest, words[at - 1])) pairs.push({ raise: other.node, clear: node });
      }
      for (const other of whole.get(rest.join(' ')) ?? []) {
        if (endsByAdding(word, words, at)) exact.push({ raise: other.node, clear: node });
        if (word === 'not' && NEGATABLE.has(words[at + 1] ?? '')) pairs.push({ raise: node, clear: other.node });
      }
    }
  }
  // With `fooWarningCleared` at hand, `fooCleared` is about something else than `fooWarning`.
  const served = new Set(exact.map(({ raise }) => raise));
  const taken = new Set(exact.map(({ clear }) => clear));
  const all = [...exact, ...pairs.filter(({ raise, clear }) => !served.has(raise) && !taken.has(clear))];
  const recoveries = new Set(all.map(({ clear }) => clear.oid));
  const sure = all.filter((pair) => !recoveries.has(pair.raise.oid) && nameTheSameThing(pair));
  return [...new Map(sure.map((pair) => [`${pair.raise.oid} ${pair.clear.oid}`, pair])).values()];
}

export function soundsLikeRecovery(name: string): boolean {
  const [last = '', before] = meaningfulWords(name).reverse();
  return before !== 'not' && (ENDING.has(last) || /^(up|online|established|success|succeeded|completed?)$/.test(last));
}

function meaningfulWords(name: string): string[] {
  const joined = name.replace(/(On|Off)Line/g, '$1line').replace(/(Un|De|Dis|Re|Ab|In|Non)([A-Z])(?=[a-z]{4})/g, lower);
  return wordsOf(joined).filter((word) => !FILLER.has(word));
}

function lower(_: string, prefix: string, letter: string): string {
  return prefix + letter.toLowerCase();
}

function withGap(words: string[], at: number): string {
  return words.with(at, '*').join(' ');
}

/** Whether `recovery`, in the place of `problem` in an otherwise equal name, ends that problem. */
function ends(recovery: string, problem: string, rest: string[], before = ''): boolean {
  if (before === 'not' || before === 'no') return false;
  const isOccasion = rest.some((word) => OCCASIONS.has(word));
  if (TROUBLE.has(problem) && ENDING.has(recovery))
    return !isOccasion || !/^(ok|okay|normal|restored?)$/.test(recovery);
  return opposites.some((opposite) => {
    if (!opposite.problem.has(problem) || !opposite.recovery.has(recovery)) return false;
    switch (opposite.subject) {
      case 'alarming':
        return ALARMING.has(before) && !isOccasion;
      case 'wanted':
        return !INVERTING.has(before) && !rest.some((word) => ALARMING.has(word) && word !== 'alarm') && !isOccasion;
      case 'powered':
        return POWERED.has(before) && !rest.some((word) => INVERTING.has(word) || TROUBLE.has(word));
      case 'equipment':
        return EQUIPMENT.has(before);
      default:
        return true;
    }
  });
}

/** `fooFailureCleared` ends `fooFailure`, while `fooCountersCleared` and `configRestored` are news of their own. */
function endsByAdding(word: string, words: string[], at: number): boolean {
  if (!ENDING.has(word) || words[at - 1] === 'not') return false;
  const isLast = at === words.length - 1;
  if (isLast && /^(clear|cleared|clr|recov|recovered|resolved|rtn)$/.test(word)) {
    return !/^(log|logs|counter|counters|statistics|stats|table|config|history)$/.test(words[at - 1] ?? '');
  }
  // In `fooRecoveryFailed`, the recovery is what failed.
  return words.slice(0, at).some((one) => TROUBLE.has(one)) && !words.slice(at).some((one) => TROUBLE.has(one));
}

/** A recovery that does not say which fan is well again would end the alert of any fan. */
function nameTheSameThing({ raise, clear }: Pair): boolean {
  const known = keyNamesOf(clear);
  const needed = keyNamesOf(raise);
  if (raise.oid === clear.oid || !needed.every((name) => known.includes(name))) return false;
  if (!needed.every((name) => /serial/i.test(name))) return true;
  // Where only a sentence or a nameless argument says which one, all of them would share one alert.
  if (raise.objects?.some(({ name }) => /(arg|param).*\d$/i.test(name))) return false;
  const hasText = raise.objects?.some(({ node }) => ['OctetString', 'Bits'].includes(node?.syntax?.base ?? ''));
  const isOneOfSeveral = wordsOf(raise.name).some((word) => SEVERAL.has(word));
  return !(hasText && isOneOfSeveral);
}
