import { stemsOf } from './stems.ts';
import { ENDING, FILLER, isFault, OPPOSITES, STOPPING, VAGUE, WEAK } from './vocabulary.ts';
import { hasAny, wordSet } from './words.ts';

/** `over` says that a fault has ended; `good` is good news that need not follow one. */
export type Tone = 'bad' | 'over' | 'good' | 'neutral';

const NEGATIONS = wordSet('no not non never without');
/** These end a fault wherever they stand. Others can be what failed: `restoreFailed`. */
const CLEARING = wordSet('clear return resolve abate');
const FAILING = wordSet('fail error abort timeout reject deny incomplete');
/** Clearing one of these is housekeeping. */
const RECORDINGS = wordSet(
  'log logs counter counters statistics stats table config history cache database snap snapshot',
);
/** A fault's word that is here only a scale or a heading, and so gives way to good news after it. */
const HEADINGS = wordSet('alarm alert threshold limit max min maximum high low major minor critical bypass warning');
/** To be without one of these is no relief. */
const SAFEGUARDS = wordSet('failover switchover bypass replace remove limit threshold high max');
/** A recovery that is only tried, or needed. */
const UNFINISHED = wordSet('attempt start progress required needed plan mode point');
const NOT_A_NEGATION = wordSet('change action op operation more only');

/** Whether the stems of a name, a label or a sentence tell of a fault, of its end, or of neither. */
export function toneOf(stems: readonly string[], isFaultWord = isFault): Tone {
  let tone: Tone = 'neutral';
  let fault = false;
  let onlyHeadings = true;
  let cleared = false;
  for (let at = 0; at < stems.length; at++) {
    const stem = stems[at] ?? '';
    const next = stems[at + 1];
    if (stem === 'nolonger') {
      // "No longer overloaded", but "no longer reachable".
      const rest = stems.slice(at + 1, at + 7);
      const isOver =
        rest.some((one) => isFault(one) || one === 'on' || one === 'exist') ||
        (stems[at - 2] === 'alarm' && !hasAny(rest, ENDING)) ||
        (fault && !rest.some((one) => OPPOSITES.has(one) && one !== 'present'));
      return isOver || cleared ? 'over' : 'bad';
    }
    if (
      stem === 'non' &&
      !isFault(next ?? '') &&
      !OPPOSITES.has(next ?? '') &&
      !ENDING.has(next ?? '') &&
      !/^(redundancy|compliant)$/.test(next ?? '')
    )
      continue;
    if (NEGATIONS.has(stem) && next !== undefined && !NOT_A_NEGATION.has(next)) {
      // What is denied is no good news, unless it is a fault.
      do at++;
      while (at + 1 < stems.length && (FILLER.has(stems[at] ?? '') || /^(can|able|in|yet)$/.test(stems[at] ?? '')));
      const denied = stems[at] ?? '';
      const isAllClear =
        isFault(denied) &&
        (stem === 'not' || !SAFEGUARDS.has(denied)) &&
        next !== 'can' &&
        !(fault && !onlyHeadings && stem === 'no');
      if (isAllClear && !cleared && !stems.slice(at + 1).some((one) => FAILING.has(one))) return 'over';
      if (!cleared) [tone, fault, onlyHeadings] = ['bad', true, false];
    } else if (stem === 'fail' && next === 'to' && !cleared) {
      [tone, fault, onlyHeadings] = ['bad', true, false];
      at += 2;
    } else if (ENDING.has(stem)) {
      if ((stem !== 'clear' || next === 'start') && UNFINISHED.has(next ?? '') && stems[at + 2] !== 'complete')
        continue;
      // Neither "returned errors" nor "return air" has come back.
      const rest = stems.slice(at + 1);
      if (
        stem === 'return' &&
        !rest.every(isEmptyWord) &&
        !rest.some((one) => /^(from|to|normal|ok|below|within|threshold)$/.test(one))
      )
        continue;
      if ((stem === 'normal' && stems[at - 1] === 'shutdown') || (stem === 'replaced' && next === 'by')) continue;
      // `alarmClearEnabled` is a setting, and a "clock recovery state" is no news of an end.
      if (/^(enable|disable)$/.test(next ?? '') || (stem === 'recover' && next === 'state')) continue;
      // A "fixed threshold" and "corrected errors" have not been mended, and a restore is a job of its own.
      if (/^(repair|correct)$/.test(stem) && /^(threshold|error|limit|ecc|memory)$/.test(next ?? '')) continue;
      if (stem === 'restore' && /^(to|during)$/.test(stems[at - 1] ?? '')) continue;
      if ((stem === 'restore' || stem === 'clear') && !fault && /^(success|complete)$/.test(next ?? '')) continue;
      if (
        (stem === 'clear' || stem === 'restore') &&
        !fault &&
        next !== 'alarm' &&
        (RECORDINGS.has(stems[at - 1] ?? '') || RECORDINGS.has(next ?? ''))
      )
        continue;
      if (
        /^(above|below|over|under|out|outside|beyond|exceed|from)$/.test(stems[at - 1] ?? '') &&
        (stem === 'normal' || stem === 'safe')
      ) {
        [tone, fault] = ['bad', true];
        continue;
      }
      cleared ||= (CLEARING.has(stem) && !FAILING.has(next ?? '')) || (stem !== 'normal' && next === 'from');
      tone = 'over';
    } else if (stems[at - 1] === 'loopback' && /^(exit|off|end|release)$/.test(stem) && !fault) {
      tone = 'good';
    } else if (fault && tone === 'bad' && isStopping(stems, at)) {
      tone = 'over';
    } else if (
      (stem === 'up' || stem === 'down') &&
      /^(rate|stream|speed|time|converter|to)$/.test(next ?? '') &&
      (stem === 'up' || next !== 'to')
    ) {
      // A direction.
    } else if (stem === 'hot' && /^(insert|plug|swap|standby|spare)$/.test(next ?? '')) {
      // No heat.
    } else if (OPPOSITES.has(stem) && (stems[at - 1] === 'exit' || isInDoubt(stems.slice(at + 1)))) {
      // `leftEstablished` is bad news, and `operationalStatusUnknown` is none.
      if (stems[at - 1] === 'exit') [tone, fault, onlyHeadings] = ['bad', true, false];
    } else if (OPPOSITES.has(stem) && !(stem === 'fall' && next === 'below' && !fault)) {
      if (
        tone === 'neutral' ||
        (tone === 'bad' &&
          onlyHeadings &&
          !/^(present|found|running)$/.test(stem) &&
          !(stem === 'available' && stems.includes('low')))
      )
        tone = 'good';
    } else if (isFaultWord(stem)) {
      const isHeading = HEADINGS.has(stem);
      // In `fanOkAlarm` and `normalThreshold`, the last word is only a heading.
      const follows = tone === 'over' ? isHeading : tone === 'good' && /^(alarm|alert|threshold)$/.test(stem);
      if (!cleared && !follows) tone = 'bad';
      fault = true;
      onlyHeadings &&= isHeading;
    }
  }
  return tone;
}

