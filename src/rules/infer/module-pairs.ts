import { append } from '../append.ts';
import { sharedKey } from './identity.ts';
import { findLoosePairs } from './loose-pairs.ts';
import { neighbors, SIDES } from './neighbors.ts';
import { type Candidate, findPairs, isAttempt, type Pair } from './pairing.ts';
import { stemsOf } from './stems.ts';
import type { Study } from './study.ts';
import { ENDING, FILLER, isFault, THINGS } from './vocabulary.ts';
import { hasAny } from './words.ts';

export interface ModulePairs {
  recoveriesOf: Map<Study, Study[]>;
  problemsOf: Map<Study, Study[]>;
}

/** Pairs by the surest evidence first: names, then descriptions, then names that only nearly agree. */
export function pairModule(studies: readonly Study[], common: ReadonlySet<string>): ModulePairs {
  const byNode = new Map(studies.map((one) => [one.node, one]));
  const recoveriesOf = new Map<Study, Study[]>();
  const problemsOf = new Map<Study, Study[]>();
  /** Also those whose keys disagree: weaker evidence must not find them another partner. */
  const matched = new Set<Study['node']>();
  const take = (pairs: Pair[]): void => {
    for (const pair of pairs) {
      const [raise, clear] = [byNode.get(pair.raise), byNode.get(pair.clear)];
      if (
        !raise ||
        !clear ||
        raise.node.oid === clear.node.oid ||
        raise.node.name === clear.node.name ||
        problemsOf.has(raise) ||
        recoveriesOf.has(clear)
      )
        continue;
      if (endsInFault(clear)) continue;
      matched.add(raise.node).add(clear.node);
      const known = recoveriesOf.get(raise) ?? [];
      if (known.includes(clear) || !sharedKey(raise, [...known, clear])) continue;
      append(recoveriesOf, raise, clear);
      append(problemsOf, clear, raise);
    }
  };
  const isFree = (node: Study['node']): boolean => !matched.has(node);
  const named = studies.map(
    ({ node, stems, tone, named }): Candidate => ({
      node,
      stems,
      tone: named === 'neutral' && tone !== 'bad' ? named : tone,
    }),
  );
  take(findPairs(named));
  take(switchedOff(studies.filter(({ node }) => isFree(node))));
  take(switchedOver(studies.filter(({ node }) => isFree(node))));
  take(mentioned(studies).filter(({ raise }) => isFree(raise)));
  take(mains(studies).filter(({ raise }) => isFree(raise)));
  const told = studies.filter(
    ({ lead, told, tone, named }) =>
      lead.length > 0 &&
      (told === 'bad' || named !== 'neutral' || !/\bor\b/.test(lead)) &&
      (told === 'bad') === (tone === 'bad') &&
      told !== 'neutral',
  );
  const described = findPairs(told.map(({ node, lead, told }) => ({ node, stems: stemsOf(lead), tone: told })));
  // Descriptions are written loosely, so the names must not speak against them.
  const isAkin = ({ raise, clear }: Pair): boolean => {
    const [problem = [], recovery = []] = [raise, clear].map((node) => byNode.get(node)?.stems ?? []);
    const own = recovery.filter((stem) => !problem.includes(stem));
    if (hasAny(own, SIDES) && problem.some((stem) => SIDES.has(stem) && !recovery.includes(stem))) return false;
    const isBad = byNode.get(clear)?.named === 'bad';
    if (isBad && (recovery.includes('alarm') || own.some((stem) => isFault(stem) && stem !== 'warning'))) return false;
    if (byNode.get(clear)?.told === 'good' && (isAttempt(recovery) || own.some((stem) => ADMITTED.test(stem))))
      return false;
    if (
      own.some((stem) => /^info/.test(stem)) &&
      !stemsOf(byNode.get(clear)?.lead ?? '').some((one) => ENDING.has(one))
    )
      return false;
    const shared = recovery.filter(
      (stem, at) => at > 0 && problem.includes(stem) && !common.has(stem) && !FILLER.has(stem),
    );
    return (
      !own.some((stem) => /^(change|terminate|start|create|delete|low|under|below)$/.test(stem)) &&
      (shared.length > 0 || byNode.get(clear)?.named === 'over' || byNode.get(raise)?.named === 'neutral')
    );
  };
  const places = new Map(studies.map(({ node }, at) => [node, at]));
  const isNext = ({ raise, clear }: Pair): boolean =>
    Math.abs((places.get(raise) ?? 0) - (places.get(clear) ?? 0)) === 1;
  const plain = [...sole(described), ...sole(described.filter(isNext))];
  take(plain.filter((pair) => isFree(pair.raise) && isFree(pair.clear) && isAkin(pair)));
  take(findLoosePairs(named, isFree, common));
  take(neighbors(studies, isFree));
  return { recoveriesOf, problemsOf };
}

const ADMITTED = /^(granted|accepted)$/;

