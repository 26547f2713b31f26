import type { EventVarbind, TrapEvent } from '../../mib/event.ts';
import type { Reading } from '../../mib/reading.ts';
import { isNamingNoun, type Use, useOf } from '../infer/objects.ts';
import { stemsOf } from '../infer/stems.ts';
import { capitalized, captionOf, inWords } from '../infer/title.ts';
import { EQUIPMENT, isFault, LOST } from '../infer/vocabulary.ts';
import { hasAny, wordsOf } from '../infer/words.ts';
import { oneLine, shownVarbinds } from '../values.ts';
import { annotatedSummary } from './plain.ts';
import { placeOfNoun, type Thing, tellingThings, thingsIn, valueInWords } from './things.ts';
import { statesOf, type Verdict } from './verdict.ts';

const MAX_DETAILS = 3;
const MAX_TEXT = 240;
const MAX_VALUE = 80;

/** What happened, where, and in which state; then the few values that help. */
export function readSummary(event: TrapEvent, reading: Reading, verdict: Verdict): string {
  const things = tellingThings(thingsIn(event, reading), reading.title);
  // Some annotations only list every value.
  const isList = (event.notification?.annotations?.summary?.match(/: *%/g)?.length ?? 0) > 2;
  const annotated =
    !isList &&
    annotatedSummary(event, (varbind) => (varbind.node?.syntax?.labels ? inWords(varbind.text) : varbind.text));
  if (annotated) {
    const state = reading.role === 'state' && !reading.inverted ? verdict.state?.label : undefined;
    const { head, rest } = placed(
      annotated.trim(),
      things.filter(({ value }) => !includes(annotated, value)),
    );
    const sentence = withPlace(head, rest);
    const isSaid = state === undefined || includes(sentence, state) || includes(sentence, inWords(state));
    return oneLine(isSaid ? sentence : `${sentence.replace(/\.$/, '')}: ${inWords(state)}`);
  }
  const used = new Set(things.map(({ object }) => object));
  const { state, text } = verdict;
  const varbinds = shownVarbinds(event).filter(({ raw, enriched }) => raw !== null && !enriched);
  const fault = reading.generic
    ? varbinds.find((one) => isFaultName(one) || (one === text?.varbind && verdict.isTextLed && !text.isProse))
    : undefined;
  if (text?.isProse && reading.generic && (!fault || text.stems.length > 2 || text.tone !== 'neutral')) {
    const named = things.filter(({ noun, form }) => noun !== '' || form !== 'number');
    return oneLine(withPlace(`${shortened(text.varbind.text, MAX_TEXT)} on ${event.device.name}`, named));
  }
  if (fault?.name) used.add(fault.name);
  const title = fault ? capitalized(valueInWords(fault)) : titleOf(reading);
  const tellsState = reading.role === 'state' && state !== undefined && !fault;
  const { head, rest } = placed(tellsState ? topicOf(title) : title, things);
  const failing = reading.otherStates ? failingAmong(event, reading) : '';
  const stated = failing || (tellsState ? stateInWords(head, state.label, reading) : '');
  for (const name of failing ? [reading.state ?? '', ...(reading.otherStates ?? [])] : []) used.add(name);
  if (reading.state && (tellsState || state?.health !== 'bad' || reading.inverted)) used.add(reading.state);
  const place = `${head} on ${event.device.name}${rest.length > 0 ? ` (${rest.map(phrase).join(', ')})` : ''}${stated}`;
  const details = detailsOf(
    varbinds.filter(({ name }) => !used.has(name ?? '')),
    reading,
    verdict,
  ).filter((one) => !includes(place, one));
  return oneLine(
    details.length > 0
      ? `${place}${stated.startsWith(':') ? ',' : ':'} ${details.slice(0, MAX_DETAILS).join(', ')}`
      : place,
  );
}

/** For a trap that no MIB knows. */
export function sentenceSummary({ device, trapOid }: TrapEvent, sentence: string): string {
  return oneLine(`${shortened(sentence, MAX_TEXT)} on ${device.name} (trap ${trapOid})`);
}

