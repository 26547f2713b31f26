import type { MibNode } from '../../mib/node.ts';
import { append } from '../append.ts';
import type { Tone } from './tone.ts';
import {
  ATTEMPTS,
  ENDING,
  EQUIPMENT,
  FILLER,
  isFault,
  NOT_WORKING,
  OPPOSITES,
  QUANTITIES,
  RECORDS,
  STARTING,
  STOPPING,
  SWITCHES,
  THINGS,
  VAGUE,
  WORKING,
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

export interface Parsed extends Candidate {
  /** What it is about. */
  subject: string[];
  /** Which fault, where it says more than that there is one. */
  faults: string[];
}

const TURNING = wordSet('no not non nolonger new back complete within in normal range again become became');
const SWITCH_WORDS = new Set([...SWITCHES].flatMap(([leaving, back]) => [leaving, ...back]));
/** Faults whose end is another event than the part's return to health. */
const ABSENCES = wordSet('remove missing absent');
export const LEVELS = wordSet('warning critical fatal major minor informational information');
/** What is as it should be while it is on. */
const WANTED = wordSet(`
  ${[...THINGS].join(' ')} redundancy link oper operational vm system protection sync clock pll signal feature app`);
/** Where more is not better, "down" is no fault. */
export const UNWANTED = wordSet(
  'usage speed rate count level value temperature shift ramp step scale slow cool wake look',
);
/** No module has more alike than this; past it, comparing each with each would take too long. */
const MAX_ALIKE = 200;

/** Some modules put the trap's own number in its name. */
function isTrapNumber(stem: string, { oid }: MibNode): boolean {
  return stem.length > 2 && oid.endsWith(`.${stem}`);
}

export function parse(candidate: Candidate): Parsed {
  const words = candidate.stems.filter(
    (stem) => !FILLER.has(stem) && !VAGUE.has(stem) && !isTrapNumber(stem, candidate.node),
  );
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
    const numbers = one.stems.filter((stem) => /^\d/.test(stem) && !isTrapNumber(stem, one.node));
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
      (!fits.some((other) => other.fit > fit && other.raise === raise) ||
        (clear.stems.some((stem) => /^(recover|ok)$/.test(stem)) &&
          fits.every((other) => other.clear !== clear || other.raise === raise))) &&
      // With `fooWarning` and `foo` at hand, `fooCleared` is about `foo`.
      !(
        fit < EXACT &&
        clear.stems.includes('clear') &&
        fits.some((other) => other.clear === clear && other.fit === EXACT && !other.raise.stems.includes('info'))
      ),
  );
  return best
    .filter(({ raise }) => !best.some(({ clear }) => clear === raise))
    .map(({ raise, clear }) => ({ raise: raise.node, clear: clear.node }));
}

/** How two notifications about one subject differ. */
interface Contrast {
  raise: Parsed;
  clear: Parsed;
  /** The stems that only the problem has, and those that only the recovery has. */
  own: string[];
  other: string[];
  isAttempt: boolean;
  sameFaults: boolean;
  fewerFaults: boolean;
}

/** A part's own test says how the part is, so a later one that passes ends a failure. */
export function isAttempt(subject: readonly string[]): boolean {
  const isOwnTest = subject.some((stem) => /^(self|battery|diagnostic|diagnostics|ups)$/.test(stem));
  return subject.some((stem) => ATTEMPTS.has(stem) && !(stem === 'test' && isOwnTest));
}

