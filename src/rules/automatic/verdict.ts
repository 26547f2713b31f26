import { type Severity, severityRank } from '../../core/model/severity.ts';
import type { EventVarbind, TrapEvent } from '../../mib/event.ts';
import type { MibNode } from '../../mib/node.ts';
import type { Reading } from '../../mib/reading.ts';
import { kindOf } from '../infer/kind.ts';
import { healthOf, type Meaning, meaningsOf } from '../infer/labels.ts';
import { useOf } from '../infer/objects.ts';
import { endsFault, readSentence, type Sentence } from '../infer/sentence.ts';
import { isFaultLevel, type Level, levelNamed, severityOfState, severityOfWords, worse } from '../infer/severity.ts';
import { isShown } from '../values.ts';

/** What one trap says, by its notification's reading and its own values. */
export interface Verdict {
  /**
   * - `fault`: raises an alert. `note`: raises a routine one.
   * - `over`: ends an alert. `good`: ends one if it fires, and is a note otherwise.
   */
  readonly outcome: 'fault' | 'note' | 'over' | 'good';
  readonly severity: Severity;
  readonly state: State | undefined;
  readonly text: Text | undefined;
  /** Whether the text, and not the trap's name, says what happened. */
  readonly isTextLed: boolean;
}

export interface State extends Meaning {
  readonly varbind: EventVarbind;
  readonly label: string;
}

export interface Text extends Sentence {
  readonly varbind: EventVarbind;
}

let lastEvent: TrapEvent | undefined;
let lastVerdict: Verdict;

/** `reading` is that of the event's notification. Each part of a rule asks in turn, so the last answer is kept. */
export function verdictOf(event: TrapEvent, reading: Reading | undefined): Verdict {
  if (event !== lastEvent) {
    lastVerdict = reading ? judgeKnown(event, reading) : judgeUnknown(event);
    lastEvent = event;
  }
  return lastVerdict;
}

export function varbindNamed({ varbinds }: TrapEvent, name: string | undefined): EventVarbind | undefined {
  return name === undefined
    ? undefined
    : varbinds.find((one) => one.name === name && one.raw !== null && !one.enriched);
}

/** With no MIB nothing is a note, and only the device's own word makes it less than a warning. */
function judgeUnknown(event: TrapEvent): Verdict {
  const text = findSentence(event);
  const word = event.varbinds.find(({ type, text }) => type === 'OctetString' && LEVEL_WORD.test(text));
  const level = word ? levelNamed(word.text) : text?.level;
  const isGood = text !== undefined && (level === 'cleared' || endsFault(text));
  const told = text?.tone === 'bad' && level !== 'cleared' ? severityOfText(text, level) : undefined;
  const severity = isFaultLevel(level) && !isGood ? level : (told ?? (level ? 'info' : 'warning'));
  return { outcome: isGood ? 'good' : 'fault', severity, state: undefined, text, isTextLed: text !== undefined };
}

const LEVEL_WORD = /^(critical|major|minor|warning|info(rmation(al)?)?|clear(ed)?|fatal|emergency)$/i;

/** A state that belies a recovery's name. */
const STILL_DOWN = /^(down|failed|failure|faulty?|offline|critical|false)$/i;

function judgeKnown(event: TrapEvent, reading: Reading): Verdict {
  const state = stateOf(event, reading);
  const isVague = reading.generic === true || reading.doubtful === true;
  const declared = varbindNamed(event, reading.text);
  const isPaired = reading.ends !== undefined || reading.endedBy !== undefined;
  const text = declared ? textOf(declared) : isPaired ? undefined : findSentence(event);
  const isTextLed = isVague && text !== undefined && (text.isProse || text.tone !== 'neutral');
  const level = levelOf(event, reading) ?? text?.level;
  const verdict = (outcome: Verdict['outcome'], severity: Severity = 'info'): Verdict => ({
    outcome,
    severity,
    state,
    text,
    isTextLed,
  });
  const stated = isFaultLevel(level) ? level : undefined;
  const { role } = reading;
  const isHarmless = role === 'note' || role === 'recovery';

  if (role === 'recovery' && (reading.inverted || !STILL_DOWN.test(state?.label ?? ''))) return verdict('over');
  if (level === 'cleared') return verdict(role === 'note' ? 'note' : 'over');
  if (!isHarmless && state?.health === 'good') return verdict(reading.attempt ? 'good' : 'over');
  if (state && (role === 'state' || state.health === 'bad')) {
    const own = severityOfState(state.label, state.health, reading);
    return verdict('fault', stated ?? (level ? 'warning' : own));
  }
  // Syslog gives "up" the level of "down". Elsewhere, a level outranks good words.
  if (isTextLed && !isPaired && endsFault(text))
    return verdict('good', stated && !isSyslog(event, reading, text) ? 'warning' : 'info');
  if (stated) return verdict('fault', stated);
  if (text?.tone === 'bad' && (isTextLed || (isHarmless && text.isProse)))
    return verdict('fault', severityOfText(text, level));
  if (level === 'ok' && !isHarmless) return verdict('good');
  if (isHarmless || (level && (reading.generic || reading.severity === 'info'))) return verdict('note');
  return verdict('fault', level ? 'info' : reading.severity);
}