/** `alarmOff` and `stormEnd`, but not `overheatPowerOff` or `alarmFanRemoved`. */
function isStopping(stems: readonly string[], at: number): boolean {
  const stem = stems[at] ?? '';
  if (stem === 'complete') return /^(alarm|alert|attack|storm|fault)$/.test(stems[at - 1] ?? '');
  if (!STOPPING.has(stem)) return false;
  const before = stems
    .slice(0, at)
    .findLast((one) => !/^(state|status|condition|entry|mode|is|has|trap|\d+)$/.test(one));
  if (/^(unexpected|abnormal)$/.test(before ?? '') && stem !== 'gone' && stem !== 'off') return false;
  if (/^(end|gone|exit|release)$/.test(stem)) return stems.slice(at + 1).every(isEmptyWord);
  if (/^(reset|remove|delete|stop)$/.test(stem))
    return /^(alarm|alert|fault|condition|storm|attack|loop|congestion|rogue|epo)$/.test(before ?? '');
  return isFault(before ?? '') && stems.slice(at + 1).every(isEmptyWord);
}

function isInDoubt(rest: readonly string[]): boolean {
  return /^(unknown|start|attempt|pending)$/.test(rest.find((stem) => !isEmptyWord(stem)) ?? '');
}

function isEmptyWord(stem: string): boolean {
  return FILLER.has(stem) || VAGUE.has(stem) || /^(\d|report$)/.test(stem);
}

/** The tone of running text, where words such as "over" and "high" prove nothing alone. */
export function toneOfText(text: string): Tone {
  // In "works again after having failed", the failure is past.
  const [now = '', earlier] = text.split(/\bafter (?=having|being|failing|it |an? )/i, 2);
  const tone = earlier === undefined ? 'neutral' : toneOfText(now);
  if (tone === 'over' || tone === 'good') return tone;
  // In "moved from down to up", so is the first state.
  const stems = stemsOf(
    text
      .replace(/\b(moved|change[sd]?|transitions?|transitioned|goes|went) from .{1,40}? to\b/i, 'is')
      .replace(PAST_A_LIMIT, 'exceeded ')
      .replace(WORKS_AGAIN, 'recovered'),
  );
  const isMeasured = hasAny(stems, MEASURES);
  const isRaised = hasAny(stems, RAISED);
  return toneOf(
    stems,
    (stem) =>
      isFault(stem) &&
      (!WEAK.has(stem) ||
        (isMeasured && EXTREMES.has(stem)) ||
        (isRaised && stem === 'alarm') ||
        (stem === 'out' && stems.includes('range'))),
  );
}

/** These have a word of good news, or none of a fault, and tell of a fault. */
const PAST_A_LIMIT =
  /\b(?:(?:running|ran|run|runs) (?:out|low)|(?:falls?|fell|is|went) outside|passed(?= (?:\w+ ){0,2}(?:threshold|limit))|too (?:high|low|many|long))\b/i;
const WORKS_AGAIN =
  /\b(?:(?<=\b(?:is|are|comes?|came) )back up|(?:working|works|functioning|operating|operational|running) again)\b/i;
const RAISED = wordSet('triggered raise');
const MEASURES = wordSet('temperature voltage humidity usage battery memory disk space cpu fan load threshold supply');
const EXTREMES = wordSet('over under high low above below full too hot remove');
