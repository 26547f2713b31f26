import type { Outbox } from '../grouping/outbox.ts';
import type { AlertTable, Restored } from '../state/alert-table.ts';
import { Cover } from '../state/cover.ts';
import { bySerial, type Entry } from '../state/entry.ts';
import type { Ledger } from '../state/ledger.ts';
import type { Explanation, Inhibitor } from './inhibitor.ts';

/** Keeps each suppressed alert under exactly one cause. Methods return the alerts whose place they changed. */
export class Suppressions {
  private readonly ledger: Ledger;
  private readonly table: AlertTable;
  private readonly inhibitor: Inhibitor;
  private readonly outbox: Outbox;

  constructor(ledger: Ledger, table: AlertTable, inhibitor: Inhibitor, outbox: Outbox) {
    this.ledger = ledger;
    this.table = table;
    this.inhibitor = inhibitor;
    this.outbox = outbox;
  }

  restore(restored: Restored): void {
    const stored = restored.flatMap(([effect, { suppression }]) => (suppression ? [{ effect, ...suppression }] : []));
    for (const { effect, by, serial } of stored.sort(bySerial)) {
      const cause = this.table.get(effect.alert.suppressedBy ?? '');
      if (cause?.firing) this.link({ cause, effect, by }, serial);
    }
    for (const [entry] of restored) if (entry.firing) this.inhibitor.add(entry);
  }

  /** Indexes a new or changed alert, and frees the effects that it no longer explains. */
  place(entry: Entry): Entry[] {
    this.inhibitor.remove(entry);
    entry.serial = this.ledger.nextSerial();
    this.inhibitor.add(entry);
    for (const cause of entry.causes()) this.table.save(cause);
    return directEffectsOf(entry).filter((effect) => this.dropIfVoid(effect));
  }

  /** Of an alert that has resolved. */
  remove(entry: Entry): Entry[] {
    this.inhibitor.remove(entry);
    this.detach(entry);
    const freed = directEffectsOf(entry);
    for (const effect of freed) this.detach(effect);
    let heir: Explanation | undefined;
    for (const effect of freed) {
      heir = this.inhibitor.heirFor(effect, heir);
      if (heir) this.attach(heir);
    }
    return freed;
  }

  /** Leaves the alert under its cause while that holds; else looks for another. */
  findCause(entry: Entry): void {
    this.dropIfVoid(entry);
    const found = entry.suppression ? undefined : this.inhibitor.causeOf(entry);
    if (found) this.attach(found);
  }

  findEffects(cause: Entry): Entry[] {
    return this.inhibitor.effectsOf(cause).map((found) => {
      this.attach(found);
      return found.effect;
    });
  }

  attach(explanation: Explanation): void {
    this.link(explanation, this.ledger.nextSerial());
    for (const cause of explanation.effect.causes()) {
      this.table.save(cause);
      if (cause.audible) this.coverGrew(cause);
    }
  }

  /** Those who know of a cause hear again each time that what it covers has more than doubled. */
  coverGrew(cause: Entry): void {
    const size = cause.cover?.size ?? 0;
    if (size <= 2 * cause.covered) return;
    cause.covered = size;
    this.outbox.repeat(cause);
  }

  private link({ cause, effect, by }: Explanation, serial: number): void {
    effect.suppression = { cause, by, serial };
    const branch = branchOf(effect);
    for (const above of effect.causes()) {
      above.effects ??= new Cover();
      for (const entry of branch) above.effects.add(entry);
    }
    this.inhibitor.suppressionChanged(effect);
  }

  private detach(effect: Entry): void {
    if (!effect.suppression) return;
    const branch = branchOf(effect);
    for (const above of effect.causes()) {
      for (const entry of branch) above.effects?.delete(entry);
      if (above.effects?.size === 0) above.effects = undefined;
      this.table.save(above);
    }
    effect.suppression = undefined;
    this.inhibitor.suppressionChanged(effect);
  }

  private dropIfVoid(effect: Entry): boolean {
    if (!effect.suppression) return false;
    const { cause, by } = effect.suppression;
    const counted = effect.memberships.some(
      ({ cluster }) => cluster.alertId === cause.id && cluster.aggregate.suppress,
    );
    if (counted || this.inhibitor.holds({ cause, effect, by })) return false;
    this.detach(effect);
    return true;
  }
}

/** The alert and all that is under it. */
function branchOf(entry: Entry): Entry[] {
  return [entry, ...(entry.effects?.entries() ?? [])];
}

function directEffectsOf(cause: Entry): Entry[] {
  return (cause.effects?.entries() ?? []).filter(({ suppression }) => suppression?.cause === cause).sort(bySerial);
}
