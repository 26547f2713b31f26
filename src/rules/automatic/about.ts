import type { About } from '../../core/model/about.ts';
import type { EventVarbind, TrapEvent } from '../../mib/event.ts';
import type { Reading } from '../../mib/reading.ts';
import { plainAbout } from '../compile/about.ts';
import { kindOf } from '../infer/kind.ts';
import { stemsOf } from '../infer/stems.ts';
import { LOST, THINGS } from '../infer/vocabulary.ts';
import { hasAny, remembered } from '../infer/words.ts';
import { type Thing, thingsIn } from './things.ts';
import type { Verdict } from './verdict.ts';

const mayTell = remembered((name) =>
  /If(Index|Name|Descr)|Interface|Intf|Port|Remote|Peer|Nbr|Neighb|Slot|Unit|Member/.test(name),
);

function isTelling({ node }: EventVarbind): boolean {
  return node !== null && (mayTell(node.name) || (node.indexes ?? []).some(({ name }) => mayTell(name)));
}

/** What an automatic alert is about. Only a fault has a kind, since a kind lets it explain other alerts. */
export function readAbout(event: TrapEvent, reading: Reading | undefined, verdict: Verdict): About | undefined {
  const things = reading && event.varbinds.some(isTelling) ? thingsIn(event, reading) : [];
  const find = (form: Thing['form'], pattern: RegExp): string | undefined =>
    things.find((one) => one.form === form && pattern.test(one.object) && !/Local/.test(one.object))?.value;
  const text = verdict.isTextLed ? verdict.text : undefined;
  const kind = verdict.outcome === 'fault' ? kindIn(reading, verdict) : undefined;
  const index = event.varbinds.find(
    ({ node, raw }) => raw && node?.syntax?.conventions.some((one) => one.startsWith('InterfaceIndex')),
  );
  const told: About = {
    kind,
    ifIndex: index ? String(index.raw) : find('number', /IfIndex$/),
    interface: find('name', /(If|Interface|Intf|Port)(Name|Descr)$/) ?? text?.interface,
    neighbor:
      kind === 'session' ? (find('address', /(Remote|Peer|Nbr|Neighbou?r)\w*(Addr|Ip)/i) ?? text?.neighbor) : undefined,
    slot:
      kind === 'module'
        ? find('number', /(Slot|Stack(Unit|Member)|Unit|Member)(Num|Number|No|Id|ID|Index)?$/)
        : undefined,
  };
  const known = [told, plainAbout(event) ?? {}].flatMap((one) => Object.entries(one).filter(([, value]) => value));
  return known.length > 0 ? Object.fromEntries(known) : undefined;
}

/** Such as a syslog line: "Interface Gi1/0/7, changed state to down". */
export function saysLinkIsDown({ outcome, text, isTextLed }: Verdict): boolean {
  if (outcome !== 'fault' || !isTextLed || text?.tone !== 'bad') return false;
  return text.stems.at(-1) === 'down' && text.interface !== undefined && text.neighbor === undefined;
}

function kindIn(reading: Reading | undefined, verdict: Verdict): About['kind'] {
  const { state, text, isTextLed } = verdict;
  if (isTextLed && text?.tone === 'bad') {
    if (text.stems.includes('down') && text.neighbor) return 'session';
    if (saysLinkIsDown(verdict)) return 'link';
    // Words alone do not show that a whole card, or the mains, is gone.
    const kind = kindOf(text.stems, [], false);
    return kind === 'hardware' || kind === 'supply' ? kind : reading?.kind;
  }
  // A controller also reports the restarts of its access points.
  if (reading?.kind === 'restart' && (reading.key || hasAny(stemsOf(reading.title), THINGS))) return undefined;
  // A card that is only degraded takes no ports with it.
  const isGone = !state || hasAny(stemsOf(state.label), LOST) || /^(not|off|removed)/i.test(state.label);
  return reading?.kind === 'module' && !isGone ? undefined : reading?.kind;
}