/** Descriptions are often copied from trap to trap, so only a pair with no rival counts. */
function sole(pairs: Pair[]): Pair[] {
  const counts = new Map<Pair['raise'], number>();
  for (const node of pairs.flatMap(({ raise, clear }) => [raise, clear])) counts.set(node, (counts.get(node) ?? 0) + 1);
  return pairs.filter(({ raise, clear }) => counts.get(raise) === 1 && counts.get(clear) === 1);
}

/** `foo` or `fooOn` with `fooOff`, where the module shows that the first is the bad one. */
function switchedOff(studies: readonly Study[]): Pair[] {
  const without = ({ stems }: Study, word: RegExp): string => stems.filter((stem) => !word.test(stem)).join(' ');
  const ons = new Map(studies.map((one) => [without(one, /^(on|active|set|start|raise)$/), one]));
  return studies.flatMap((off) => {
    const on = ons.get(without(off, /^(off|inactive|end|stop|reset|release|cancel)$/));
    if (
      !on ||
      on === off ||
      on.named === 'over' ||
      on.stems.slice(0, -2).includes('set') !== off.stems.slice(0, -2).includes('set')
    )
      return [];
    // Where a server or a system stops, that is the fault.
    const stopped = off.stems[off.stems.findIndex((stem) => /^(off|stop)$/.test(stem)) - 1] ?? '';
    if (off.told !== 'over' && (stopped === 'system' || (THINGS.has(stopped) && stopped !== 'contact'))) return [];
    const isRatedWorse = off.stated === 'info' && on.stated !== undefined && on.stated !== 'info';
    const isToldWorse = off.told === 'over' || (on.told === 'bad' && off.told !== 'bad') || on.stems.includes('usage');
    return isRatedWorse || isToldWorse ? [{ raise: on.node, clear: off.node }] : [];
  });
}

const SWITCH_TO =
  /\b(?:(?:from )?(?:main|primary|working|backup|protection|protect) )?(?:to|2) (main|primary|working|inline|backup|protection|protect|bypass)\b/;

/** A path that has switched to its backup, until it switches back. A unit's role is another matter: either may be its usual one. */
function switchedOver(studies: readonly Study[]): Pair[] {
  const switches = studies.flatMap(({ node, stems }) => {
    const name = stems.join(' ');
    const [words, target = ''] = SWITCH_TO.exec(name) ?? [];
    if (
      !words ||
      !/\b(sw|switch|switchover|switching|link|path|line)\b/.test(name) ||
      /\b(fail|role|state)\b/.test(name)
    )
      return [];
    return [{ node, subject: name.replace(words, ''), isBack: /^(main|primary|working|inline)$/.test(target) }];
  });
  return switches.flatMap((raise) =>
    switches
      .filter((clear) => !raise.isBack && clear.isBack && clear.subject === raise.subject)
      .map((clear) => ({ raise: raise.node, clear: clear.node })),
  );
}

/** "Cleared by fooOk", "clears fooFailed". */
function mentioned(studies: readonly Study[]): Pair[] {
  const byName = new Map(studies.map((one) => [one.node.name, one]));
  return studies.flatMap((one) =>
    one.description
      .split(/\. /)
      .filter((sentence) => /\b(clear|recover|resol|cancel|no longer)/i.test(sentence))
      .flatMap((sentence) => sentence.match(/\b[a-z]+[A-Z0-9]\w+/g) ?? [])
      .flatMap((name) => {
        const other = byName.get(name);
        if (!other || other === one) return [];
        const [raise, clear] = isGood(one) ? [other, one] : [one, other];
        return isGood(clear) && !isGood(raise) ? [{ raise: raise.node, clear: clear.node }] : [];
      }),
  );
}

/** Whatever else fits, `fooOffSenseFailed` is no recovery. */
function endsInFault({ stems }: Study): boolean {
  const words = stems.filter((stem) => !FILLER.has(stem));
  return (
    /^(fail|exceed|down|lost)$/.test(words.at(-1) ?? '') &&
    !words.some((stem) => ENDING.has(stem) || /^(no|not|nolonger|end|exit)$/.test(stem))
  );
}

function isGood({ tone }: Study): boolean {
  return tone === 'over' || tone === 'good';
}

/** A UPS goes "on battery", and what ends that is called "power restored". */
function mains(studies: readonly Study[]): Pair[] {
  const says = ({ title }: Study, pattern: RegExp): boolean => pattern.test(stemsOf(title).join(' '));
  const lost = studies.filter(
    (one) => one.tone === 'bad' && says(one, /^(ups )?(alarm )?(onbattery|(utility|mains|ac) (power )?(fail|lost))$/),
  );
  const back = studies.filter((one) =>
    says(
      one,
      /^(ups )?((utility |mains |ac )?power|utility|mains|ac) (restore|return|normal)$|^(ups )?(return from|off) (onbattery|battery)$/,
    ),
  );
  return lost.flatMap((raise) => back.map((clear) => ({ raise: raise.node, clear: clear.node })));
}
