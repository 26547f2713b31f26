import type { Labels } from '../../core/model/device.ts';
import type { Severity } from '../../core/model/severity.ts';
import { byContent } from '../../mib/by-content.ts';
import type { TrapEvent } from '../../mib/event.ts';
import type { Reading } from '../../mib/reading.ts';
import type { MibTree } from '../../mib/tree.ts';
import { readingOf } from '../infer/readings.ts';
import { readSentence } from '../infer/sentence.ts';
import type { Judgement, Rule } from '../rule.ts';
import { readAbout, saysLinkIsDown } from './about.ts';
import { automaticKey, type Part, plainParts, readParts } from './automatic-key.ts';
import { newsIn } from './news.ts';
import { plainSummary } from './plain.ts';
import { readSummary, sentenceSummary } from './summary.ts';
import { statesOf, type Verdict, varbindNamed, verdictOf } from './verdict.ts';

const NOTE: Judgement = { routine: true, why: 'a note: it reports no fault' };

/** The part of a key that comes from a trap's words. */
const TEXT = 'text';
/** How many alerts of one trap, one severity and one device may differ by their words. */
const MAX_SUBJECTS = 12;
const MAX_NAMES = 48;

function readingFor(mibs: MibTree, { notification }: TrapEvent): Reading | undefined {
  return notification ? readingOf(mibs, notification) : undefined;
}

export function judged(mibs: MibTree, event: TrapEvent): Verdict {
  return verdictOf(event, readingFor(mibs, event));
}

export function automaticSeverity(mibs: MibTree, event: TrapEvent): Severity {
  return judged(mibs, event).severity;
}

export function automaticSummary(mibs: MibTree, event: TrapEvent, key: Labels): string {
  const reading = readingFor(mibs, event);
  const verdict = verdictOf(event, reading);
  if (reading) return readSummary(event, reading, verdict);
  return verdict.text ? sentenceSummary(event, verdict.text.varbind.text) : plainSummary(event, key);
}

type Basics = Pick<Rule, 'id' | 'timing' | 'clearable'>;

/**
 * The rule that runs a reading, or that does what it can for a trap with none. `asNote` keeps the good news of a trap
 * apart from its faults, so that neither takes the other's place.
 */
export function readRule(mibs: MibTree, basics: Basics, reading: Reading | undefined, asNote = false): Rule {
  const partsOf = (event: TrapEvent, withText: boolean): Part[] => {
    const parts = reading ? readParts(event, reading) : plainParts(event);
    const verdict = judged(mibs, event);
    const text = withText
      ? [wordsInKey(event, reading, verdict), ...namesIn(event, reading)].filter(Boolean).join('; ')
      : '';
    if (text) parts.push([TEXT, text]);
    // By this rule's reading: a recovery's own may have a state that its problem has not.
    const subject = reading && statesOf(event, reading)[0]?.subject;
    if (subject) parts.push(['subject', subject]);
    if (asNote) parts.push(['outcome', 'good']);
    return parts;
  };
  const verdictOn = byContent((event) => judged(mibs, event));
  const rule: Rule = {
    ...basics,
    key: automaticKey((event) => partsOf(event, false)),
    runbook: undefined,
    keepsWorstSeverity: reading?.role !== 'state' || reading.state === undefined,
    severity: (event) => verdictOn(event).severity,
    summary: (event, key) => automaticSummary(mibs, event, key),
    labels: ({ device }) => device.labels,
    about: (event) => readAbout(event, reading, verdictOn(event)),
    judge: (event) => {
      const verdict = verdictOn(event);
      if (saysLinkIsDown(verdict)) return 'named-port';
      const { outcome, severity } = verdict;
      return reading && outcome !== 'fault' && severity === 'info' ? NOTE : undefined;
    },
    news: (event, firing) => newsIn(event, verdictOn(event), firing),
  };
  return {
    ...rule,
    key: automaticKey((event) => partsOf(event, true)),
    crowd: { part: TEXT, limit: !reading || reading.textKey === 'subject' ? MAX_SUBJECTS : MAX_NAMES, rule },
  };
}

/** Where only a text says what happened, its subject tells one alert from another; else only the names in it do. */
function wordsInKey(event: TrapEvent, reading: Reading | undefined, verdict: Verdict): string {
  if (!reading) return verdict.text?.subject ?? '';
  if (!reading.textKey) return '';
  // A recovery is read by its problem's reading, so that both give the same key.
  const declared = varbindNamed(event, reading.text);
  const text = declared ? readSentence(declared.text) : reading.endedBy ? undefined : verdict.text;
  return (reading.textKey === 'subject' ? text?.subject : text?.names) ?? '';
}

function namesIn(event: TrapEvent, reading: Reading | undefined): string[] {
  return reading?.naming?.map((name) => readSentence(varbindNamed(event, name)?.text ?? '').leadingNames) ?? [];
}