function fitOf(raise: Parsed, clear: Parsed, alike: Parsed[]): number {
  if (raise.tone === 'over' || endsWell(raise)) return 0;
  const fewerFaults = clear.faults.every((one) => raise.faults.includes(one));
  const contrast: Contrast = {
    raise,
    clear,
    own: raise.stems.filter((stem) => !clear.stems.includes(stem)),
    other: clear.stems.filter((stem) => !raise.stems.includes(stem)),
    isAttempt:
      isAttempt(raise.subject.slice(-2)) &&
      // A configuration that is wrong stays so.
      (raise.subject.at(-1) !== 'config' || raise.faults.includes('fail') || raise.tone !== 'bad') &&
      ![QUANTITIES, THINGS, PROGRAMS].some((words) => hasAny(raise.subject.slice(-1), words)),
    sameFaults: fewerFaults && raise.faults.length === clear.faults.length,
    fewerFaults,
  };
  // What can be completed is a job, and its next start does not mend its stop.
  const isJob = alike.some(({ stems }) => stems.includes('complete'));
  if (isJob && contrast.own.includes('stop') && contrast.other.includes('start')) return 0;
  // `configCleared` alone is housekeeping, but not beside `configFault`.
  const isCleared =
    clear.tone === 'neutral' && raise.tone === 'bad' && clear.stems.findLast((stem) => !FILLER.has(stem)) === 'clear';
  return clear.tone === 'over' || isCleared ? fitOfEnding(contrast, alike) : fitOfOpposite(contrast);
}

/** Whatever fault `deregisterSuccess` and `snapBreakCompleted` name, they do not report it. */
export function endsWell({ stems }: Parsed): boolean {
  const [last = '', ...rest] = stems.filter((stem) => !FILLER.has(stem)).toReversed();
  return (
    /^(success|complete|ready|ok|up)$/.test(last) && !rest.some((stem) => /^(not?|non|too|fail|threshold)$/.test(stem))
  );
}

/** The recovery says that something is over: `fooCleared`, `fooOk`, `returnFromFoo`. */
function fitOfEnding(
  { raise, clear, own, other, isAttempt, sameFaults, fewerFaults }: Contrast,
  alike: Parsed[],
): number {
  if (isAttempt && !hasAny(other, UNDOING)) return 0;
  // `fooCleared` and `fooNormal` end `foo`, but `configRestored` does not end `config`.
  if (raise.tone !== 'bad') {
    const undoes = hasAny(other, UNDOING) || (own.length === 0 && /^(normal|ok)$/.test(other.join(' ')));
    const isCalmed = own.join() === 'active' && other.join() === 'normal';
    const isEdit = own.join() === 'change' && raise.subject.length < 2 && !other.includes('clear');
    return sameFaults && !hasAny(own, SETTLED) && !isEdit && (undoes || isCalmed) ? EXACT : 0;
  }
  if (sameFaults && switchesAgree(raise, clear)) return EXACT;
  // `switchoverEnded` does not say that `switchoverFailed` is over.
  if (!fewerFaults || other.includes('delete') || (clear.faults.length > 0 && hasAny(other, FINISHING))) return 0;
  // `majorCleared` is not about what is also `critical`.
  const isOfLevel = clear.faults.length > 0 && clear.faults.every((one) => LEVELS.has(one));
  if (isOfLevel && raise.faults.some((one) => LEVELS.has(one) && !clear.faults.includes(one))) return 0;
  const isSensed = hasAny(raise.subject, QUANTITIES) || hasAny(raise.subject, SENSED) || raise.stems.includes('status');
  // Many modules have one trap for each level and category of event, where "normal" is just another event.
  if (
    !isSensed &&
    clear.faults.length === 0 &&
    alike.some(({ stems }) => hasAny(stems, LEVELS)) &&
    other.includes('normal') &&
    !other.includes('return')
  )
    return 0;
  // A subject that is only the vendor's prefix would fit every fault.
  const isBare = !isSensed && !hasAny(raise.subject, THINGS) && raise.subject.every((stem) => stem === raise.stems[0]);
  const isAnyLevel = other.includes('clear') && (raise.node.objects?.length ?? 0) > 0;
  if (
    isBare &&
    clear.faults.length === 0 &&
    !raise.faults.every((one) => PLAIN.has(one) || (isAnyLevel && LEVELS.has(one)))
  )
    return 0;
  return hasAny(raise.faults, ABSENCES) && !hasAny(other, RETURNING) ? 0 : GENERAL;
}

