import type { MibNode } from '../../mib/node.ts';
import { stemsOf } from './stems.ts';
import { QUANTITIES, THINGS } from './vocabulary.ts';
import { wordsOf } from './words.ts';

// Facts that are taken from descriptions.

export type Describe = (node: MibNode) => string | undefined;

const MAX_READ = 2000;
const PREAMBLE =
  /^.{0,90}?\b(signif(?:y|ies)|indicates?|means|denotes?|(?:sent|generated|issued|raised|triggered|emitted|occurs(?= when| if)|send|generates?|trap|notification)(?: out)?(?: by [\w ]{1,30}?)? (?:when(?:ever)?|if|each time|every time|after|on|upon|to (?:indicate|notify|report)))\b( that)?/i;
const AGENT = /the (?:SNMP\w*|sending)(?: protocol)? entity,? acting in an? agent role,?(?: has detected(?: that)?)?/i;
const HEADING = /^(SEVERE|WARNING|INFORMATION(?:AL)?|CRITICAL|MAJOR|MINOR|NORMAL)\s*:\s*/i;

const LABEL = /^(?:severity: \w+ |description: |reason: |probable cause:? |\[cause\] )/i;
/** What follows the event: its severity, and what to do about it. */
const APPENDIX =
  /(?<=\w.{10})\b(?:severity(?:-default)?(?: level)? ?(?:[:=]|is\b)|(?:recommended )?action:|probable effect).*/i;

export function describeOnce(describe: Describe): (node: MibNode) => string {
  const known = new Map<MibNode, string>();
  return (node) => {
    const text = known.get(node) ?? (describe(node) ?? '').slice(0, MAX_READ).replace(/\s+/g, ' ');
    known.set(node, text);
    return text;
  };
}

/** What happened, by the first sentence, without "This trap is sent when" and without names of objects. */
export function leadOf(description: string): string {
  const text = description.replace(HEADING, '').replace(/\b[a-z]+[A-Z]\w{6,}/g, '');
  const [first = '', second = ''] = text.split(/(?<=[a-z)]{2})\.(?: |$)/, 2);
  const sentence = wordsOf(first).length < 3 || /^trap for\b/i.test(first) ? `${first} ${second}` : first;
  return sentence
    .replace(LABEL, '')
    .replace(APPENDIX, '')
    .replace(AGENT, '')
    .replace(PREAMBLE, '')
    .trim()
    .slice(0, 240);
}

/** The severity that a description states. */
export function statedSeverity(description: string): string | undefined {
  return (HEADING.exec(description) ?? /\bseverity(?: level)?\s*(?:[:=]|is)\s*['"]?([a-z]+)/i.exec(description))?.[1];
}

/** Whether one trap is said to report both a fault and its end. */
export function tellsBothWays(description: string): boolean {
  return /\b(or|and|also)\b[^.]{0,60}\b(clear|recover|restor|return|normal)|\bchanges?\b/i.test(description);
}

/** `1=up, 2=down`, `up(1)`, `0 - ok`. */
export function listedLabels(description: string): Record<string, string> | undefined {
  const before = [
    ...description.matchAll(
      /(?<![\w.])\(?(\d{1,3})\)?\s*(?:[=:-]+|means|for|indicates)\s*['"]?((?:not? )?[a-z]{2,})/gi,
    ),
  ];
  const after = [...description.matchAll(/\b((?:not? )?[a-z]{2,})\s*(?:\(|=\s*)(\d{1,3})\b/gi)];
  const pairs = before.length >= after.length ? before.map(([, n, w]) => [n, w]) : after.map(([, w, n]) => [n, w]);
  return pairs.length >= 2 && pairs.length <= 12 ? Object.fromEntries(pairs) : undefined;
}

const ORDINALS = 'first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth'.split(' ');
const ARGUMENT = new RegExp(
  `\\b(${ORDINALS.join('|')}|\\d+(?:st|nd|rd|th)) (?:argument|variable|parameter|varbind)(?: is| contains| indicates)?([^.(]*)`,
  'gi',
);
const NAMING = /^(number|name|id|identifier|index|code|location|label|type|address)$/;

/** By position from 0, what a description or an annotation calls the arguments: `phase`, `outlet number`, `current`. */
export function argumentNouns({ annotations }: MibNode, description: string): Map<number, string> {
  const nouns = new Map<number, string>();
  const marks = [...(annotations?.summary ?? '').matchAll(/((?:[a-z]+ )?[a-z]+)[ :=#'"(-]*%[sdu]/gi)];
  if (marks.length === annotations?.arguments?.length) {
    for (const [at, [, words = '']] of marks.entries()) {
      const noun = THINGS.has(stemsOf(words).at(-1) ?? '') ? wordsOf(words).at(-1) : undefined;
      if (noun) nouns.set(annotations.arguments[at] ?? 0, noun);
    }
  }
  for (const [, ordinal = '', phrase = ''] of description.matchAll(ARGUMENT)) {
    const noun = nounOf(phrase);
    if (noun) nouns.set((Number.parseInt(ordinal, 10) || ORDINALS.indexOf(ordinal.toLowerCase()) + 1) - 1, noun);
  }
  return nouns;
}

function nounOf(phrase: string): string | undefined {
  const [head = ''] = phrase
    .replace(/^.*\b(representing|indicating|identifying)\b/, '')
    .split(/\b(?:which|that|in|,)\s/);
  const words = wordsOf(head);
  const thing = words.findLast((word) => THINGS.has(word) || word === 'serial');
  const naming = words.findLast((word) => NAMING.test(word));
  if (/\bnumber of (?!the)/.test(head)) return 'count';
  if (naming) return thing ? `${thing} ${naming}` : naming;
  const quantity = words.findLast((word) => QUANTITIES.has(word) && word !== 'power');
  if (quantity) return quantity;
  return (
    words.find((word) => /^(state|status|reason|cause|severity|description|text|message|time)$/.test(word)) ?? thing
  );
}
