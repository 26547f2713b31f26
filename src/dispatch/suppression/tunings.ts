import { amended } from '../../core/model/alert-fields.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import type { Records } from '../../core/records.ts';
import { type AlertTest, compileMatch } from '../policy/match.ts';
import { MAX_TUNINGS, type Tuning } from '../policy/tuning-schema.ts';
import type { DispatchContext } from '../state/dispatch-context.ts';
import { readRecords, TUNING } from '../state/records.ts';

const VERDICTS = { routine: 'made routine', important: 'made important', ignore: 'ignored' };

/** Lays what people have decided over what the rules say. Methods that return true have changed that. */
export class Tunings {
  private readonly context: DispatchContext;
  /** False where the configuration has switched routine off. */
  private readonly routine: boolean;
  /** The one that outranks the others first. */
  private kept: { tuning: Tuning; applies: AlertTest }[] = [];

  constructor(context: DispatchContext, records: Records, routine: boolean) {
    this.context = context;
    this.routine = routine;
    for (const tuning of readRecords<Tuning>(records, TUNING)) this.keep(tuning);
  }

  /** The alert as the present tunings make it, whatever earlier ones did. */
  apply(given: DispatchedAlert): DispatchedAlert {
    const alert = untuned(given);
    if (this.kept.length === 0 && (this.routine || !alert.routine)) return alert;
    const matching = this.kept.filter(({ applies }) => applies(alert)).map(({ tuning }) => tuning);
    if (matching.length === 0 && (this.routine || !alert.routine)) return alert;
    const { severity, routine, judgement } = alert;
    const treating = matching.find(({ treat }) => treat);
    const isRoutine = treating ? treating.treat !== 'important' : this.routine && routine;
    return amended(alert, {
      untuned: { severity, routine, judgement },
      severity: matching.find((tuning) => tuning.severity)?.severity ?? severity,
      routine: isRoutine || undefined,
      judgement: treating ? verdictOf(treating) : this.routine ? judgement : undefined,
      ignored: treating?.treat === 'ignore' || undefined,
    });
  }

  /** Replaces those that come from the configuration. */
  configure(tunings: readonly Tuning[]): void {
    for (const { tuning } of this.kept) if (tuning.configured) this.drop(tuning.id);
    // In a file, the first one that matches counts.
    for (const [at, tuning] of tunings.entries()) this.put({ ...tuning, at: -at });
  }

  add(tuning: Tuning): boolean {
    const earlier = this.find(tuning.id);
    if (earlier ? earlier.configured : this.kept.length >= MAX_TUNINGS) return false;
    this.put({ ...tuning, at: this.context.now, configured: undefined });
    return true;
  }

  remove(id: string): boolean {
    const tuning = this.find(id);
    if (!tuning || tuning.configured) return false;
    this.drop(id);
    return true;
  }

  private find(id: string): Tuning | undefined {
    return this.kept.find(({ tuning }) => tuning.id === id)?.tuning;
  }

  private put(tuning: Tuning): void {
    this.drop(tuning.id);
    this.keep(tuning);
    this.context.save(TUNING + tuning.id, () => tuning);
  }

  private keep(tuning: Tuning): void {
    this.kept.push({ tuning, applies: compileMatch(tuning.match) });
    this.kept.sort(({ tuning: a }, { tuning: b }) => (b.at ?? 0) - (a.at ?? 0) || (a.id < b.id ? -1 : 1));
  }

  private drop(id: string): void {
    this.kept = this.kept.filter(({ tuning }) => tuning.id !== id);
    this.context.erase(TUNING + id);
  }
}

/** The alert as its rule made it, which is what tunings are matched against. */
export function untuned(alert: DispatchedAlert): DispatchedAlert {
  if (!alert.untuned) return alert;
  // A stored value has lost the fields that were unset.
  const { severity = alert.severity, routine, judgement } = alert.untuned;
  return amended(alert, { severity, routine, judgement, untuned: undefined, ignored: undefined });
}

function verdictOf({ treat = 'routine', by, comment, id }: Tuning): string {
  return `${VERDICTS[treat]} by ${by ?? `the tuning ${id}`}${comment ? `: ${comment}` : ''}`;
}