/** The recovery has the opposite of one of the problem's words. */
function fitOfOpposite({ raise, clear, own, other, isAttempt, sameFaults, fewerFaults }: Contrast): number {
  const isBad = raise.tone === 'bad';
  if (isBad && sameFaults && clear.tone !== 'bad' && other.length === 0 && hasAny(own, DENIALS)) return EXACT;
  // `noInternalFailure` could be a fault, but not beside `internalFailure`.
  const denied = clear.stems.slice(clear.stems.findIndex((stem) => DENIALS.has(stem)));
  const isDenial = sameFaults && own.length === 0 && /^not?$/.test(other.join());
  if (isBad && isDenial && denied.some((stem) => isFault(stem) && !ALARMS.has(stem))) return EXACT;
  if (sameFaults && own.join() === 'at' && other.join() === 'from' && isBad) return EXACT;
  // Of what is left, more is better.
  if (hasAny(raise.stems, SPARE) && /^(above|below|rise|fall)$/.test(other.join()))
    return /^(below above|fall rise)$/.test(`${own} ${other}`) ? OPPOSITE : 0;
  if (fewerFaults && `${own} ${other}` === 'rise fall' && hasAny(raise.faults, SURFEITS)) return OPPOSITE;
  // Little use is no fault.
  if (own.join() === 'high' && other.join() === 'low' && hasAny(raise.subject, DEMAND)) return OPPOSITE;
  if (
    own.length === 0 &&
    other.join() === 'remove' &&
    raise.stems.includes('alarm') &&
    !hasAny(raise.subject, EQUIPMENT)
  )
    return EXACT;
  if (own.includes('add') && other.includes('remove') && raise.stems.includes('condition')) return EXACT;
  if (
    own.includes('detect') &&
    other.join() === 'remove' &&
    raise.faults.length > 0 &&
    raise.faults.every((one) => clear.faults.includes(one))
  )
    return EXACT;
  if (sameFaults && own.join() === 'detect' && /^(end|gone|disappear)$/.test(other.join())) return EXACT;
  if (/^(enable disable|on off)$/.test(`${own} ${other}`) && raise.subject.slice(-2).includes('loopback')) return EXACT;
  if (isAttempt && !/^(up|online|available|reachable)$/.test(other.at(-1) ?? '')) return 0;
  const isMore = other.includes('up') && hasAny(raise.subject.slice(-1), UNWANTED);
  // In `fcLoopUp`, the word of a fault is only what has come up.
  const isUpAgain =
    own.join() === 'down' && other.join() === 'up' && /^(loop|failover|bypass)$/.test(clear.faults.join());
  if (
    (clear.tone === 'good' || isUpAgain) &&
    isBad &&
    fewerFaults &&
    !isMore &&
    other.some((good) => hasAny(own, OPPOSITES.get(good) ?? NONE))
  )
    return OPPOSITE;
  const isAlarm = (raise.faults.length > 0 || hasAny(raise.stems, ALARMS)) && raise.subject.at(-1) !== 'power';
  if (isBad && sameFaults && isAlarm && isOnAndOff(own, other, clear)) return EXACT;
  const isTask =
    own.every((one) => BEGINNING.has(one) || FILLER.has(one)) &&
    other.every((one) => FINISHING.has(one) || FILLER.has(one));
  if (
    raise.tone === 'neutral' &&
    sameFaults &&
    isTask &&
    hasAny(own, BEGINNING) &&
    hasAny(other, FINISHING) &&
    !hasAny(raise.subject.slice(-1), WANTED) &&
    (!other.includes('stop') || hasAny(raise.subject, TASKS))
  )
    return OPPOSITE;
  if (isSwitchedBack(raise, clear, own, other)) return OPPOSITE;
  const worksAgain = clear.tone === 'good' && clear.faults.length === 0 && hasAny(other, WORKING) && !isMore;
  const isGone = raise.faults.length > 0 && raise.faults.every((one) => NOT_WORKING.has(one));
  const isDeed = isAttempt || hasAny(raise.stems.slice(-4), ORDERS);
  return worksAgain && isBad && isGone && !isDeed && raise.subject.length > 1 ? GENERAL : 0;
}

