import type { Severity } from '../../core/model/severity.ts';
import type { Reading } from '../../mib/reading.ts';
import { ACCESS, levelNamed, severityOfWords, worse } from './severity.ts';
import { stemsOf } from './stems.ts';
import { HEADINGS, type Study } from './study.ts';
import { ATTEMPTS, EQUIPMENT, FILLER, isFault, LOST, RECORDS, SETTINGS, THINGS, UPHEAVALS } from './vocabulary.ts';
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
const HARMLESS = wordSet('over under out max min maximum remove replace alert trim boost too');
const DENIALS = wordSet('not no without unknown');

/** With the evidence for it. A note needs evidence of its own: whatever is left in doubt is a problem. */
export function roleOf(one: Study, evidence: Evidence): [Reading['role'], string] {
  const { node, stems, core, named, told, tone, stated, lead } = one;
  const { state, level, generic, attempt } = evidence;
  const isMild = (stated ?? 'info') === 'info';
  if (evidence.isRecovery) return ['recovery', 'it is the counterpart of a problem'];
  if (evidence.isPaired) {
    const isTask =
      tone !== 'bad' &&
      isMild &&
      ((stems.includes('start') && isRecord(core) && isCalm(one)) || stems.some((stem) => /^info/.test(stem)));
    return [isTask ? 'note' : 'problem', 'another trap ends it'];
  }
  if (
    tone === 'over' &&
    named === 'over' &&
    (isMild || stated === 'warning' || told === 'over' || stems.at(-1) !== 'recover')
  )
    return ['recovery', 'its name tells of an end'];

  const isOpen = stems.some((stem) => /^(change|status|state|present)$/.test(stem));
  // One person's login says nothing of the next, while a job's result stands until it runs again.
  const isOnce = attempt && tone !== 'bad' && (hasAny(core, ACCESS) ? !isOpen : evidence.key.length === 0);
  const isInformation = /^information/.test(core.at(-1) ?? '');
  if (state && !isOnce && !isInformation && (named !== 'good' || isOpen)) return ['state', 'a value gives the state'];
  const levels = node.objects?.find(({ name }) => name === level)?.node?.syntax?.labels?.values() ?? [];
  const canClear = [...levels].some((label) => levelNamed(label) === 'cleared');
  if (canClear && (tone === 'bad' || generic || (tone !== 'good' && !isRecord(stems))))
    return ['state', 'its severity can be "cleared"'];
  if (tone === 'bad') return ['problem', `${tone === named ? 'its name' : 'its description'} tells of a fault`];

  const isOneWay = !/\b(or|change[sd]?|whether)\b|\w\/\w/i.test(lead);
  if (named === 'good' && hasAny(core, WELCOME) && (isOneWay || (!isOpen && /ed$|up$/i.test(one.title))))
    return ['note', 'its name tells good news'];
  // Vendors also call a change of state informational, whichever state it is.
  const isDisturbing = /(state|status|link) change|guard|\bopen$/.test(core.join(' '));
  if (stated === 'info' && told !== 'bad' && !isDisturbing) return ['note', 'the module calls it informational'];
  if (tone === 'over' && isOneWay && !/\band\b/.test(lead) && !hasAny(core, UPHEAVALS))
    return ['recovery', 'its description tells of an end'];
  if (state && (attempt || isInformation)) return ['note', 'it is a note unless its value is bad'];
  if (isCalm(one) && !generic) {
    if (isRecord(stems) && (isMild || stated === 'warning')) return ['note', 'its name tells of no fault'];
    if (isMild && !isOpen && isOneWay && (isRecord(stemsOf(lead)) || stemsOf(lead).includes('success')))
      return ['note', 'its description tells of no fault'];
  }
  if ((isCalm(one) || generic) && /^(info|information|informational|debug|notice)$/.test(core.at(-1) ?? '') && isMild)
    return ['note', 'its name calls it informational'];
  return ['problem', isMild ? 'nothing says that it is harmless' : 'the module gives it a severity'];
}

/** Whether neither the name nor the description hints at trouble. */
function isCalm({ core, lead }: Study): boolean {
  const told = stemsOf(lead);
  const isSetting = core.some((stem) => /^(config|setting|settings|login|logout|test)$/.test(stem));
  if (!isSetting && (hasAny(core, UPHEAVALS) || hasAny(told, UPHEAVALS))) return false;
  return !told.some((stem) => (isFault(stem) && !HARMLESS.has(stem)) || DENIALS.has(stem));
}

/** Whether the words end as a record of something done does: "configuration saved", "user login". */
function isRecord(stems: readonly string[]): boolean {
  const words = stems.filter((stem) => !FILLER.has(stem) && !/^\d/.test(stem));
  const [last = '', before = ''] = words.toReversed();
  if (last === 'change') return SETTINGS.has(before) || (!/^(state|status)$/.test(before) && words.includes('config'));
  if (/^(cold|warm|agent|system|notify)$/.test(before) && last === 'start') return false;
  if (last === 'backup' && hasAny(words, THINGS) && !words.includes('config')) return false;
  if (last === 'delete' && hasAny(words, EQUIPMENT)) return false;
  if (/^(set|on|active|enter|exit|close|release)$/.test(last))
    return SETTINGS.has(before) || before === 'config' || hasAny(words, ACCESS);
  return RECORDS.has(last) || last === 'clear' || (ATTEMPTS.has(before) && RECORDS.has(before));
}

/** The severity of a problem or a state, where no value says otherwise. */
export function usualSeverity(
  one: Study,
  titled: string[],
  kind: Reading['kind'],
  role: Reading['role'],
  isPaired: boolean,
): Severity {
  const { stated, tone, named, lead } = one;
  if (role === 'problem' && tone !== 'bad' && !isPaired && !stated && isMereChange(one)) return 'info';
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

/** A change or a deed that touches nothing which can fail. It is told, since that is not sure, but as information. */
function isMereChange(one: Study): boolean {
  const words = [...one.core, ...stemsOf(one.lead)];
  if (/admin (state|status) change/.test(one.core.join(' '))) return true;
  return (
    isCalm(one) &&
    !hasAny(words, WATCHED) &&
    words.some(
      (stem) =>
        stem === 'change' ||
        (RECORDS.has(stem) && !/^(sent|generated|on|info|information|report|start|set)$/.test(stem)),
    )
  );
}

const EARLY = wordSet('warning approach minor');
const HALTED = wordSet('off stop not');

function milder(one: Severity, other: Severity): Severity {
  return worse(one, other) === one ? other : one;
}
