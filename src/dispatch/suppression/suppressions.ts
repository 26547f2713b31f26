import type { PendingChanges } from '../grouping/pending-changes.ts';
import { AlertSet } from '../state/alert-set.ts';
import { type AlertState, bySerial, NONE } from '../state/alert-state.ts';
import type { AlertTable, Restored } from '../state/alert-table.ts';
import type { DispatchContext } from '../state/dispatch-context.ts';
import type { Explanation, Inhibitor } from './inhibitor.ts';

/** The most rules under one cause that are told apart. */
const MAX_KINDS = 50;

/** Keeps each suppressed alert under exactly one cause. Methods return the alerts whose place they changed. */
export class Suppressions {
  private readonly context: DispatchContext;
  private readonly table: AlertTable;
  private readonly inhibitor: Inhibitor;
  private readonly pending: PendingChanges;

  constructor(context: DispatchContext, table: AlertTable, inhibitor: Inhibitor, pending: PendingChanges) {
    this.context = context;
    this.table = table;
    this.inhibitor = inhibitor;
    this.pending = pending;
  }

  restore(restored: Restored): void {
    const stored = restored.flatMap(([effect, { suppression }]) => (suppression ? [{ effect, ...suppression }] : []));
    for (const { effect, by, serial } of stored.sort(bySerial)) {
      const cause = this.table.get(effect.alert.suppressedBy ?? '');
      if (cause?.firing) this.link({ cause, effect, by }, serial);
    }
    for (const [state] of restored) if (state.firing) this.inhibitor.add(state);
  }

  /** Indexes a new or changed alert, and frees the effects that it no longer explains. */
  place(state: AlertState): AlertState[] {
    this.inhibitor.remove(state);
    state.serial = this.context.nextSerial();
    this.inhibitor.add(state);
    for (const { bucket } of state.memberships) bucket.members.add(state);
    for (const cause of state.causes()) cause.effects?.add(state);
    this.coversChanged(state);
    return this.freeVoidEffects(state);
  }

  /** Frees the effects that the alert no longer explains. */
  freeVoidEffects(state: AlertState): AlertState[] {
    return directEffectsOf(state).filter((effect) => this.dropIfVoid(effect));
  }

  /** Of an alert that has resolved. */
  remove(state: AlertState): AlertState[] {
    this.inhibitor.remove(state);
    this.detach(state);
    state.covered = 0;
    state.coveredKinds = NONE;
    const freed = directEffectsOf(state);
    for (const effect of freed) this.detach(effect);
    let heir: Explanation | undefined;
    for (const effect of freed) {
      heir = this.inhibitor.heirFor(effect, heir);
      if (heir) this.attach(heir);
    }
    return freed;
  }

  /** Leaves the alert under its cause while that holds; else looks for another. */
  findCause(state: AlertState): void {
    this.dropIfVoid(state);
    const found = state.suppression ? undefined : this.inhibitor.causeOf(state);
    if (found) this.attach(found);
  }

  findEffects(cause: AlertState): AlertState[] {
    return this.inhibitor.effectsOf(cause).map((found) => {
      this.attach(found);
      return found.effect;
    });
  }

  attach(explanation: Explanation): void {
    this.link(explanation, this.context.nextSerial());
    this.coversChanged(explanation.effect);
  }

  /** Those who know of a cause hear again when what it covers has more than doubled, or has a new or a worse kind. */
  coverGrew(cause: AlertState): void {
    const { cover, covered, coveredKinds } = cause;
    if (!cover) return;
    const isKnown = (rule: string): boolean =>
      coveredKinds.some(([known, rank]) => known === rule && rank >= cover.rankOf(rule));
    if (cover.size <= 2 * covered && cover.rules().slice(0, MAX_KINDS).every(isKnown)) return;
    this.coverTold(cause);
    this.pending.repeat(cause);
  }

  /** Growth is measured from what the cause covers now. A kind that has left stays known, in case it returns. */
  coverTold(cause: AlertState): void {
    const { cover } = cause;
    if (!cover) return;
    const kinds = new Map(cause.coveredKinds);
    for (const rule of cover.rules().slice(0, MAX_KINDS)) {
      kinds.set(rule, Math.max(cover.rankOf(rule), kinds.get(rule) ?? 0));
    }
    cause.covered = cover.size;
    cause.coveredKinds = [...kinds].slice(-2 * MAX_KINDS);
  }

  /** The alert is milder, or is told as it is now. A graver effect than those left, under or beside it, is news again. */
  eased(state: AlertState): void {
    for (const cause of [state, ...state.causes()]) {
      const { cover, coveredKinds } = cause;
      if (coveredKinds.length === 0) continue;
      cause.coveredKinds = coveredKinds.map(([rule, rank]) => [rule, Math.min(rank, cover?.rankOf(rule) ?? -1)]);
      this.table.save(cause);
    }
  }

  private coversChanged(effect: AlertState): void {
    for (const cause of effect.causes()) {
      this.table.save(cause);
      if (cause.audible) this.coverGrew(cause);
    }
  }

  private link({ cause, effect, by }: Explanation, serial: number): void {
    effect.suppression = { cause, by, serial };
    const branch = branchOf(effect);
    for (const above of effect.causes()) {
      above.effects ??= new AlertSet();
      for (const state of branch) above.effects.add(state);
    }
    this.inhibitor.suppressionChanged(effect);
  }

  private detach(effect: AlertState): void {
    if (!effect.suppression) return;
    const branch = branchOf(effect);
    for (const above of effect.causes()) {
      for (const state of branch) above.effects?.delete(state);
      if (above.effects?.size === 0) above.effects = undefined;
      this.table.save(above);
    }
    effect.suppression = undefined;
    this.inhibitor.suppressionChanged(effect);
  }

  private dropIfVoid(effect: AlertState): boolean {
    if (!effect.suppression) return false;
    const { cause, by } = effect.suppression;
    const counted = effect.memberships.some(({ bucket }) => bucket.alertId === cause.id && bucket.aggregate.suppress);
    if ((counted && !cause.alert.routine) || this.inhibitor.holds({ cause, effect, by })) return false;
    this.detach(effect);
    return true;
  }
}

/** The alert and all that is under it. */
function branchOf(state: AlertState): AlertState[] {
  return [state, ...(state.effects?.states() ?? [])];
}

function directEffectsOf(cause: AlertState): AlertState[] {
  return (cause.effects?.states() ?? []).filter(({ suppression }) => suppression?.cause === cause).sort(bySerial);
}
