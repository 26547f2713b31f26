import { isAttempt, type Pair, parse } from './pairing.ts';
import { stemsOf } from './stems.ts';
import type { Study } from './study.ts';
import { isFault, isSubject, QUANTITIES, THINGS } from './vocabulary.ts';
import { wordSet } from './words.ts';

// Pairs whose names differ in a word that the vocabulary lacks. They stand side by side, and a description explains the word.

/** Two names that differ in one of these are about two things. */
export const SIDES = wordSet(`
  rx tx in out ingress egress inbound outbound upstream downstream primary secondary master slave local remote upper lower
  left right near far nearend farend virt virtual auto manual ipv`);

const ENDED =
  /\b(no longer|again|back|(?:returns?|returned|restored) (?:to|from)|recover(?:s|ed)|recovery\W*$|restored|resumed|cleared|resolved|ended|(?:is|to|in the) (?:now )?(?:normal|ok|reachable))\b/i;
/** What else can happen to a thing, and so is not the unknown word for an end. */
const EVENTS = wordSet('start stop delete detect reset lower change recoverable');

export function neighbors(studies: readonly Study[], isFree: (node: Study['node']) => boolean): Pair[] {
  return studies.flatMap((clear, at) => {
    if (!isFree(clear.node) || !saysItIsOver(clear)) return [];
    const raise = [studies[at - 1], studies[at + 1]].find(
      (one) => one && isFree(one.node) && mayBeFault(one) && areTwins(one, clear),
    );
    return raise ? [{ raise: raise.node, clear: clear.node }] : [];
  });
}

function saysItIsOver({ told, lead, stems }: Study): boolean {
  const isGood = (told === 'over' || told === 'good') && ENDED.test(lead);
  // "Is raised when ... and cleared when ..." tells of the fault.
  return isGood && !/\b(or|when|until|if|will|must)\b|\w\/clear/i.test(lead) && !isAttempt(stems.slice(-3));
}

function mayBeFault({ tone, told }: Study): boolean {
  return tone !== 'over' && tone !== 'good' && told !== 'over' && told !== 'good';
}

function areTwins(raise: Study, clear: Study): boolean {
  const [problem, recovery] = [parse(raise), parse(clear)];
  const own = problem.subject.filter((stem) => !clear.stems.includes(stem));
  const other = recovery.subject.filter((stem) => !raise.stems.includes(stem));
  if (own.length > 1 || other.length > 1 || [...own, ...other].some(namesAnother)) return false;
  if (clear.stems.some((stem) => (isFault(stem) || EVENTS.has(stem)) && !raise.stems.includes(stem))) return false;
  if (raise.tone !== 'bad' && raise.told !== 'bad' && own.length + other.length > 1) return false;
  const shared = problem.subject.filter((stem) => !own.includes(stem) && !/^\d/.test(stem));
  if (shared.length + recovery.faults.length < 2) return false;
  // Where the name already says that it is over, a further word is another subject.
  if (clear.named === 'over' && clear.stems.some((stem) => isSubject(stem) && !raise.stems.includes(stem)))
    return false;
  return own.length === 0 || other.length === 0 || isToldAlike(raise, clear);
}

function namesAnother(stem: string): boolean {
  return /^(\d+|[a-z])$/.test(stem) || THINGS.has(stem) || QUANTITIES.has(stem) || SIDES.has(stem);
}

/** Whether most of what the shorter description is about is in the other too. */
function isToldAlike(...both: [Study, Study]): boolean {
  const [fewer = [], more = []] = both
    .map(({ node, lead, told }) => parse({ node, stems: stemsOf(lead), tone: told }).subject)
    .sort((one, other) => one.length - other.length);
  return fewer.length > 0 && 3 * fewer.filter((stem) => more.includes(stem)).length >= 2 * fewer.length;
}
