import type { MibNode } from '../../mib/node.ts';
import { type Candidate, endsWell, LEVELS, NONE, type Pair, type Parsed, PLAIN, parse, UNWANTED } from './pairing.ts';
import { ATTEMPTS, isFault, OPPOSITES, QUANTITIES, RECORDS, THINGS } from './vocabulary.ts';
import { hasAny, wordSet } from './words.ts';

/**
 * For what is left: a recovery whose words are all in a problem close by, as `returnFromBypass` is in
 * `softwareBypass`, or that differs by one word from the problem just before it.
 */
export function findLoosePairs(
  candidates: readonly Candidate[],
  isFree: (node: MibNode) => boolean,
  common: ReadonlySet<string>,
): Pair[] {
  const all = candidates.map(parse);
  const pairs: Pair[] = [];
  for (const [at, clear] of all.entries()) {
    const ended = clear.tone === 'over' ? clear.faults.filter((stem) => !LEVELS.has(stem) && !PLAIN.has(stem)) : [];
    // `returnFromBypass` ends every kind of bypass, though one of them is called just that.
    const namesFault = ended.length > 0 && clear.subject.length === 0;
    if ((clear.tone !== 'over' && clear.tone !== 'good') || !(namesFault || isFree(clear.node))) continue;
    const words = [...clear.subject, ...clear.faults].filter((stem) => !common.has(stem));
    if (hasAny(clear.subject, ATTEMPTS) || clear.stems.includes('success')) continue;
    const reach = words.length === 0 ? 1 : namesFault ? 3 * NEARBY : NEARBY;
    for (let place = Math.max(0, at - reach); place <= at + (words.length === 0 ? 0 : reach); place++) {
      const raise = all[place];
      const isJustBefore =
        place === at - 1 && clear.tone === 'over' && raise?.tone === 'neutral' && !hasAny(raise.stems, RECORDS);
      if (!raise || (raise.tone !== 'bad' && !isJustBefore) || !isFree(raise.node) || hasAny(raise.subject, ATTEMPTS))
        continue;
      if (endsWell(raise)) continue;
      if (clear.tone === 'good' && !clear.stems.some((good) => hasAny(raise.faults, OPPOSITES.get(good) ?? NONE)))
        continue;
      const missing = words.filter((stem) => !raise.stems.includes(stem));
      const extra = raise.subject.filter((stem) => !clear.stems.includes(stem) && !REPORTED.has(stem));
      if ([...missing, ...extra].some((stem) => /^(\d+|[a-z])$/.test(stem))) continue;
      if (hasAny(missing, THINGS) || (hasAny(extra, THINGS) && !isSoleFault(raise, ended, all))) continue;
      if (clear.stems.includes('up') && hasAny(raise.subject.slice(-1), UNWANTED)) continue;
      // With nothing to say which controller, "normal" is just another level of event.
      if (
        clear.stems.includes('normal') &&
        hasAny(raise.faults, LEVELS) &&
        (!clear.node.objects?.length || hasAny(clear.stems, MESSAGES)) &&
        !hasAny(raise.stems, QUANTITIES)
      )
        continue;
      const isWithin = missing.length === 0 && extra.length <= (words.length === 0 ? 0 : 2);
      const isNext =
        Math.abs(place - at) === 1 &&
        extra.length === 0 &&
        missing.length === 1 &&
        words.length > 1 &&
        !isFault(missing[0] ?? '');
      if (isWithin || isNext) pairs.push({ raise: raise.node, clear: clear.node });
    }
  }
  return pairs;
}

/** `noLongerOverloaded` need not say "output", where nothing else can be overloaded. */
function isSoleFault(raise: Parsed, ended: readonly string[], all: readonly Parsed[]): boolean {
  const fits = (one: Parsed): boolean => one.tone === 'bad' && ended.every((stem) => one.faults.includes(stem));
  return ended.length > 0 && all.every((one) => fits(one) === (one === raise));
}

const NEARBY = 8;
const REPORTED = wordSet('received generated reported');
const MESSAGES = wordSet('log syslog message msg generic gen script');
