import { HOUR } from '../../core/duration.ts';
import type { Labels } from '../../core/model/device.ts';
import { byContent } from '../../mib/by-content.ts';
import type { EventVarbind, TrapEvent } from '../../mib/event.ts';
import { useOf } from '../infer/objects.ts';
import { readSentence } from '../infer/sentence.ts';
import { inWords } from '../infer/title.ts';
import type { Rule } from '../rule.ts';
import { isShown, keyValueOf } from '../values.ts';
import type { Verdict } from './verdict.ts';

/** How often in an hour one alert may be news. A rise in severity is told regardless. */
const MAX_NEWS = 4;

interface Told {
  since: number;
  count: number;
  gists: Set<string>;
}

/** By an alert's key, which is one object for as long as the alert is tracked. */
const told = new WeakMap<Labels, Told>();

const SILENT = /^(passing|device|measure|level)$/;

/** What a trap says in words that its firing alert does not. Numbers and times are no news, nor is what was just told. */
export function newsIn(
  event: TrapEvent,
  verdict: Verdict,
  firing: Parameters<NonNullable<Rule['news']>>[1],
): string | undefined {
  const before = firing.varbinds;
  // A note must not take the place of a fault's words.
  if (!before || (verdict.outcome !== 'fault' && !firing.routine)) return undefined;
  for (const { varbind, name, is } of wordedVarbinds(event)) {
    const was = before[name];
    if (was === is || was === undefined || !Object.hasOwn(before, name)) continue;
    // A session that is down goes round its states for as long as it tries.
    if (varbind === verdict.state?.varbind && verdict.state.health === 'neutral') continue;
    const isLabel = varbind.type !== 'OctetString';
    const [old, gist] = isLabel ? [was, is] : [readSentence(was).gist, readSentence(is).gist];
    const worsens = readSentence(is).tone === 'bad' && readSentence(was).tone !== 'bad';
    if (
      old === gist ||
      gist === '' ||
      !admit(firing.key, `${name} ${old}`, `${name} ${gist}`, worsens, event.receivedAt)
    )
      continue;
    return isLabel ? `it now says "${inWords(is)}", and said "${inWords(was)}"` : 'its trap says something new';
  }
  return undefined;
}

/** The varbinds that may be news. The first of each name counts. */
const wordedVarbinds = byContent(({ varbinds }) =>
  varbinds.flatMap((varbind, at) => {
    const name = varbind.name ?? varbind.oid;
    const counts =
      hasWords(varbind) && isShown(varbind) && varbinds.findIndex((one) => (one.name ?? one.oid) === name) === at;
    return counts ? [{ varbind, name, is: keyValueOf(varbind) }] : [];
  }),
);

function hasWords({ type, node, enriched }: EventVarbind): boolean {
  if (enriched || (type !== 'OctetString' && !node?.syntax?.labels)) return false;
  return !node || !SILENT.test(useOf(node));
}

/** A failure that comes back is news again, and has room of its own. */
function admit(key: Labels, old: string, gist: string, worsens: boolean, now: number): boolean {
  let recent = told.get(key);
  if (!recent || now - recent.since >= HOUR) {
    recent = { since: now, count: 0, gists: new Set([old]) };
    told.set(key, recent);
  }
  if (worsens ? recent.count >= 2 * MAX_NEWS : recent.gists.has(gist) || recent.count >= MAX_NEWS) return false;
  recent.count++;
  recent.gists.add(gist);
  return true;
}