/** Devices log a lost neighbour or a dead fan as a mere notice. For the rest, their level counts for something. */
function severityOfText({ stems }: Sentence, level: Level | undefined): Severity {
  const kind = kindOf(stems, [], false);
  return level && (kind === undefined || kind === 'port') ? 'warning' : worse('warning', severityOfWords(stems, kind));
}

function isSyslog(event: TrapEvent, reading: Reading, text: Sentence): boolean {
  const labels = varbindNamed(event, reading.level)?.node?.syntax?.labels?.values() ?? [];
  return text.level !== undefined || [...labels].some((label) => /debug/i.test(label));
}

function labelOf(varbind: EventVarbind, { labels }: Reading): string {
  const listed =
    varbind.name !== null && labels && Object.hasOwn(labels, varbind.name) ? labels[varbind.name] : undefined;
  return listed?.[String(varbind.raw)] ?? varbind.text;
}

function levelOf(event: TrapEvent, reading: Reading): Level | undefined {
  const varbind = varbindNamed(event, reading.level);
  return varbind && levelNamed(labelOf(varbind, reading));
}

const meanings = new WeakMap<Reading, Map<string, Meaning>>();

/** What each value of a reading's state means. Empty where the state is free text. */
export function stateMeanings(node: MibNode | null | undefined, reading: Reading): Map<string, Meaning> {
  let known = meanings.get(reading);
  if (!known) {
    const labels = node?.syntax?.labels?.values() ?? Object.values(reading.labels?.[reading.state ?? ''] ?? {});
    known = meaningsOf([...labels], reading.inverted);
    meanings.set(reading, known);
  }
  return known;
}

/** Each state that the trap carries, the reading's own first. */
export function statesOf(event: TrapEvent, reading: Reading): State[] {
  const own = varbindNamed(event, reading.state);
  return [own, ...(reading.otherStates ?? []).map((name) => varbindNamed(event, name))].flatMap((varbind) => {
    if (!varbind) return [];
    const label = labelOf(varbind, reading);
    const meaning = (own && stateMeanings(own.node, reading).get(label)) ?? { health: healthOfText(label, reading) };
    return { ...meaning, varbind, label };
  });
}

function stateOf(event: TrapEvent, reading: Reading): State | undefined {
  const states = statesOf(event, reading);
  const rank = ({ label }: State): number => severityRank(severityOfState(label, 'bad', reading));
  const [worst] = states.filter(({ health }) => health === 'bad').sort((a, b) => rank(b) - rank(a));
  return worst ?? states.find(({ varbind }) => varbind.name === reading.state);
}

function healthOfText(text: string, { inverted }: Reading): Meaning['health'] {
  const { isProse, tone } = readSentence(text);
  if (!isProse) return healthOf(text.slice(0, 80), inverted);
  return tone === 'over' ? 'good' : tone;
}

function textOf(varbind: EventVarbind): Text {
  return { ...readSentence(varbind.text), varbind };
}

const WORDLESS = /^(thing|device|passing|level|state|measure)$/;

/** The longest sentence among the varbinds, where one that tells good or bad news comes first. */
function findSentence({ varbinds }: TrapEvent): Text | undefined {
  let best: EventVarbind | undefined;
  let most = 0;
  for (const varbind of varbinds) {
    if (varbind.type !== 'OctetString' || varbind.enriched || !varbind.text.includes(' ')) continue;
    if ((varbind.node && WORDLESS.test(useOf(varbind.node))) || !isShown(varbind)) continue;
    const { isProse, tone, stems } = readSentence(varbind.text);
    const weight = isProse ? stems.length + (tone === 'bad' ? 2000 : tone === 'neutral' ? 0 : 1000) : 0;
    if (weight > most) [best, most] = [varbind, weight];
  }
  return best && textOf(best);
}
