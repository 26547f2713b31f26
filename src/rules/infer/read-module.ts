import type { MibNode } from '../../mib/node.ts';
import type { Reading } from '../../mib/reading.ts';
import { whyEveryday } from './everyday.ts';
import { sharedKey } from './identity.ts';
import { kindOf } from './kind.ts';
import { pairModule } from './module-pairs.ts';
import { type Describe, describeOnce } from './prose.ts';
import { roleOf } from './role.ts';
import { findMishap, findStates } from './states.ts';
import { stemsOf } from './stems.ts';
import { type Study, study } from './study.ts';
import { findText } from './texts.ts';
import { Titles } from './title.ts';
import { usualSeverity } from './usual-severity.ts';
import { ATTEMPTS, FILLER, VAGUE } from './vocabulary.ts';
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

const EMPTY = wordSet(`
  generic general common system sys device agent syslog log generated new entry active add remove clear table snmp
  critical major minor warning error emergency informational information debug normal fault send report ne`);

function read(one: Study, recoveries: Study[], problems: Study[], describe: (node: MibNode) => string): Reading {
  const { node, stems, description, title, nouns } = one;
  const isPaired = recoveries.length > 0;
  const tone = isPaired && one.tone !== 'neutral' ? 'bad' : one.tone;
  const everyday = problems.length === 0 ? whyEveryday(one) : undefined;
  const values = everyday ? {} : findStates(node, { stems, tone, description, describe, paired: isPaired });
  const titled = stemsOf(title);
  const generic = one.core.every(isEmpty) || /\b(syslog|message generated)$|^syslog/i.test(title);
  const attempt = hasAny(titled, ATTEMPTS) && !isPaired;
  const { key, ...shared } = sharedKey(one, recoveries) ?? { key: one.key };
  const parts = key.filter((name) => name !== values.state && name !== values.level);
  const [role, why] = everyday
    ? (['note', everyday] as const)
    : roleOf(one, {
        ...values,
        isPaired,
        isRecovery: problems.length > 0,
        generic,
        attempt,
        key: parts,
      });
  const kind = kindOf(titled, stemsOf(node.module), role === 'state');
  const doubtful = role === 'problem' && tone !== 'bad' && !isPaired && (one.stated ?? 'info') === 'info';
  const severity = role === 'note' || role === 'recovery' ? 'info' : usualSeverity(one, titled, kind, role, isPaired);
  const mayHideFault = severity === 'info' && role !== 'recovery' && !everyday && !values.state;
  const mishap = mayHideFault ? findMishap(node) : undefined;
  return {
    role,
    severity,
    title,
    why,
    ...(problems.length > 0 && { ends: problems.map(({ node }) => node.oid) }),
    ...(isPaired && { endedBy: recoveries.map(({ node }) => node.oid) }),
    ...(parts.length > 0 && { key: parts }),
    ...shared,
    ...(mishap && { state: mishap }),
    ...values,
    ...findText(one, recoveries, parts, { ...values, generic, doubtful }),
    ...(nouns && { nouns }),
    ...(generic && { generic }),
    ...(doubtful && { doubtful }),
    ...(attempt && { attempt }),
    ...(kind && role !== 'note' && { kind }),
  };
}

function isEmpty(stem: string): boolean {
  return FILLER.has(stem) || VAGUE.has(stem) || EMPTY.has(stem) || /^\d/.test(stem);
}
