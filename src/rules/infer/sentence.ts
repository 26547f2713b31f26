import { type Level, SYSLOG_LEVELS } from './severity.ts';
import { stemsOf } from './stems.ts';
import { type Tone, toneOfText } from './tone.ts';
import { ATTEMPTS, ENDING, FILLER, isFault, isSubject, OPPOSITES, STATE_WORDS, THINGS } from './vocabulary.ts';
import { hasAny, remembered, wordSet } from './words.ts';

/** What a device's own text says. */
export interface Sentence {
  /** Whether it has enough words to stand as a summary. */
  readonly isProse: boolean;
  readonly stems: readonly string[];
  readonly tone: Tone;
  /** Its words and names, without numbers and times. */
  readonly gist: string;
  /** The same without the words of a state, so that "Fan 2 failed" and "Fan 2 is OK" have one subject. */
  readonly subject: string;
  /** Only the names in it: `fan 2`, `gi1/0/7`. */
  readonly names: string;
  /** Those that come before any word of a state, and so before any reason. */
  readonly leadingNames: string;
  readonly interface: string | undefined;
  readonly neighbor: string | undefined;
  /** The level in a syslog line's header. */
  readonly level: Level | undefined;
}

const MAX_READ = 400;
const MAX_SUBJECT = 120;

const HEADER = /^<(\d{1,3})>|%[A-Z\d_-]+-([0-7])-[A-Z\d_]+:/;
const TOKEN = /[\p{L}\p{N}](?:[\p{L}\p{N}_./:-]*[\p{L}\p{N}])?%?/gu;
/** The same, and several times as fast. */
const ASCII_TOKEN = /[a-z\d](?:[\w./:-]*[a-z\d])?%?/gi;
const NUMBERED = /^[a-z][a-z_-]{0,24}\d{1,4}([/.:]\d{1,4})*$/;
const OCCURRENCE = /^([a-f]|job|p?id|seq|msg|event|task|session|req|txn|run|try|attempt|n|no)[_-]?\d/i;
const ADDRESS = /^(\d{1,3}(\.\d{1,3}){3}|[\da-f]{1,4}:[\da-f:]*:[\da-f]{1,4})$/;
const INTERFACE = /\b(?:interface|port|ifname)\s+([a-z][a-z-]*\d+(?:[/.:]\d+)*)/i;
const DATES = wordSet(`
  jan feb mar apr may jun jul aug sep oct nov dec january february march april june july august september october november
  december mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday am pm utc gmt`);
const UNITS = wordSet(`
  c f v w a rpm percent degrees volts watts amps ms s sec second seconds min minute minutes hour hours day days times kb mb gb`);
const PEERS = wordSet('neighbor peer server gateway member node tunnel');
/** A number after one of these counts occurrences or measures something. */
const UNNUMBERED = wordSet('process session power cpu battery queue service instance');

const readStart = remembered(read);
const toneOfWords = remembered(toneOfClauses);

export function readSentence(text: string): Sentence {
  return readStart(text.slice(0, MAX_READ));
}

function read(line: string): Sentence {
  const header = HEADER.exec(line);
  // Of "from FULL to DOWN", only the new state counts.
  const text = line
    .replace(HEADER, ' ')
    .replace(/\bfrom [a-z]+ to\b/i, 'to')
    .replace(/\bto FULL\b.*/, 'to up');
  const tokens: string[] = text.match(/[^ -~]/.test(text) ? TOKEN : ASCII_TOKEN) ?? [];
  const stems: string[] = [];
  const gist: string[] = [];
  const subject: string[] = [];
  const names: string[] = [];
  let neighbor: string | undefined;
  let words = 0;
  let isReason = false;
  let leading: string[] | undefined;
  for (const [at, written] of tokens.entries()) {
    const token = written.toLowerCase();
    const before = stems.at(-1) ?? '';
    if (isName(written, before, tokens[at + 1]?.toLowerCase() ?? '')) {
      if (ADDRESS.test(token) && /^(neighbor|peer)$/.test(before)) neighbor ??= token;
      gist.push(token);
      if (!isReason) subject.push(token);
      if (!isReason) names.push(/^(\d|.$)/.test(token) ? `${before} ${token}` : token);
    } else if (!/\d/.test(token)) {
      const word = readWord(written);
      words += Number(word.isWord);
      stems.push(...word.stems);
      if (word.tellsState) leading ??= [...names];
      gist.push(...word.gist);
      if (!isReason) subject.push(...word.subject);
      // What follows "neighbor 192.0.2.1 Down" is the reason, which "Up" will not repeat.
      isReason ||= names.length > 0 && /^(up|down)$/.test(token);
    }
  }
  const tone = toneOfWords(text.replace(/\d+/g, '0'));
  return {
    isProse: /\s/.test(text.trim()) && (words > 2 || (words > 1 && tone !== 'neutral')),
    stems,
    tone,
    gist: gist.join(' '),
    subject: [...new Set(subject)].join(' ').slice(0, MAX_SUBJECT),
    names: listed(leading?.length ? leading : names),
    leadingNames: listed(leading ?? names),
    interface: INTERFACE.exec(text)?.[1],
    neighbor,
    level: header ? SYSLOG_LEVELS[Number(header[1] ?? header[2]) % 8] : undefined,
  };
}

const readWord = remembered((written) => {
  const token = written.toLowerCase();
  const isBytes = /^[a-f]{2}([:-]|$)/.test(token) && written !== 'AC' && written !== 'DC';
  const stems = isBytes || DATES.has(token) ? [] : /^[ -~]+$/.test(token) ? stemsOf(written) : [token];
  const gist = stems.filter((stem) => !FILLER.has(stem) && !UNITS.has(stem));
  return {
    stems,
    gist,
    subject: gist.filter(isSubject),
    isWord: !isBytes && /^\p{L}{2,}$/u.test(token),
    tellsState: stems.some((stem) => STATE_WORDS.has(stem) || ENDING.has(stem) || OPPOSITES.has(stem) || isFault(stem)),
  };
});

function listed(names: string[]): string {
  return [...new Set(names)].join(', ').slice(0, MAX_SUBJECT);
}

function isName(token: string, before: string, after: string): boolean {
  if (token.length > 1 && !/[\d:]/.test(token)) return false;
  if (ADDRESS.test(token)) return PEERS.has(before);
  if (NUMBERED.test(token.toLowerCase())) return !OCCURRENCE.test(token) || token.includes('/');
  return (
    /^(\d{1,3}([/:]\d{1,3})*|[A-D])$/.test(token) && THINGS.has(before) && !UNNUMBERED.has(before) && !UNITS.has(after)
  );
}

/** "Supply 1 failed, supply 2 is OK" is bad news, while "Cleared: supply 1 failed" is not. */
function toneOfClauses(text: string): Tone {
  const whole = toneOfText(text);
  if (whole === 'bad' || whole === 'neutral') return whole;
  const clauses = text.split(/[,;]|\.\s|\b(?:but|and|while|until|will|please)\b/i);
  const isCleared = clauses.some(
    (clause) => /\b(cleared|resolved|deasserted)\b/i.test(clause) && stemsOf(clause).length <= 4,
  );
  if (!isCleared && clauses.some((clause) => toneOfText(clause) === 'bad')) return 'bad';
  return /\b(up to|will|until|please|should|must)\b/i.test(text) ? 'neutral' : whole;
}

/** Whether it tells that a fault has ended. That one login or one backup worked does not undo an earlier failure. */
export function endsFault({ tone, stems }: Sentence): boolean {
  return (tone === 'over' || tone === 'good') && (stems.includes('clear') || !hasAny(stems, ATTEMPTS));
}
