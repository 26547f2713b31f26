import type { Alert } from '../../core/model/alert.ts';
import type { NetworkModel } from '../../network/topology/network-model.ts';
import { restartIsPast } from '../incidents/aftermath.ts';
import type { Inhibition, InhibitionSide } from '../policy/inhibitions.ts';
import { type AlertState, bySerial, NONE } from '../state/alert-state.ts';
import type { AlertTable } from '../state/alert-table.ts';

export interface Explanation {
  cause: AlertState;
  effect: AlertState;
  by: string;
}

const MAX_CHAIN = 64;
const SHIPPED_FOR_RESTARTS = ['restart-explains-own-neighbors', 'restart-explains-neighbor-loss'];

type Order = (states: Iterable<AlertState>) => Iterable<AlertState>;

const oldestFirst: Order = (states) => states;

const fromTheMiddle: Order = (states) => {
  const all = [...states];
  return [...all.splice(all.length >> 1), ...all];
};

/** Alerts by inhibition key, then by when they began in steps of `within`, so a search reads only three steps. */
class Index {
  private readonly byKey = new Map<string, Map<number, Set<AlertState>>>();

  add(state: AlertState, sides: readonly InhibitionSide[]): void {
    for (const side of sides) {
      const slot = slotOf(side);
      for (const key of side.keys) {
        const bySlot = this.byKey.get(key) ?? new Map<number, Set<AlertState>>();
        this.byKey.set(key, bySlot.set(slot, (bySlot.get(slot) ?? new Set<AlertState>()).add(state)));
      }
    }
  }

  delete(state: AlertState, sides: readonly InhibitionSide[]): void {
    for (const side of sides) {
      const slot = slotOf(side);
      for (const key of side.keys) {
        const bySlot = this.byKey.get(key);
        const states = bySlot?.get(slot);
        states?.delete(state);
        if (states?.size === 0) bySlot?.delete(slot);
        if (bySlot?.size === 0) this.byKey.delete(key);
      }
    }
  }

  /** The first alert on the other side of `side` that `visit` accepts. */
  find(
    side: InhibitionSide,
    visit: (state: AlertState) => boolean,
    order: Order = oldestFirst,
  ): AlertState | undefined {
    for (const key of side.keys) {
      const bySlot = this.byKey.get(key);
      if (!bySlot) continue;
      const stretch = stretchOf(side);
      for (let slot = 2 * (stretch - 1); slot < 2 * (stretch + 2); slot += side.twoSided ? 2 : 1) {
        for (const state of order(bySlot.get(slot) ?? NONE)) if (near(side, state.alert) && visit(state)) return state;
      }
    }
    return undefined;
  }
}

function stretchOf({ inhibition, began }: InhibitionSide): number {
  return Math.floor(began / Math.max(1, inhibition.within));
}

function slotOf(side: InhibitionSide): number {
  return 2 * stretchOf(side) + Number(side.twoSided);
}

function near({ inhibition, began }: InhibitionSide, other: Alert): boolean {
  return Math.abs(began - other.firstSeen) <= inhibition.within;
}

/** False where `effect` is itself a cause of `cause`: in such a circle every alert would be suppressed. */
export function maySuppress(cause: AlertState, effect: AlertState): boolean {
  let above: AlertState | undefined = cause;
  for (let depth = 0; above && above !== effect && depth < MAX_CHAIN; depth++) above = above.suppression?.cause;
  return above === undefined;
}

/** Finds, among the firing alerts, those that explain one another. */
export class Inhibitor {
  private readonly inhibitions: readonly Inhibition[];
  private readonly table: AlertTable;
  private readonly model: NetworkModel;
  private readonly causes = new Index();
  /** Only those that nothing suppresses yet. */
  private readonly effects = new Index();
  /** Most inhibitions never see a cause. Until one does, a storm does not pay for indexing its effects. */
  private inUse: readonly Inhibition[] = [];

  constructor(inhibitions: readonly Inhibition[], table: AlertTable, model: NetworkModel) {
    this.model = model;
    this.inhibitions = inhibitions;
    this.table = table;
  }

