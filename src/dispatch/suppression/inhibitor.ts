import type { Alert } from '../../core/model/alert.ts';
import type { Inhibition, Role } from '../policy/inhibitions.ts';
import type { AlertTable } from '../state/alert-table.ts';
import { bySerial, type Entry, NONE } from '../state/entry.ts';

export interface Explanation {
  cause: Entry;
  effect: Entry;
  by: string;
}

const MAX_CHAIN = 64;

type Order = (entries: Iterable<Entry>) => Iterable<Entry>;

const oldestFirst: Order = (entries) => entries;

const fromTheMiddle: Order = (entries) => {
  const all = [...entries];
  return [...all.splice(all.length >> 1), ...all];
};

/** Alerts by key, then by the stretch of time in which they began, so that a search meets few that do not fit. */
class Index {
  private readonly shelves = new Map<string, Map<number, Set<Entry>>>();

  add(entry: Entry, roles: readonly Role[]): void {
    for (const role of roles) {
      const slot = slotOf(role);
      for (const key of role.keys) {
        const shelf = this.shelves.get(key) ?? new Map<number, Set<Entry>>();
        this.shelves.set(key, shelf.set(slot, (shelf.get(slot) ?? new Set<Entry>()).add(entry)));
      }
    }
  }

  delete(entry: Entry, roles: readonly Role[]): void {
    for (const role of roles) {
      const slot = slotOf(role);
      for (const key of role.keys) {
        const shelf = this.shelves.get(key);
        const entries = shelf?.get(slot);
        entries?.delete(entry);
        if (entries?.size === 0) shelf?.delete(slot);
        if (shelf?.size === 0) this.shelves.delete(key);
      }
    }
  }

  /** The first alert on the other side of `role` that `visit` accepts. */
  find(role: Role, visit: (entry: Entry) => boolean, order: Order = oldestFirst): Entry | undefined {
    for (const key of role.keys) {
      const shelf = this.shelves.get(key);
      if (!shelf) continue;
      const stretch = stretchOf(role);
      for (let slot = 2 * (stretch - 1); slot < 2 * (stretch + 2); slot += role.twoSided ? 2 : 1) {
        for (const entry of order(shelf.get(slot) ?? NONE)) if (near(role, entry.alert) && visit(entry)) return entry;
      }
    }
    return undefined;
  }
}

function stretchOf({ inhibition, began }: Role): number {
  return Math.floor(began / Math.max(1, inhibition.within));
}

function slotOf(role: Role): number {
  return 2 * stretchOf(role) + Number(role.twoSided);
}

function near({ inhibition, began }: Role, other: Alert): boolean {
  return Math.abs(began - other.firstSeen) <= inhibition.within;
}

/** Whether the suppressions above `cause` end in an alert other than `effect`, so that one of them is heard. */
export function maySuppress(cause: Entry, effect: Entry): boolean {
  let above: Entry | undefined = cause;
  for (let depth = 0; above && above !== effect && depth < MAX_CHAIN; depth++) above = above.suppression?.cause;
  return above === undefined;
}

/** Finds, among the firing alerts, those that explain one another. */
export class Inhibitor {
  private readonly inhibitions: readonly Inhibition[];
  private readonly table: AlertTable;
  private readonly causes = new Index();
  /** Only those that nothing suppresses yet. */
  private readonly effects = new Index();
  /** Most inhibitions never see a cause. Until one does, a storm does not pay for indexing its effects. */
  private inUse: readonly Inhibition[] = [];

  constructor(inhibitions: readonly Inhibition[], table: AlertTable) {
    this.inhibitions = inhibitions;
    this.table = table;
  }

  add(entry: Entry): void {
    const { alert } = entry;
    entry.asCause = rolesOf(alert, this.inhibitions, 'causeKeys', 'effectKeys');
    this.causes.add(entry, entry.asCause);
    for (const { inhibition } of entry.asCause) if (!this.inUse.includes(inhibition)) this.use(inhibition);
    this.addEffect(entry);
  }

  remove(entry: Entry): void {
    this.causes.delete(entry, entry.asCause);
    this.effects.delete(entry, entry.asEffect);
    entry.asCause = NONE;
    entry.asEffect = NONE;
  }

  suppressionChanged(entry: Entry): void {
    if (entry.suppression) this.effects.delete(entry, entry.asEffect);
    else this.effects.add(entry, entry.asEffect);
  }

  causeOf(effect: Entry, order?: Order): Explanation | undefined {
    for (const role of effect.asEffect) {
      const cause = this.causes.find(role, (candidate) => maySuppress(candidate, effect), order);
      if (cause) return { cause, effect, by: role.inhibition.id };
    }
    return undefined;
  }

  /**
   * Another cause for an effect whose own has resolved, if possible the one that its sibling found. Causes tend to
   * resolve in the order they came or its reverse, so one from either end would hand the effects on again and again.
   */
  heirFor(effect: Entry, sibling: Explanation | undefined): Explanation | undefined {
    const same = sibling && { ...sibling, effect };
    return same && this.holds(same) && maySuppress(same.cause, effect) ? same : this.causeOf(effect, fromTheMiddle);
  }

  /** The unsuppressed alerts that `cause` explains, oldest first. */
  effectsOf(cause: Entry): Explanation[] {
    if (cause.asCause.length === 0) return [];
    const found = new Map<Entry, Explanation>();
    for (const role of cause.asCause) {
      this.effects.find(role, (effect) => {
        if (!found.has(effect) && maySuppress(cause, effect))
          found.set(effect, { cause, effect, by: role.inhibition.id });
        return false;
      });
    }
    return [...found.values()].sort((one, other) => bySerial(one.effect, other.effect));
  }

  holds({ cause, effect, by }: Explanation): boolean {
    const above = cause.asCause.find(({ inhibition }) => inhibition.id === by);
    const below = effect.asEffect.find(({ inhibition }) => inhibition.id === by);
    if (!above || !below || (above.twoSided && below.twoSided)) return false;
    return near(above, effect.alert) && above.keys.some((key) => below.keys.includes(key));
  }

  private use(inhibition: Inhibition): void {
    this.inUse = this.inhibitions.filter((one) => one === inhibition || this.inUse.includes(one));
    for (const entry of this.table.firing(({ alert }) => inhibition.effectKeys(alert).length > 0))
      this.addEffect(entry);
  }

  private addEffect(entry: Entry): void {
    this.effects.delete(entry, entry.asEffect);
    entry.asEffect = rolesOf(entry.alert, this.inUse, 'effectKeys', 'causeKeys');
    this.suppressionChanged(entry);
  }
}

type Side = 'causeKeys' | 'effectKeys';

function rolesOf(alert: Alert, inhibitions: readonly Inhibition[], side: Side, otherSide: Side): readonly Role[] {
  let roles: readonly Role[] = NONE;
  for (const inhibition of inhibitions) {
    const keys = inhibition[side](alert);
    if (keys.length === 0) continue;
    const twoSided = !inhibition.followsParents && inhibition[otherSide](alert).length > 0;
    roles = [...roles, { inhibition, keys, began: alert.firstSeen, twoSided }];
  }
  return roles;
}
