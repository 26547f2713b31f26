import type { TrapEvent } from '../mib/event.ts';
import type { Match, Matcher, WrittenRule } from './rule.ts';

/** A rule, with those of its matchers that name one trap. */
export interface Candidate {
  written: WrittenRule;
  matchers: Matcher[];
}

/** What becomes of a trap with no rule. A function where that depends on its values. */
export type Automatic = readonly Match[] | ((event: TrapEvent) => readonly Match[]);

/** Decides which rules get the traps of one OID. */
export class Selection {
  private readonly candidates: readonly Candidate[];
  private readonly automatic: Automatic;
  /** The answer, where no condition can change it. */
  private fixed: readonly Match[] | undefined;
  private readonly conditional: boolean;

  /** `automatic` is what becomes of a trap that no candidate takes. */
  constructor(candidates: readonly Candidate[], automatic: Automatic) {
    this.candidates = candidates;
    this.automatic = automatic;
    this.conditional =
      typeof automatic === 'function' ||
      candidates.some(({ matchers }) => matchers.some(({ tests }) => tests.length > 0));
  }

  select(event: TrapEvent): readonly Match[] {
    if (this.candidates.length === 0 && typeof this.automatic === 'function') return this.automatic(event);
    if (this.conditional) return this.choose(event);
    this.fixed ??= this.choose(event);
    return this.fixed;
  }

  /** Why each rule that names the trap does not act on it. */
  misses(event: TrapEvent): string[] {
    const lines: string[] = [];
    this.choose(event, (line) => lines.push(line));
    return lines;
  }

  private choose(event: TrapEvent, say?: (line: string) => void): readonly Match[] {
    const matches: Match[] = [];
    const acting: WrittenRule[] = [];
    let dropper: WrittenRule | undefined;
    let taker: WrittenRule | undefined;
    let claimed = false;
    for (const { written, matchers } of this.candidates) {
      const action = actionOf(matchers, event);
      const after = matchers.find((matcher) => matcher.role === 'after' && fits(matcher, event));
      if (!action && !after) {
        say?.(`rule ${written.rule.id} does not match: ${failures(matchers, event)}`);
        continue;
      }
      claimed ||= !written.continues || action?.role === 'drop';
      if (!written.enabled) {
        say?.(`rule ${written.rule.id} is switched off`);
        continue;
      }
      if (action?.role === 'drop' && (!dropper || dropper.shipped)) dropper = written;
      // A restart that clears every key of a rule is still news by itself.
      if (action && !action.anyKey && !written.shipped && !written.continues) taker ??= written;
      // The `after` comes second, so that no trap is its own forerunner.
      for (const match of [action, after]) {
        if (!match) continue;
        matches.push(match);
        acting.push(written);
      }
    }
    // An automatic clear, like any other, is held back by nothing.
    const offered = typeof this.automatic === 'function' ? this.automatic(event) : this.automatic;
    const automatic = claimed
      ? offered.filter(isClear).map(({ rule, role, anyKey }) => ({ rule, role, anyKey }))
      : offered;
    if (!dropper && !taker) return automatic.length > 0 ? [...matches, ...automatic] : matches;
    const kept = matches.filter(({ rule, role }, at) => {
      const shipped = acting[at]?.shipped;
      const blocker = dropper && (shipped || !dropper.shipped) ? dropper : shipped ? taker : undefined;
      if (!blocker || role !== 'raise' || rule.timing.absent > 0) return true;
      say?.(`rule ${rule.id} gives way to ${blocker.rule.id}`);
      return false;
    });
    return [...kept, ...automatic];
  }
}

function isClear({ role }: Match): boolean {
  return role === 'clear';
}

function fits({ tests }: Matcher, event: TrapEvent): boolean {
  for (const test of tests) if (!test.holds(event)) return false;
  return true;
}

/** Raises are listed first, and win unless only the clear has a condition. */
function actionOf(matchers: readonly Matcher[], event: TrapEvent): Matcher | undefined {
  let chosen: Matcher | undefined;
  for (const matcher of matchers) {
    if (matcher.role === 'after' || !fits(matcher, event)) continue;
    if (matcher.specific) return matcher;
    chosen ??= matcher;
  }
  return chosen;
}

function failures(matchers: readonly Matcher[], event: TrapEvent): string {
  return matchers
    .map(({ role, tests }) => `for ${role}, ${tests.find((test) => !test.holds(event))?.failure(event)}`)
    .join('; ');
}
