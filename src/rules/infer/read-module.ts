import type { Severity } from '../../core/model/severity.ts';
import type { MibNode } from '../../mib/node.ts';
import type { Reading } from '../../mib/reading.ts';
import { keyNamesOf, sharedKey } from './identity.ts';
import { kindOf } from './kind.ts';
import { pairModule } from './module-pairs.ts';
import { useOf } from './objects.ts';
import { argumentNouns, type Describe, describeOnce, leadOf, statedSeverity } from './prose.ts';
import { levelNamed, severityNamed, severityOfWords, worse } from './severity.ts';
import { findStates } from './states.ts';
import { stemsOf } from './stems.ts';
import type { Study } from './study.ts';
import { findText } from './texts.ts';
import { Titles } from './title.ts';
import { type Tone, toneOf, toneOfText } from './tone.ts';
import { ATTEMPTS, EQUIPMENT, FILLER, isFault, LOST, RECORDS, SETTINGS, VAGUE } from './vocabulary.ts';
import { hasAny, wordSet } from './words.ts';

export type { Describe };

/** The readings of one module's notifications. `describe` is also asked about the objects that they carry. */
export function readModule(notifications: readonly MibNode[], describe: Describe): Map<MibNode, Reading> {
  const described = describeOnce(describe);
  const titles = new Titles(
    notifications.map(({ name }) => name),
    notifications.map(described),
  );
  const studies = notifications.map((node) => study(node, described(node), titles));
  const { recoveriesOf, problemsOf } = pairModule(studies, titles.common);
  return new Map(
    studies.map((one) => [one.node, read(one, recoveriesOf.get(one) ?? [], problemsOf.get(one) ?? [], described)]),
  );
}

function study(node: MibNode, description: string, titles: Titles): Study {
  const { annotations, objects = [] } = node;
  const lead = leadOf(description) || (annotations?.type ?? '').replace(/^[^:]*:/, '');
  const all = stemsOf(node.name);
  // In a module of `fooFault…` or `fooLoopProtect…` traps, those words are a heading.
  const own = all.filter((stem, at) => at >= titles.common.size || !isFault(stem));
  const named =
    toneOf(own) === 'neutral' && !hasAny(own.slice(titles.common.size), RECORDS) ? toneOf(all) : toneOf(own);
  const stated = severityNamed(annotations?.severity ?? statedSeverity(description) ?? '');
  const told = /\(deasserted\)|\(cleared\)/i.test(description) ? 'over' : toneOfText(lead);
  const listed = argumentNouns(node, description);
  const nouns = objects.flatMap(({ name, node: object }, at) => {
    if (!object || useOf(object) !== 'nameless') return [];
    const noun = listed.get(at) ?? (object.syntax?.base === 'OctetString' ? undefined : 'number');
    return noun ? [[name, noun] as const] : [];
  });
  const byName = nouns.length > 0 ? Object.fromEntries(nouns) : undefined;
  const title = titles.of(node.name, lead);
  const tone = toneOfAll(named, told, stated, own);
  return {
    node,
    stems: all,
    description,
    lead,
    named,
    told,
    tone,
    stated,
    title,
    nouns: byName,
    key: keyNamesOf(node, byName),
  };
}

const HEADINGS = wordSet('alarm alert threshold limit');

/** The name counts most. The description decides where the name says nothing, or only "alarm". */
function toneOfAll(named: Tone, told: Tone, stated: Severity | undefined, stems: string[]): Tone {
  const isSerious = stated !== undefined && stated !== 'info';
  if (named === 'neutral')
    return told === 'bad' && stated !== 'info' && !isRecord(stems)
      ? 'bad'
      : isSerious || told === 'bad'
        ? 'neutral'
        : told;
  const isHeading = stems.filter(isFault).every((stem) => HEADINGS.has(stem));
  if (named === 'bad' && isHeading && stated === 'info' && told !== 'bad') return told;
  if (named === 'good' && told === 'bad' && isSerious) return 'bad';
  return named;
}

function isRecord(stems: readonly string[]): boolean {
  const words = stems.filter((stem) => !FILLER.has(stem) && !/^\d/.test(stem));
  const [last = '', before = ''] = words.toReversed();
  if (last === 'change') return SETTINGS.has(before) || (!/^(state|status)$/.test(before) && words.includes('config'));
  if (/^(cold|warm)$/.test(before) || (last === 'delete' && hasAny(words, EQUIPMENT))) return false;
  if (last === 'set' || last === 'on' || last === 'active' || last === 'enter') return SETTINGS.has(before);
  return (
    RECORDS.has(last) ||
    (last === 'clear' && toneOf(stems) === 'neutral') ||
    (ATTEMPTS.has(before) && RECORDS.has(before))
  );
}

const EMPTY = wordSet(`
  generic general common system sys device agent syslog log generated new entry active add remove clear table snmp
  critical major minor warning error emergency informational information debug normal fault send report ne`);