/** A title that is only a topic needs a noun: "Security event". */
function titleOf({ title, doubtful }: Reading): string {
  return doubtful &&
    /^\S+( \S+)?$/.test(title) &&
    !/(ed|ing|ion|ge|status|state|event|start|reboot|reset)$/i.test(title)
    ? `${title} event`
    : title;
}

function isFaultName(varbind: EventVarbind): boolean {
  return varbind.node !== null && useOf(varbind.node) === 'fault' && /^\p{L}{3}/u.test(valueInWords(varbind));
}

function shortened(text: string, limit: number): string {
  const line = text.replace(/\s+/g, ' ').trim().replace(/[.!]$/, '');
  return line.length > limit ? `${[...line].slice(0, limit).join('')}…` : line;
}

function includes(text: string, part: string): boolean {
  const spaced = (words: string): string =>
    ` ${words
      .toLowerCase()
      .replace(/[ -/:-@[-`{-~]+/g, ' ')
      .trim()} `;
  return spaced(text).includes(spaced(part));
}

/** A sentence that is already written, with whatever it leaves unnamed. */
function withPlace(sentence: string, things: readonly Thing[]): string {
  const missing = things.filter(({ value }) => !includes(sentence, value));
  return missing.length > 0 ? `${sentence.replace(/\.$/, '')} (${missing.map(phrase).join(', ')})` : sentence;
}

function saysNoun({ noun, value }: Thing): boolean {
  return noun !== '' && stemsOf(value).includes(stemsOf(noun).at(-1) ?? '');
}

function phrase(thing: Thing): string {
  const value = shortened(thing.value, MAX_VALUE);
  if (thing.noun === '' || (thing.noun === 'entity' && thing.form !== 'number'))
    return thing.form === 'number' ? `no. ${value}` : value;
  return saysNoun(thing) ? value : `${thing.noun} ${value}`;
}

/** Puts the first thing's name behind its noun in the title: "Power supply PEM 3 failure". */
function placed(title: string, things: readonly Thing[]): { head: string; rest: readonly Thing[] } {
  const [first, ...rest] = things;
  if (!first) return { head: title, rest };
  const words = title.split(' ');
  const stems = words.map((word) => stemsOf(word).at(-1) ?? '');
  const own = stemsOf(first.noun).at(-1) ?? '';
  const isAnyPart = first.noun === '' || /^(entity|physical|component|object|content|contents|FRU)$/i.test(own);
  let at = placeOfNoun(stems, first.noun);
  if (at < 0 && isAnyPart) at = stems.findIndex((stem) => EQUIPMENT.has(stem));
  if (at < 0 || isFault(own) || /^(type|code|class|mac)$/.test(own) || /^an?$/i.test(words[at - 1] ?? ''))
    return { head: title, rest: things };
  const start = stems[at] === 'supply' && stems[at - 1] === 'power' ? at - 1 : at;
  while (isAnyPart && EQUIPMENT.has(stems[at + 1] ?? '') && stems[at + 1] !== 'power') at++;
  if (/^\d/.test(words[at + 1] ?? '') || (stems[at] === 'power' && stems[at + 1] === 'supply'))
    return { head: title, rest: things };
  const value = shortened(first.value, MAX_VALUE);
  const before = words.slice(
    0,
    stemsOf(value).includes(stems[at] ?? '') && includes(value, words[at] ?? '') ? start : at + 1,
  );
  const head = [...before, value, ...words.slice(at + 1)].join(' ');
  return { head, rest };
}

/** "Fan status change" is about the fan. */
function topicOf(title: string): string {
  return title.replace(
    /( (operational|status|state|changed?|changes|transition|update|up down|has|is|completed?|finished|done|result))+$/,
    '',
  );
}

/** Of a trap with several states, the bad ones: ": link 2 is down, link 3 is down". */
function failingAmong(event: TrapEvent, reading: Reading): string {
  const [own = [], ...others] = [reading.state ?? '', ...(reading.otherStates ?? [])].map(wordsOf);
  const from = Math.min(...others.map((words) => words.findIndex((word, at) => word !== own[at])));
  const failing = statesOf(event, reading)
    .filter(({ health }) => health === 'bad')
    .map(({ varbind, label }) => {
      const words = wordsOf(varbind.name ?? '');
      const start = /^(\d+|.)$/.test(words[from] ?? '') ? Math.max(from - 1, 0) : from;
      const which = words.slice(start).filter((word) => !/^(oper|operational|state|status)$/.test(word));
      return inWords(which.join(' ')) + stateInWords('', label, reading).replace(/^:/, '');
    });
  return failing.length > 0 ? `: ${failing.slice(0, MAX_DETAILS + 1).join(', ')}` : '';
}

function stateInWords(head: string, label: string, { inverted }: Reading): string {
  // "Door alarm is active" says no more than "Door alarm".
  if (inverted && /^(true|yes|on|active|set|raised?|assert(ed)?|alarm|detected|occurred)$/i.test(label)) return '';
  if (/^\d+$/.test(label)) return ` is in state ${label}`;
  const words = /\s/.test(label) ? shortened(label, MAX_TEXT) : inWords(label);
  if (includes(head, words)) return '';
  if (/^(true|false|yes|no)$/.test(words)) return `: ${words}`;
  if (stemsOf(head).some(isFault)) return `: ${words}`;
  return words === 'failed' ? ' has failed' : ADJECTIVE.test(words) ? ` is ${words}` : `: ${words}`;
}

const ADJECTIVE =
  /^(not \w+|\w+(ed|ive|ble|al|ent)|\w*down|up|off|on|\w+line|bad|faulty|low|high|idle|unknown|open|OK|lost|missing)$/;

const ORDER: Partial<Record<Use, number>> = {
  fault: 0,
  reason: 1,
  text: 2,
  state: 3,
  measure: 4,
  variety: 5,
  other: 5,
};

function detailsOf(varbinds: readonly EventVarbind[], { nouns, level, title }: Reading, { text }: Verdict): string[] {
  const isLoss = hasAny(stemsOf(title), LOST);
  const said = new Set<string>();
  const details = varbinds.flatMap((varbind) => {
    const { node } = varbind;
    const value = valueInWords(varbind);
    if (value === '' || node?.name === level) return [];
    if (varbind === text?.varbind && text.isProse) return [{ order: 2, words: shortened(value, MAX_TEXT) }];
    if (!node || (said.has(value) && value.length > 8)) return [];
    said.add(value);
    // That a failed supply is "down" goes without saying.
    if (
      useOf(node) === 'state' &&
      ((isLoss && /^(down|failed|idle|nonexistent)$/.test(value)) ||
        (/Admin/.test(node.name) && /^(on|up|enabled)$/.test(value)))
    )
      return [];
    const given = nouns && Object.hasOwn(nouns, node.name) ? nouns[node.name] : undefined;
    if (given !== undefined && (isNamingNoun(given) || given === 'time')) return [];
    const isWords = /^\p{L}/u.test(value);
    const use = useOf(node) === 'nameless' ? (given ? 'measure' : 'text') : useOf(node);
    const order = ORDER[use];
    if (order === undefined || /(Addr(ess)?Type|RowStatus|Flags|Args|Arguments|Index)$/.test(node.name)) return [];
    if (isWords && order <= 2 && !/^(true|false|yes|no)$/.test(value))
      return [{ order, words: shortened(value, MAX_TEXT) }];
    return [
      {
        order: isWords || order > 3 ? order : 5,
        words: `${
          given ??
          captionOf(node.name)
            .split(' ')
            .filter((word) => word !== node.units)
            .join(' ')
        } ${shortened(value, MAX_VALUE)}`.trim(),
      },
    ];
  });
  const telling = details.filter(({ order }) => order < 5).length;
  const sorted = details.sort((one, other) => one.order - other.order).slice(0, Math.max(telling, 2));
  return [...new Set(sorted.map(({ words }) => words))];
}
