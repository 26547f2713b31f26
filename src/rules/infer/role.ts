import type { Reading } from '../../mib/reading.ts';
import { ACCESS, levelNamed } from './severity.ts';
import { stemsOf } from './stems.ts';
import type { Study } from './study.ts';
import {
  ATTEMPTS,
  ENDING,
  EQUIPMENT,
  FILLER,
  isFault,
  RECORDS,
  SETTINGS,
  STOPPING,
  THINGS,
  UPHEAVALS,
  VAGUE,
} from './vocabulary.ts';
import { hasAny, wordSet } from './words.ts';

interface Evidence extends Pick<Reading, 'state' | 'level'> {
  isPaired: boolean;
  isRecovery: boolean;
  generic: boolean;
  attempt: boolean;
  key: string[];
}

/** Good news even where no fault came before. "Found", "present" and "match" are also said of attacks. */
const WELCOME = wordSet(`
  up online establish connect available reachable alive operational inservice insert installed success ready register
  associate fall woke unblock stable`);
/** Words of faults that descriptions also use for what is harmless. */
export const HARMLESS = wordSet('over under out max min maximum remove replace alert trim boost too');
export const DENIALS = wordSet('not no without unknown');

type Found = [role: Reading['role'], why: string];

/** With the evidence for it. A note needs evidence of its own: whatever is left in doubt is a problem. */
export function roleOf(one: Study, evidence: Evidence): Found {
  const { stems, core, named, tone, stated } = one;
  const isMild = (stated ?? 'info') === 'info';
  if (evidence.isRecovery) return ['recovery', 'it is the counterpart of a problem'];
  if (evidence.isPaired) {
    const isTask = stems.includes('start') && !stems.includes('loopback') && isRecord(core) && isCalm(one);
    const isNote = tone !== 'bad' && isMild && (isTask || stems.some((stem) => /^info/.test(stem)));
    return [isNote ? 'note' : 'problem', 'another trap ends it'];
  }
  if (tone !== 'bad' && isBelied(one))
    return stateRole(one, evidence) ?? ['problem', 'its description tells of a fault'];
  const isWatched = evidence.state !== undefined && lastWord(stems) === 'ok';
  if (tone === 'over' && named === 'over' && !isWatched && endsPlainly(one))
    return ['recovery', 'its name tells of an end'];
  const state = stateRole(one, evidence);
  if (state) return state;
  if (tone === 'bad') return ['problem', `${tone === named ? 'its name' : 'its description'} tells of a fault`];
  const harmless = whyHarmless(one, evidence);
  if (harmless) return ['note', harmless];
  return ['problem', isMild ? 'nothing shows that it is harmless' : 'the module gives it a severity'];
}

const STILL_WRONG =
  /\b(?:(?:is|are|has been) (?:down|lost)|(?:unable|failed) to|not cleared|taken over for|unsupported)\b/i;
const PAST = /\b(?:again|no longer|after|previously|earlier|recovered|restored|resolved|(?<!not )cleared|normal\W*$)/i;
const SUPPLIES = wordSet('pool free remaining available');

/** `backupModuleOnline`, because the primary has failed; or a falling threshold of what is left. */
function isBelied({ stems, named, told, lead, stated }: Study): boolean {
  if (named === 'neutral' || stated === 'info' || PAST.test(lead)) return false;
  if (stems.includes('fall') && hasAny(stems, SUPPLIES)) return !stems.includes('usage') && !hasAny(stems, ENDING);
  return told === 'bad' && STILL_WRONG.test(lead) && !ENDING.has(lastWord(stems));
}

const NUMBERING = /^(\d+|v|rev|first|second|third|(four|fif|six|seven|eigh)th)$/;

export function lastWord(stems: readonly string[]): string {
  return stems.findLast((stem) => !FILLER.has(stem) && !VAGUE.has(stem) && !NUMBERING.test(stem)) ?? '';
}

/** `fanFailureCleared` does, while `failedToStartRecoveredVm` and `recoveryPlanConflict` only have such a word. */
function endsPlainly({ stems, stated, told }: Study): boolean {
  if (stems.some((stem) => /^(clear|return|nolonger|ok|normal)$/.test(stem))) return true;
  // A "clock recovery" can be lost, and a "cache recovery" waited for.
  if (told === 'bad' && /\b(lost of|for) /.test(stems.join(' '))) return false;
  const last = lastWord(stems);
  if (ENDING.has(last))
    return (
      !hasAny(stems, DENIALS) &&
      !stems.join(' ').includes('fail to') &&
      (told === 'over' || (stated ?? 'info') === 'info')
    );
  return (
    STOPPING.has(last) ||
    (told !== 'bad' && !hasAny(stems, ENDING)) ||
    /^(from|threshold)$/.test(stems[stems.findIndex((stem) => ENDING.has(stem)) + 1] ?? '')
  );
}

export function isOpen({ stems }: Study): boolean {
  return stems.some((stem) => /^(change|status|state|present)$/.test(stem));
}