  add(state: AlertState): void {
    const { alert } = state;
    state.asCause = sidesOf(alert, this.inhibitions, 'causeKeys', 'effectKeys');
    this.causes.add(state, state.asCause);
    for (const { inhibition } of state.asCause) if (!this.inUse.includes(inhibition)) this.use(inhibition);
    this.addEffect(state);
  }

  remove(state: AlertState): void {
    this.causes.delete(state, state.asCause);
    this.effects.delete(state, state.asEffect);
    state.asCause = NONE;
    state.asEffect = NONE;
  }

  suppressionChanged(state: AlertState): void {
    if (state.suppression) this.effects.delete(state, state.asEffect);
    else this.effects.add(state, state.asEffect);
  }

  causeOf(effect: AlertState, order?: Order): Explanation | undefined {
    for (const side of effect.asEffect) {
      const cause = this.causes.find(side, (candidate) => this.mayCover(side, candidate, effect), order);
      if (cause) return { cause, effect, by: side.inhibition.id };
    }
    return undefined;
  }

  /**
   * Another cause for an effect whose own has resolved, if possible the one that its sibling found. Causes tend to
   * resolve in the order they came or its reverse, so one from either end would hand the effects on again and again.
   */
  heirFor(effect: AlertState, sibling: Explanation | undefined): Explanation | undefined {
    const same = sibling && { ...sibling, effect };
    return same && this.holds(same) && maySuppress(same.cause, effect) ? same : this.causeOf(effect, fromTheMiddle);
  }

  /** The unsuppressed alerts that `cause` explains, oldest first. */
  effectsOf(cause: AlertState): Explanation[] {
    if (cause.asCause.length === 0) return [];
    const found = new Map<AlertState, Explanation>();
    for (const side of cause.asCause) {
      this.effects.find(side, (effect) => {
        if (!found.has(effect) && this.mayCover(side, cause, effect))
          found.set(effect, { cause, effect, by: side.inhibition.id });
        return false;
      });
    }
    return [...found.values()].sort((one, other) => bySerial(one.effect, other.effect));
  }

  holds({ cause, effect, by }: Explanation): boolean {
    const above = cause.asCause.find(({ inhibition }) => inhibition.id === by);
    const below = effect.asEffect.find(({ inhibition }) => inhibition.id === by);
    if (!above || !below || (above.twoSided && below.twoSided)) return false;
    if (!this.holdsAsItIs(above, cause, effect)) return false;
    return near(above, effect.alert) && above.keys.some((key) => below.keys.includes(key));
  }

  private holdsAsItIs({ inhibition }: InhibitionSide, cause: AlertState, effect: AlertState): boolean {
    if (SHIPPED_FOR_RESTARTS.includes(inhibition.id) && restartIsPast(cause, effect, this.model)) return false;
    return cause.alert.silencedBy === undefined || inhibition.holdsInSilence(effect.alert);
  }

  private mayCover(side: InhibitionSide, cause: AlertState, effect: AlertState): boolean {
    return this.holdsAsItIs(side, cause, effect) && maySuppress(cause, effect);
  }

  private use(inhibition: Inhibition): void {
    this.inUse = this.inhibitions.filter((one) => one === inhibition || this.inUse.includes(one));
    for (const state of this.table.firing(({ alert }) => inhibition.effectKeys(alert).length > 0))
      this.addEffect(state);
  }

  private addEffect(state: AlertState): void {
    this.effects.delete(state, state.asEffect);
    state.asEffect = sidesOf(state.alert, this.inUse, 'effectKeys', 'causeKeys');
    this.suppressionChanged(state);
  }
}

type KeysOf = 'causeKeys' | 'effectKeys';

function sidesOf(
  alert: Alert,
  inhibitions: readonly Inhibition[],
  own: KeysOf,
  other: KeysOf,
): readonly InhibitionSide[] {
  let sides: readonly InhibitionSide[] = NONE;
  for (const inhibition of inhibitions) {
    const keys = inhibition[own](alert);
    if (keys.length === 0) continue;
    const twoSided = !inhibition.followsParents && inhibition[other](alert).length > 0;
    sides = [...sides, { inhibition, keys, began: alert.firstSeen, twoSided }];
  }
  return sides;
}
