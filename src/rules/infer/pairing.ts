import type { MibNode } from '../../mib/node.ts';
import { append } from '../append.ts';
import type { Tone } from './tone.ts';
import {
  ATTEMPTS,
  ENDING,
  EQUIPMENT,
  FILLER,
  isFault,
  OPPOSITES,
  QUANTITIES,
  STARTING,
  STOPPING,
  SWITCHES,
  THINGS,
  VAGUE,
} from './vocabulary.ts';
import { hasAny, wordSet } from './words.ts';

/** A notification, with one wording of what it reports: its name, or the start of its description. */
export interface Candidate {
  node: MibNode;
  stems: string[];
  tone: Tone;
}

export interface Pair {
  raise: MibNode;
  clear: MibNode;
}

interface Parsed extends Candidate {
  /** What it is about. */
  subject: string[];
  /** Which fault, where it says more than that there is one. */
  faults: string[];
}

const TURNING = wordSet('no not non back complete within in normal');
const SWITCH_WORDS = new Set([...SWITCHES].flatMap(([leaving, back]) => [leaving, ...back]));
/** Faults whose end is another event than the part's return to health. */
const ABSENCES = wordSet('remove missing absent');
const LEVELS = wordSet('warning critical fatal major minor informational information');
/** What is as it should be while it is on. */
const WANTED = wordSet(`
  ${[...THINGS].join(' ')} redundancy link oper operational vm system protection sync clock pll signal feature app`);
/** Where more is not better, "down" is no fault. */
const UNWANTED = wordSet('speed rate count level value temperature shift ramp step scale slow cool wake look');
/** No module has more alike than this; past it, comparing each with each would take too long. */
const MAX_ALIKE = 200;

function parse(candidate: Candidate): Parsed {
  const words = candidate.stems.filter((stem) => !FILLER.has(stem) && !VAGUE.has(stem));
  const isSubject = (stem: string): boolean =>
    !isFault(stem) && ![ENDING, STOPPING, STARTING, OPPOSITES, TURNING, SWITCH_WORDS].some((set) => set.has(stem));
  const faults = words.filter((stem) => isFault(stem) && !(stem === 'remove' && candidate.tone === 'over'));
  return { ...candidate, subject: [...new Set(words.filter(isSubject))], faults: [...new Set(faults)] };
}

/**
 * The problems among one module's notifications, each with the recoveries that end it. Both must be about the same
 * subject, and only the recoveries that fit a problem best count.
 */
export function findPairs(candidates: readonly Candidate[]): Pair[] {
  const bySubject = new Map<string, Parsed[]>();
  for (const one of candidates.map(parse)) {
    // Numbers keep their order: sensor 1 of unit 2 is not sensor 2 of unit 1.
    const numbers = one.stems.filter((stem) => /^\d/.test(stem));
    append(bySubject, `${one.subject.toSorted().join(' ')} ${numbers.join(' ')}`, one);
  }
  return [...bySubject.values()].filter(({ length }) => length > 1 && length <= MAX_ALIKE).flatMap(pairAlike);
}

const EXACT = 3;
const OPPOSITE = 2;
const GENERAL = 1;

function pairAlike(alike: Parsed[]): Pair[] {
  const fits = alike.flatMap((raise) =>
    alike.flatMap((clear) => {
      const fit = raise === clear ? 0 : fitOf(raise, clear, alike);
      return fit > 0 ? [{ raise, clear, fit }] : [];
    }),
  );
  const best = fits.filter(
    ({ raise, clear, fit }) =>
      !fits.some((other) => other.fit > fit && other.raise === raise) &&
      // With `fooWarning` and `foo` at hand, `fooCleared` is about `foo`.
      !(
        fit < EXACT &&
        clear.stems.includes('clear') &&
        fits.some((other) => other.clear === clear && other.fit === EXACT)
      ),
  );
  return best
    .filter(({ raise }) => !best.some(({ clear }) => clear === raise))
    .map(({ raise, clear }) => ({ raise: raise.node, clear: clear.node }));
}

function fitOf(raise: Parsed, clear: Parsed, alike: Parsed[]): number {
  if (raise.tone === 'over') return 0;
  const own = raise.stems.filter((stem) => !clear.stems.includes(stem));
  const other = clear.stems.filter((stem) => !raise.stems.includes(stem));
  const isAttempt = hasAny(raise.subject.slice(-2), ATTEMPTS);
  const sameFaults =
    raise.faults.length === clear.faults.length && clear.faults.every((one) => raise.faults.includes(one));
  const fewerFaults = clear.faults.every((one) => raise.faults.includes(one));
  if (clear.tone === 'over') {
    if (isAttempt && !hasAny(other, UNDOING)) return 0;
    // `fooOk` ends `fooNotOk`, and `fooCleared` ends `foo`, but `configRestored` does not end `config`.
    if (raise.tone !== 'bad') return sameFaults && !hasAny(own, SETTLED) && hasAny(other, UNDOING) ? EXACT : 0;
    if (sameFaults && switchesAgree(raise, clear)) return EXACT;
    if (
      !fewerFaults ||
      (clear.faults.length > 0 &&
        !clear.faults.some((one) => !LEVELS.has(one)) &&
        raise.faults.some((one) => LEVELS.has(one) && !clear.faults.includes(one)))
    )
      return 0;
    // Many modules have one trap for each level and category of event, where "normal" is just another event.
    const isCategory =
      alike.some(({ stems }) => hasAny(stems, LEVELS)) &&
      !hasAny(raise.subject, QUANTITIES) &&
      !hasAny(raise.subject, SENSED);
    if (isCategory && other.includes('normal') && !other.includes('return')) return 0;
    return hasAny(raise.faults, ABSENCES) && !hasAny(other, RETURNING) ? 0 : GENERAL;
  }
  if (raise.tone === 'bad' && sameFaults && clear.tone !== 'bad' && own.some((one) => /^(no|not|non)$/.test(one)))
    return EXACT;
  if (isAttempt && !/^(up|online|available|reachable)$/.test(other.at(-1) ?? '')) return 0;
  if (
    clear.tone === 'good' &&
    raise.tone === 'bad' &&
    fewerFaults &&
    !hasAny(raise.subject.slice(-1), UNWANTED_FOR(other))
  ) {
    if (other.some((good) => hasAny(own, OPPOSITES.get(good) ?? NONE))) return OPPOSITE;
  }
  const isAlarm = raise.faults.length + Number(hasAny(raise.stems, ALARMS)) > 0 && raise.subject.at(-1) !== 'power';
  if (raise.tone === 'bad' && sameFaults && isAlarm && isOnAndOff(own, other)) return EXACT;
  if (
    raise.tone === 'neutral' &&
    sameFaults &&
    hasAny(own, BEGINNING) &&
    hasAny(other, FINISHING) &&
    !hasAny(raise.subject.slice(-1), WANTED)
  )
    return OPPOSITE;
  return isSwitchedBack(raise, clear, own, other) ? OPPOSITE : 0;
}