function read(one: Study, recoveries: Study[], problems: Study[], describe: (node: MibNode) => string): Reading {
  const { node, stems, description, title, nouns } = one;
  const tone = recoveries.length > 0 && one.tone !== 'neutral' ? 'bad' : one.tone;
  const values = findStates(node, { stems, tone, description, describe, paired: recoveries.length > 0 });
  const titled = stemsOf(title);
  const generic =
    titled.every((stem) => FILLER.has(stem) || VAGUE.has(stem) || EMPTY.has(stem) || /^\d/.test(stem)) ||
    /\b(syslog|(log )?message generated)\b/i.test(title);
  const attempt = hasAny(titled, ATTEMPTS) && recoveries.length === 0;
  const [role, why] = roleOf(one, recoveries, problems, values, generic, attempt);
  const kind = kindOf(titled, stemsOf(node.module), role === 'state');
  const { key, ...shared } = sharedKey(one, recoveries) ?? { key: one.key };
  const parts = key.filter((name) => name !== values.state && name !== values.level);
  const doubtful =
    role === 'problem' && tone === 'neutral' && recoveries.length === 0 && (one.stated ?? 'info') === 'info';
  const words = findText(one, recoveries, parts, { ...values, generic, doubtful });
  return {
    role,
    severity: role === 'note' || role === 'recovery' ? 'info' : severityOf(one, titled, kind, role),
    title,
    why,
    ...(problems.length > 0 && { ends: problems.map(({ node }) => node.oid) }),
    ...(recoveries.length > 0 && { endedBy: recoveries.map(({ node }) => node.oid) }),
    ...(parts.length > 0 && { key: parts }),
    ...shared,
    ...values,
    ...words,
    ...(nouns && { nouns }),
    ...(generic && { generic }),
    ...(doubtful && { doubtful }),
    ...(attempt && { attempt }),
    ...(kind && role !== 'note' && { kind }),
  };
}

function roleOf(
  { node, stems, named, told, tone, stated, lead }: Study,
  recoveries: Study[],
  problems: Study[],
  { state, level }: Pick<Reading, 'state' | 'level'>,
  generic: boolean,
  attempt: boolean,
): [Reading['role'], string] {
  const source = tone === named ? 'its name' : 'its description';
  if (problems.length > 0) return ['recovery', 'it is the counterpart of a problem'];
  if (recoveries.length > 0) {
    const isTask =
      tone !== 'bad' &&
      (stated ?? 'info') === 'info' &&
      (stems.includes('start') || stems.some((stem) => /^info/.test(stem)));
    return [isTask ? 'note' : 'problem', 'another trap ends it'];
  }
  if (tone === 'over' && named === 'over') return ['recovery', 'its name tells of an end'];
  const levels = node.objects?.find(({ name }) => name === level)?.node?.syntax?.labels?.values() ?? [];
  const isNote = tone === 'good' || isRecord(stems);
  if (state && !(attempt && tone !== 'bad') && !(named === 'good' && !stems.includes('change')))
    return ['state', 'a value gives the state'];
  if ((tone === 'bad' || !isNote) && [...levels].some((label) => levelNamed(label) === 'cleared'))
    return ['state', 'its severity can be "cleared"'];
  if (tone === 'bad') return ['problem', `${source} tells of a fault`];
  if (tone === 'over' && !/\b(or|and)\b/.test(lead)) return ['recovery', 'its description tells of an end'];
  if (named === 'good' || (tone === 'good' && !/\b(or|change[sd]?)\b/.test(lead)))
    return ['note', `${source} tells good news`];
  if (stated === 'info' && told !== 'bad') return ['note', 'the module calls it informational'];
  if (isRecord(stems) && (stated === undefined || stated === 'warning' || stated === 'info'))
    return ['note', 'its name tells of no fault'];
  if (state && attempt) return ['note', 'it reports an attempt'];
  if (!stated && !generic && told === 'neutral' && isRecord(stemsOf(lead)))
    return ['note', 'its description tells of no fault'];
  return ['problem', stated ? 'the module gives it a severity' : 'nothing says that it is harmless'];
}

function severityOf(
  { stated, tone, named, lead }: Study,
  titled: string[],
  kind: Reading['kind'],
  role: Reading['role'],
): Severity {
  const told =
    tone === 'bad'
      ? severityOfWords(
          stemsOf(lead).filter((stem) => stem !== 'critical' || named !== 'bad'),
          kind,
        )
      : 'warning';
  const isVague = named !== 'bad' || titled.filter(isFault).every((stem) => HEADINGS.has(stem));
  const own = tone === 'bad' || role === 'state' || kind ? severityOfWords(titled, kind) : 'warning';
  const guess =
    kind === 'restart'
      ? 'warning'
      : isVague && !titled.includes('warning')
        ? worse(own, told === 'critical' ? 'major' : told)
        : own;
  if (!stated || (stated === 'info' && hasAny(titled, LOST))) return guess;
  // Vendors rate a lost supply or a lost mains input lower than those who are woken by it.
  const isVital = kind === 'mains' || (kind !== undefined && hasAny(titled, LOST));
  return isVital ? worse(stated, guess) : worse(stated, 'warning');
}
