import type { Severity } from '../../core/model/severity.ts';
import type { Reading } from '../../mib/reading.ts';
import { DENIALS, HARMLESS, isCalm, isOneWay, isOpen, lastWord } from './role.ts';
import { severityOfWords, worse } from './severity.ts';
import { stemsOf } from './stems.ts';
import { HEADINGS, type Study } from './study.ts';
import { DEEDS, EQUIPMENT, FILLER, isFault, LOST, QUANTITIES, RECORDS, SETTINGS, THINGS, VAGUE } from './vocabulary.ts';
import { hasAny, wordSet } from './words.ts';

/** The severity of a problem or a state, where no value says otherwise. */
export function usualSeverity(
  one: Study,
  titled: string[],
  kind: Reading['kind'],
  role: Reading['role'],
  isPaired: boolean,
): Severity {
  const { stated, tone, named, lead } = one;
  if (role === 'problem' && tone !== 'bad' && !isPaired && kind !== 'restart') {
    // It is told, since it may be a fault, but as information.
    const isMild = stated ? stated === 'info' && one.told !== 'bad' : isMereChange(one) || isWelcome(one);
    if (isMild) return 'info';
  }
  if (!stated && /\binfo(rmation(al)?)? (alarm|alert)\b/.test(one.stems.join(' ')) && one.told !== 'bad') return 'info';
  if (kind === 'restart') return worse(stated ?? 'warning', 'warning');
  let guess = severityOfWords(titled, kind);
  if (!hasAny(titled, EARLY)) {
    const isVague = named !== 'bad' || titled.filter(isFault).every((stem) => HEADINGS.has(stem));
    // A description may speak of what could happen, or list every state.
    if (isVague && tone === 'bad')
      guess = worse(guess, milder(severityOfWords(stemsOf(lead), kind), role === 'state' ? 'minor' : 'major'));
    // What lasts until another trap ends it needs mending.
    if (isPaired && !stated) guess = worse(guess, hasAny(titled, THINGS) && hasAny(titled, HALTED) ? 'major' : 'minor');
  }
  if (tone !== 'bad' && !isPaired && role !== 'state') guess = milder(guess, 'minor');
  if (!stated) return guess;
  // Vendors rate a lost part or a lost mains input lower than those who are woken by it.
  const isVital = kind === 'mains' || hasAny(titled, LOST) || (kind !== undefined && titled.includes('remove'));
  return worse(stated, isVital ? guess : 'warning');
}

const WATCHED = wordSet(`
  ${[...EQUIPMENT].join(' ')} state status health link port interface peer neighbor tunnel temperature voltage humidity sensor
  input contact relay door level security source path`);

const SERVING = wordSet(`
  power output outlet receptacle supply port link interface circuit pvc dlci channel session tunnel service server process
  node shelf card module board unit peer neighbor carrier signal agent application daemon`);
/** What takes over, protects or blocks is switched on because something else has failed. */
const STANDING_IN = wordSet(`
  backup spare standby secondary alternate redundancy ha protection protect bypass battery generator inverter filter
  loopback unknown mode root master`);

/** Something has come into service, or its description tells only good news. */
function isWelcome(one: Study): boolean {
  const { core, stems, tone, lead } = one;
  const told = stemsOf(lead);
  if (!isOneWay(one)) return false;
  if (isFinished(one)) return true;
  if (stems.some(isFault)) return false;
  if (tone === 'over') return one.told !== 'bad';
  if (hasAny([...core, ...told], STANDING_IN) || hasAny([...core, ...told], RESTARTS)) return false;
  if (tone === 'good' && !isOpen(one) && IN_SERVICE.test(lead) && !/\b(only|but|too|wrong)\b/i.test(lead)) return true;
  const words = core.filter((stem) => !FILLER.has(stem) && !/^(\d|status$|state$|[a-z]$)/.test(stem));
  const [last = '', before = ''] = words.toReversed();
  const isCalmlyTold = !told.some((stem) => (isFault(stem) && !HARMLESS.has(stem)) || DENIALS.has(stem));
  return (
    isCalmlyTold &&
    one.told !== 'bad' &&
    /^(on|active|detect|open|join|start|startup|add|inservice)$/.test(last) &&
    SERVING.has(before)
  );
}

/** A job that has run to its end is no fault, though it was about one: `rogueScanComplete`. */
function isFinished({ stems, lead }: Study): boolean {
  const words = [...stems, ...stemsOf(lead)];
  const wentWrong = words.some(
    (stem) => LOST.has(stem) || DENIALS.has(stem) || MISHAPS.has(stem) || RESTARTS.has(stem),
  );
  return /^(complete|success)$/.test(lastWord(stems)) && !wentWrong && /success|complete|finish/i.test(lead);
}

const MISHAPS = wordSet('error abort warning failover switchover quota limit full');
const IN_SERVICE =
  /\b(?:(?:is|are|was|been|comes?|came|goes|went|becomes?|became)(?: now)? (?:up|on-?line|alive|(?:re-?)?established|(?:re)?connected|inserted|installed|reachable|operational|discovered|responding)|successful(?:ly)?|regained|starts responding)\b/i;
const RESTARTS = wordSet('restart reset boot booted bootup cold warm reinitializing');

/** A change or a deed that touches nothing which can fail. */
function isMereChange(one: Study): boolean {
  const words = [...one.core, ...stemsOf(one.lead)];
  if (/admin (state|status) change|change in admin/.test(one.core.join(' '))) return true;
  // Whatever it is that was set, someone has changed a setting.
  const told = stemsOf(one.lead).filter((stem) => !FILLER.has(stem));
  const isSetting = /\b(config|settings?|password|parameter)( \w+){0,3} (change|update)\b/.test(told.join(' '));
  if (isSetting && isOneWay({ ...one, lead: one.lead.replace(/change[sd]?/gi, '') }) && isCalm(one)) return true;
  if (isCalm(one) && isHarmlessDeed(one)) return true;
  return (
    isCalm(one) &&
    !hasAny(one.core.at(-1) === 'change' ? one.core : words, WATCHED) &&
    words.some(
      (stem) =>
        stem === 'change' ||
        (RECORDS.has(stem) && !/^(sent|generated|on|info|information|report|start|set)$/.test(stem)),
    )
  );
}

/** By the end of its name: `datastoreRemounted`, or `portCostChanged`, where it is not the port that changes. */
function isHarmlessDeed({ core, lead }: Study): boolean {
  const words = core.filter((stem) => !FILLER.has(stem) && !/^(\d|v$|rev$)/.test(stem));
  const [last = '', before = ''] = words.toReversed();
  const told = stemsOf(lead);
  if (hasAny([...words, ...told], STANDING_IN) || hasAny([...words, ...told], UNSURE)) return false;
  if (DEEDS.has(last) || words.includes('debug') || last === 'create') return true;
  const isChange = last === 'change' || (told.at(-1) === 'change' && !words.includes('change'));
  const changed = last === 'change' ? before : last;
  const isNamed = told.includes(changed) || SETTINGS.has(changed);
  return (
    isChange &&
    isNamed &&
    !hasAny(words, EQUIPMENT) &&
    ![WATCHED, THINGS, QUANTITIES, VAGUE].some((set) => set.has(changed))
  );
}

const UNSURE = wordSet(
  'state status health condition alarm alert signal quality clock reference active activity sudden dump need needs',
);

const EARLY = wordSet('warning approach minor');
const HALTED = wordSet('off stop not');

function milder(one: Severity, other: Severity): Severity {
  return worse(one, other) === one ? other : one;
}
