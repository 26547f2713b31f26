import type { Severity } from '../../core/model/severity.ts';
import type { MibNode } from '../../mib/node.ts';
import { type Keyed, keyNamesOf } from './identity.ts';
import { useOf } from './objects.ts';
import { argumentNouns, leadOf, statedSeverity } from './prose.ts';
import { severityNamed } from './severity.ts';
import { stemsOf } from './stems.ts';
import type { Titles } from './title.ts';
import { type Tone, toneOf, toneOfText } from './tone.ts';
import { ENDING, FILLER, isFault, RECORDS, THINGS } from './vocabulary.ts';
import { hasAny, wordSet } from './words.ts';

/** What one notification says by itself, before it is compared with the rest of its module. */
export interface Study extends Keyed {
  /** Of its name. */
  stems: string[];
  /** Of its name without the vendor's and the module's prefix. */
  core: string[];
  title: string;
  description: string;
  /** The start of the description. */
  lead: string;
  /** The tone of the name, of the lead, and of all evidence together. */
  named: Tone;
  told: Tone;
  tone: Tone;
  /** The severity that the module gives it. */
  stated: Severity | undefined;
}

export function study(node: MibNode, description: string, titles: Titles): Study {
  const { annotations } = node;
  const lead = leadOf(description) || (annotations?.type ?? '').replace(/^[^:]*:/, '');
  // Where every name starts with `clr`, that is the module's initials.
  const stems = stemsOf(node.name).filter((stem, at) => at > 0 || !titles.common.has(stem) || !ENDING.has(stem));
  // In a module of `fooFault…` or `fooLoopProtect…` traps, those words are a heading.
  const own = stems.filter((stem, at) => at >= titles.common.size || !isFault(stem));
  const isBare = toneOf(own) === 'neutral' && !hasAny(own.slice(titles.common.size), RECORDS);
  // The level in a name such as `fooWARN033` is only a part of its number.
  const isCode = /(WARN|CRIT|ERR|ERROR)\d{3,}$/.test(node.name);
  const named = isCode ? 'neutral' : toneOf(isBare ? stems : own);
  const stated = severityNamed(annotations?.severity ?? statedSeverity(description) ?? '');
  const told = /\(deasserted\)|\(cleared\)/i.test(description) ? 'over' : toneOfText(lead);
  const nouns = nounsOf(node, description);
  const { title, core } = titles.of(node.name, lead);
  const tone = toneOfAll(named, told, stated, own);
  return {
    node,
    stems,
    core: stemsOf(core),
    description,
    lead,
    named,
    told,
    tone,
    stated,
    title,
    nouns,
    key: keyNamesOf(node, nouns),
  };
}

/** A number that nothing explains may say which one. */
function nounsOf(node: MibNode, description: string): Keyed['nouns'] {
  const listed = argumentNouns(node, description);
  const nouns = (node.objects ?? []).flatMap(({ name, node: object }, at) => {
    if (!object || useOf(object) !== 'nameless') return [];
    const noun = listed.get(at) ?? (object.syntax?.base === 'OctetString' ? undefined : 'number');
    return noun ? [[name, noun] as const] : [];
  });
  return nouns.length > 0 ? Object.fromEntries(nouns) : undefined;
}

export const HEADINGS = wordSet('alarm alert threshold limit');
const LIMITS = wordSet('max min maximum limit timeout');
/** Good news whatever the description goes on to say. */
const PLAINLY_GOOD = wordSet('success up online establish available reachable insert inservice operational stable');

/** The name counts most. The description decides where the name says nothing, or only "alarm". */
function toneOfAll(named: Tone, told: Tone, stated: Severity | undefined, stems: string[]): Tone {
  const isSerious = stated !== undefined && stated !== 'info';
  if (named === 'neutral' && stated !== 'info' && isHalted(stems)) return 'bad';
  // An "automatic recovery" is what a hung system does.
  if (named === 'over' && told === 'bad' && isSerious && stated !== 'warning' && stems.at(-1) === 'recover')
    return 'bad';
  if (named === 'neutral')
    return told === 'bad' ? (stated === 'info' ? 'neutral' : 'bad') : isSerious ? 'neutral' : told;
  const isHeading = stems.filter(isFault).every((stem) => HEADINGS.has(stem));
  // "User modify alert" and "threshold changed" tell of a setting.
  if (
    named === 'bad' &&
    isHeading &&
    told !== 'bad' &&
    /\b((create|delete|add|change|login) alert|threshold change)$/.test(stems.join(' ')) &&
    !/\b(state|status)\b/.test(stems.join(' '))
  )
    return 'neutral';
  const isLimit = stems.filter(isFault).every((stem) => LIMITS.has(stem));
  const isLimitSet = isLimit && /(?<!state|status) change$/.test(stems.filter((stem) => !FILLER.has(stem)).join(' '));
  if (named === 'bad' && isLimitSet && told !== 'bad') return 'neutral';
  if (named === 'bad' && isHeading && /^information/.test(stems.at(-1) ?? '') && told !== 'bad') return 'neutral';
  if (named === 'bad' && isHeading && stated === 'info' && told !== 'bad') return told;
  if (named === 'good' && told === 'bad' && (isSerious || (!hasAny(stems, PLAINLY_GOOD) && !stems.includes('fall'))))
    return 'bad';
  return named;
}

/** `fanStopped`, `outletOff`, `interfaceNotActive`. */
function isHalted(stems: readonly string[]): boolean {
  const [last = '', before = ''] = stems.filter((stem) => !FILLER.has(stem)).toReversed();
  return (
    /^(off|stop|inactive)$/.test(last) && THINGS.has(before) && !/^(relay|contact|input|session|battery)$/.test(before)
  );
}