const NONE = wordSet('');
const ALARMS = wordSet('alarm alert');
const UNDOING = wordSet('clear resolve recover resume abate return off end no not');
const SETTLED = wordSet('insert up enable success complete start stop');
const RETURNING = wordSet('clear restore recover return resume resolve');
const BEGINNING = wordSet('start enter');
const FINISHING = wordSet('end exit complete stop');
const SENSED = wordSet('probe sensor fan cooling supply battery amperage redundancy');
const UNWANTED_FOR = (good: string[]): ReadonlySet<string> => (good.includes('up') ? UNWANTED : NONE);

/** `doorOpenCleared` is not about `doorClosed`. */
function switchesAgree(raise: Parsed, clear: Parsed): boolean {
  const said = clear.stems.filter((stem) => /^(open|close|lock|unlock|enable|disable)$/.test(stem));
  return said.every((stem) => raise.stems.includes(stem));
}

function isOnAndOff(own: string[], other: string[]): boolean {
  const isOn = own.every((stem) => STARTING.has(stem) || VAGUE.has(stem) || FILLER.has(stem));
  return (
    isOn &&
    other.some((stem) => STOPPING.has(stem) && !/^(remove|reset|delete)$/.test(stem)) &&
    !hasAny(own, OFF_ALREADY)
  );
}

const OFF_ALREADY = wordSet('off stop');

/** `fanOff` and `fanOn`, `doorOpen` and `doorClosed`, `heartbeatLost` and `heartbeatDetected`. */
function isSwitchedBack(raise: Parsed, clear: Parsed, own: string[], other: string[]): boolean {
  const leaving = own.find((stem) => hasAny(other, SWITCHES.get(stem) ?? NONE));
  if (!leaving) return false;
  const last = raise.subject.filter((stem) => !/^(\d|turned|switch)/.test(stem)).slice(-1);
  if (/^(exceed|above|over)$/.test(leaving)) return leaving !== 'over' || raise.stems.includes('threshold');
  if (clear.faults.length > 0) return false;
  if (leaving === 'open') return hasAny(raise.subject, OPENED);
  if (leaving === 'remove') return hasAny(last, EQUIPMENT) || last.includes('neighbor');
  return (
    isFault(leaving) ||
    (raise.faults.length === 0 && hasAny(last, WANTED) && !/^(battery|relay|contact|input|output)$/.test(last[0] ?? ''))
  );
}

const OPENED = wordSet('door breaker cover case chassis fuse ring lid handle cabinet');

/**
 * For what is left: a recovery whose words are all in a problem close by, as `returnFromBypass` is in
 * `softwareBypass`, or that differs by one word from the problem just before it.
 */
export function findLoosePairs(
  candidates: readonly Candidate[],
  isFree: (node: MibNode) => boolean,
  common: ReadonlySet<string>,
): Pair[] {
  const all = candidates.map(parse);
  const pairs: Pair[] = [];
  for (const [at, clear] of all.entries()) {
    if ((clear.tone !== 'over' && clear.tone !== 'good') || !isFree(clear.node)) continue;
    const words = [...clear.subject, ...clear.faults].filter((stem) => !common.has(stem));
    if (words.length === 0 || hasAny(clear.subject, ATTEMPTS)) continue;
    for (let place = Math.max(0, at - NEARBY); place <= at + NEARBY; place++) {
      const raise = all[place];
      if (raise?.tone !== 'bad' || !isFree(raise.node) || hasAny(raise.subject, ATTEMPTS)) continue;
      if (clear.tone === 'good' && !clear.stems.some((good) => hasAny(raise.faults, OPPOSITES.get(good) ?? NONE)))
        continue;
      const missing = words.filter((stem) => !raise.stems.includes(stem));
      const extra = raise.subject.filter((stem) => !clear.stems.includes(stem));
      if ([...missing, ...extra].some((stem) => /^(\d+|[a-z])$/.test(stem) || THINGS.has(stem))) continue;
      const isWithin = missing.length === 0 && extra.length <= 2;
      const isNext =
        Math.abs(place - at) === 1 &&
        extra.length === 0 &&
        missing.length === 1 &&
        words.length > 1 &&
        !isFault(missing[0] ?? '');
      if (isWithin || isNext) pairs.push({ raise: raise.node, clear: clear.node });
    }
  }
  return pairs;
}

const NEARBY = 8;