/** Whether its description tells of one outcome, and not of a change either way. */
export function isOneWay({ lead }: Study): boolean {
  return !/\b(or|change[sd]?|whether)\b|\w\/\w/i.test(lead);
}

function isInformation({ core }: Study): boolean {
  return /^information/.test(core.at(-1) ?? '');
}

function stateRole(one: Study, { state, level, generic, attempt, key }: Evidence): Found | undefined {
  const { node, stems, core, named, tone } = one;
  // One person's login says nothing of the next, while a job's result stands until it runs again.
  const isOnce =
    attempt && tone !== 'bad' && (hasAny(core, ACCESS) ? !isOpen(one) : key.length === 0 && !stems.includes('change'));
  const tellsBoth = named !== 'good' || isOpen(one) || !isOneWay(one);
  if (state && !isOnce && !isInformation(one) && tellsBoth) return ['state', 'a value gives the state'];
  const levels = node.objects?.find(({ name }) => name === level)?.node?.syntax?.labels?.values() ?? [];
  const canClear = [...levels].some((label) => levelNamed(label) === 'cleared');
  const mayBeFault = tone === 'bad' || generic || (!isRecord(stems) && (tone !== 'good' || isOpen(one)));
  return canClear && mayBeFault ? ['state', 'its severity can be "cleared"'] : undefined;
}

function whyHarmless(one: Study, { state, generic, attempt }: Evidence): string | undefined {
  const { stems, core, named, told, stated, lead } = one;
  const isMild = (stated ?? 'info') === 'info';
  const isDisturbing = /(state|status|link) change|guard|unknown|\d set$/.test(core.join(' '));
  const isGoodName =
    WELCOME.has(lastWord(core)) || core.includes('success') || (core.includes('fall') && core.includes('threshold'));
  const saysSo = isOneWay(one) || (!isOpen(one) && /(ed|up)$/i.test(one.title));
  if (named === 'good' && isGoodName && saysSo && !isDisturbing && (told !== 'bad' || core.at(-1) !== 'connect'))
    return 'its name tells good news';
  // Vendors also call restarts and changes of state informational.
  if (stated === 'info' && told !== 'bad' && named !== 'bad' && !isDisturbing && !hasAny(core, UPHEAVALS))
    return 'the module calls it informational';
  if (state && (attempt || isInformation(one))) return 'it is a note unless its value is bad';
  const isInfo = /\b(info|information|informational|debug|notice)( log| msg| message)?$/.test(core.join(' '));
  if (isInfo && isMild && (isCalm(one) || generic)) return 'its name calls it informational';
  if (!isCalm(one) || generic || named === 'bad') return undefined;
  if (isRecord(stems) && (isMild || stated === 'warning') && (core.at(-1) !== 'sync' || isOneWay(one)))
    return 'its name tells of no fault';
  const isDone = isRecord(stemsOf(lead)) || stemsOf(lead).includes('success');
  return isMild && !isOpen(one) && isOneWay(one) && isDone ? 'its description tells of no fault' : undefined;
}

/** Whether neither the name nor the description hints at trouble. */
export function isCalm({ core, lead }: Study): boolean {
  const told = stemsOf(lead);
  const isSetting = core.some((stem) => /^(config|setting|settings|profile|login|logout|test)$/.test(stem));
  if (!isSetting && (hasAny(core, UPHEAVALS) || hasAny(told, UPHEAVALS))) return false;
  return !told.some((stem) => (isFault(stem) && !HARMLESS.has(stem)) || DENIALS.has(stem));
}

/** A load is transferred to one of these because another has failed. */
const FEEDS = wordSet('source bypass inverter battery generator');

/** Whether the words end as a record of something done does: "configuration saved", "user login". */
function isRecord(stems: readonly string[]): boolean {
  const words = stems.filter((stem) => !FILLER.has(stem) && !/^\d/.test(stem));
  const [last = '', before = ''] = words.toReversed();
  if (last === 'change') return SETTINGS.has(before) || (!/^(state|status)$/.test(before) && words.includes('config'));
  if (/^(cold|warm|agent|system|notify)$/.test(before) && last === 'start') return false;
  if (/^(needs?|requires?)$/.test(before) || (last === 'update' && /^(state|status)$/.test(before))) return false;
  if (words.includes('transfer') && hasAny(words, FEEDS)) return false;
  if (last === 'backup' && hasAny(words, THINGS) && !words.includes('config')) return false;
  if (last === 'delete' && hasAny(words, EQUIPMENT)) return false;
  if (/^(set|on|active|enter|exit|close|release)$/.test(last))
    return SETTINGS.has(before) || before === 'config' || hasAny(words, ACCESS);
  if (RECORDS.has(last) || last === 'clear') return true;
  // A backup link or controller is no job, and comes into use when another has failed.
  if (before === 'backup' && (THINGS.has(last) || /^(load|app|activation)$/.test(last))) return false;
  return ATTEMPTS.has(before) && RECORDS.has(before) && !SETBACKS.has(last);
}

const SETBACKS = wordSet('different diff forbidden impossible delayed skipped rollback revert required moderate');