export const PLAIN = wordSet('fail fault error problem');
const PROGRAMS = wordSet('agent manager daemon');
const DENIALS = wordSet('no not non');
const DEMAND = wordSet('usage used connects connections tps outstanding watermark congestion');
const SURFEITS = wordSet('storm overload congestion');
const ORDERS = wordSet('change enable disable add reset start stop');
const SPARE = wordSet('free remaining idle');
export const NONE = wordSet('');
const ALARMS = wordSet('alarm alert');
const UNDOING = wordSet('clear resolve recover resume abate return off end no not nolonger');
const SETTLED = wordSet('insert up enable success complete start stop join discovered');
const RETURNING = wordSet('clear restore recover return resume resolve');
const BEGINNING = wordSet('start enter');
const FINISHING = wordSet('end exit complete stop');
/** What is meant to stop. Of anything else, the stop may be the fault. */
const TASKS = wordSet(`${[...ATTEMPTS, ...RECORDS].join(' ')} loopback measure measures capture dump mode`);
const SENSED = wordSet('probe sensor fan cooling supply battery amperage redundancy cecc uecc ecc');

/** `doorOpenCleared` is not about `doorClosed`. */
function switchesAgree(raise: Parsed, clear: Parsed): boolean {
  const said = clear.stems.filter((stem) => /^(open|close|lock|unlock|enable|disable)$/.test(stem));
  return said.every((stem) => raise.stems.includes(stem));
}

function isOnAndOff(own: string[], other: string[], clear: Parsed): boolean {
  // In `offAborted`, it is the switching off that went wrong.
  const stopping = clear.stems.findIndex((stem) => STOPPING.has(stem) && other.includes(stem));
  if (/^(abort|fail|error)$/.test(clear.stems[stopping + 1] ?? '')) return false;
  // `outputOffWarning` warns that the output is off.
  if (THINGS.has(clear.stems[stopping - 1] ?? '') && clear.stems[stopping + 1] === 'warning') return false;
  // In `errFanStatusOff`, it is the fan that is off.
  if (
    EQUIPMENT.has(clear.stems.slice(0, stopping).findLast((stem) => !/^(state|status)$/.test(stem)) ?? '') &&
    !hasAny(clear.stems, ALARMS)
  )
    return false;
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
  if (/^(exceed|above|over)$/.test(leaving)) {
    // Below a range is as bad as above it.
    return (
      !raise.stems.some((stem) => /^(safe|normal|range)$/.test(stem)) &&
      !other.some((stem) => /^(min|low|lower)$/.test(stem) && !clear.stems.includes('watermark')) &&
      (leaving !== 'over' || raise.stems.includes('threshold'))
    );
  }
  if (clear.faults.length > 0) return false;
  if (leaving === 'disable' && raise.faults.length === 0)
    return clear.tone !== 'bad' && !hasAny(raise.subject, INTRUSIVE);
  if (leaving === 'stop' && other.includes('running')) return true;
  // Programs have "started" and "stopped", while what is bad to have has a "start" and a "stop".
  if (leaving === 'stop' && /stopped/i.test(raise.node.name) && clear.tone !== 'bad' && raise.faults.length === 0)
    return !hasAny(raise.subject, TASKS) && !hasAny(raise.subject, INTRUSIVE);
  if (leaving === 'open') return hasAny(raise.subject, OPENED) || (last.length === 0 && raise.stems.length > 1);
  if (leaving === 'terminate' && other.includes('start')) return /^(process|service|server)$/.test(last.join());
  // A port or a card is locked to take it out of service.
  if (leaving === 'unlock' && hasAny(last, THINGS)) return last.includes('door');
  if (leaving === 'reduced' || (leaving === 'terminate' && last.includes('connection'))) return true;
  if (leaving === 'delete') return /^(card|board|module|blade|fan|supply)$/.test(last.join());
  if (leaving === 'exit') return /^(member|node|peer|server|daemon|agent|cluster)$/.test(last.join());
  if (leaving === 'remove')
    return hasAny(last, EQUIPMENT) || /^(neighbor|peer|interface|node|component|phys|physical|pd)$/.test(last.join());
  return (
    isFault(leaving) ||
    (raise.faults.length === 0 && hasAny(last, WANTED) && !/^(battery|relay|contact|input|output)$/.test(last[0] ?? ''))
  );
}

/** What does harm while it is enabled. */
const INTRUSIVE = wordSet('mode debug test maintenance loopback mirror trace lock relay contact input output battery');
const OPENED = wordSet('door breaker cover case chassis fuse ring lid handle cabinet');
