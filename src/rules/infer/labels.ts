import { stemsOf } from './stems.ts';
import { toneOf } from './tone.ts';
import { isFault, isSubject } from './vocabulary.ts';
import { hasAny, wordSet } from './words.ts';

// What the labels of an enumeration say about health.

export type Health = 'good' | 'bad' | 'neutral';

const YES = wordSet('true yes on active set raise enable detect occur present start new open');
const NO = wordSet('false no off inactive disable none absent end stop close');
const WELL = wordSet(`
  running full forwarding working active on enable green sync lock complete true yes optimal safe authorized
  health protected acceptable commander member master preferred`);
const UNWELL = wordSet('off inactive disable stop red yellow amber false no nonexistent unlock unprotected');
/** These tell that an alarm begins, whatever the object is called. */
const RAISING = wordSet('raise set occur detect triggered');
const UNDER_WAY = wordSet('progress pending wait waiting going coming request attempt test');
// Of `on2off`, `upToDown` and `changedFromOkToWarning`, the second is the state.
const EARLIER_SWITCH = /^(?:on|off|up|down)(?:2|-?to-?)(?=(?:on|off|up|down)$)/i;
const EARLIER_STATE = /[fF]rom[A-Z][\w-]{1,30}?To(?=[A-Z])/;

/** `neutral` is for such as `unknown` and `starting`. With `inverted`, `on` and `true` say that a fault is there. */
export function healthOf(label: string, inverted = false): Health {
  const stems = stemsOf(label.replace(EARLIER_SWITCH, '').replace(EARLIER_STATE, ''));
  const last = stems.at(-1) ?? '';
  const text = stems.join(' ');
  if (text === 'full' && !inverted) return 'good';
  if (/^(not|no) (applicable|apply|supported|status|reported|used|configured|config|change)/.test(text))
    return 'neutral';
  if (text === 'unsupported') return 'neutral';
  if (inverted && stems.length <= 3) {
    if (/^not? /.test(text) && stems.some((stem) => YES.has(stem) || isFault(stem))) return 'good';
    if (stems.length === 1 ? NO.has(last) : stems.includes('inactive')) return 'good';
    if (stems.length === 1 && YES.has(last)) return 'bad';
  }
  if (stems.includes('but')) return 'bad';
  const tone = toneOf(stems);
  if (tone === 'bad') return 'bad';
  if (hasAny(stems, UNDER_WAY) && last !== 'success') return 'neutral';
  if (/^partial/i.test(label)) return 'neutral';
  if (/delivering|point to point$|designated router$/.test(text)) return 'good';
  if (tone !== 'neutral')
    return /ing$/i.test(label) && !/(fall|respond|operat|work)ing$/i.test(label) ? 'neutral' : 'good';
  if (hasAny(stems, RAISING) || hasAny(stems, UNWELL)) return last === 'detect' && !inverted ? 'neutral' : 'bad';
  return WELL.has(last) ? 'good' : 'neutral';
}

const FINISHED = wordSet('success complete done end pass passed ok');
const SHORT_OF_FULL = /two.?way|exchange|loading|charg|partial|half|reduced|degraded|limited|depleted/i;

export interface Meaning {
  health: Health;
  /** Where one enumeration reports on several things, as `fanFailed, fanOk, diskFailed, diskOk` does: which one. */
  subject?: string;
}

/** Each label in the light of the others. */
export function meaningsOf(labels: readonly string[], inverted = false): Map<string, Meaning> {
  const all = labels.map((label) => {
    const stems = stemsOf(label);
    const subject = stems.filter((stem) => isSubject(stem) && !/^(on|off|remove|missing)$/.test(stem)).join(' ');
    return { label, stems, subject, health: healthOf(label, inverted) };
  });
  // `connect` and `active` are steps on the way to `established`.
  const hasGoal = all.some(({ stems }) => stems.at(-1) === 'establish');
  for (const one of all) if (hasGoal && /^(connect|active)$/.test(one.stems.at(-1) ?? '')) one.health = 'neutral';
  const texts = new Set(all.map(({ stems }) => stems.join(' ')));
  for (const one of all) {
    const text = one.stems.join(' ');
    // `trunking` is the good one of `trunking` and `notTrunking`.
    if (one.health === 'neutral' && !inverted && ['no ', 'not '].some((denial) => texts.has(denial + text)))
      one.health = 'good';
    // A process should be running. A job that is running may yet fail.
    if (text === 'running' && !inverted && !all.some(({ stems }) => hasAny(stems, FINISHED))) one.health = 'good';
    // An alarm can be present or absent. Beside `ok` and `failed`, it is the part that is absent.
    if (/^(absent|not present)$/.test(text) && texts.has('ok') && !texts.has('present')) one.health = 'bad';
    // A neighbour or a battery should be full; a table or a disk should not.
    if (text === 'full' && !labels.some((label) => SHORT_OF_FULL.test(label))) one.health = 'bad';
  }
  const failing = new Set(all.filter(({ health }) => health !== 'good').map(({ subject }) => subject));
  const mended = new Set(
    all
      .filter(({ health, subject }) => health === 'good' && subject && failing.has(subject))
      .map(({ subject }) => subject),
  );
  return new Map(all.map(({ label, health, subject }) => [label, mended.size > 1 ? { health, subject } : { health }]));
}
