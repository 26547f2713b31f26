import { Deadlines } from '../../core/deadlines.ts';
import { formatDuration } from '../../core/duration.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import { type Destination, destinationsOf, nextEscalation, type Route, routesOf } from '../policy/routes.ts';
import type { AlertTable } from '../state/alert-table.ts';
import { type Entry, NONE } from '../state/entry.ts';
import type { Ledger } from '../state/ledger.ts';
import type { Outbox } from './outbox.ts';

export type Explain = (line: string, alert: DispatchedAlert) => void;

/** Decides who hears of a firing alert: nobody, its routes' channels, and in time those that it escalates to. */
export class Announcer {
  private readonly routes: readonly Route[];
  private readonly ledger: Ledger;
  private readonly table: AlertTable;
  private readonly outbox: Outbox;
  private readonly explain: Explain | undefined;
  private readonly escalations = new Deadlines<Entry>();

  constructor(routes: readonly Route[], ledger: Ledger, table: AlertTable, outbox: Outbox, explain?: Explain) {
    this.routes = routes;
    this.ledger = ledger;
    this.table = table;
    this.outbox = outbox;
    this.explain = explain;
  }

  restore(entry: Entry): void {
    if (entry.audible) this.schedule(entry, this.routesFor(entry));
  }

  /** `changed` is whether the alert itself has news, apart from being suppressed, silenced or freed from either. */
  route(entry: Entry, changed: boolean): void {
    const { alert } = entry;
    if (alert.suppressedBy !== undefined || alert.silencedBy !== undefined) {
      if (entry.audible) this.outbox.withdraw(entry);
      if (changed) this.outbox.postpone(entry);
      this.mute(entry);
      this.passRoutesUp(entry);
      return;
    }
    const released = !entry.audible && !changed;
    entry.audibleSince ??= this.ledger.now;
    const taken = this.routesFor(entry);
    const destinations = destinationsOf(taken, alert, this.unacknowledgedFor(entry));
    this.explain?.(describe(taken, destinations), alert);
    this.outbox.announce(entry, destinations, changed, released);
    this.schedule(entry, taken);
  }

  /** A tracker that is paging someone must hear of it, even through a silence. */
  acknowledgementChanged(entry: Entry): void {
    this.outbox.withdraw(entry, (tie) => tie.tentative && tie.group.state.escalation === true);
    this.outbox.update(entry);
    if (!entry.audible) return;
    entry.audibleSince = this.ledger.now;
    this.schedule(entry, this.routesFor(entry));
  }

  resolve(entry: Entry): void {
    this.mute(entry);
    entry.inherited = NONE;
    this.outbox.resolve(entry);
  }

  nextDeadline(): number {
    return this.escalations.next;
  }

  advance(): void {
    const { now } = this.ledger;
    for (let entry = this.escalations.take(now); entry; entry = this.escalations.take(now)) {
      this.route(entry, false);
      this.table.save(entry);
    }
  }

  private routesFor({ alert, inherited }: Entry): Route[] {
    const own = routesOf(this.routes, alert);
    if (inherited.length === 0) return own;
    return [...own, ...this.routes.filter((route, at) => inherited.includes(at) && !own.includes(route))];
  }

  /** Whoever would have heard of an alert hears of its cause, or a minor cause would hide a major fault from them. */
  private passRoutesUp(effect: Entry): void {
    if (!effect.suppression) return;
    const own = effect.alert.silencedBy === undefined ? routesOf(this.routes, effect.alert) : [];
    const places = [...own.map((route) => this.routes.indexOf(route)), ...effect.inherited];
    for (const cause of effect.causes()) {
      if (places.every((place) => cause.inherited.includes(place))) continue;
      const before = this.routesFor(cause).length;
      cause.inherited = [...new Set([...cause.inherited, ...places])];
      this.table.save(cause);
      if (cause.audible && this.routesFor(cause).length > before) this.route(cause, false);
    }
  }

  private mute(entry: Entry): void {
    entry.audibleSince = undefined;
    this.escalations.delete(entry);
  }

  private unacknowledgedFor({ alert, audibleSince }: Entry): number {
    return alert.acknowledged || audibleSince === undefined ? 0 : this.ledger.now - audibleSince;
  }

  private schedule(entry: Entry, taken: readonly Route[]): void {
    const delay = entry.alert.acknowledged ? Infinity : nextEscalation(taken, this.unacknowledgedFor(entry));
    this.escalations.set(entry, (entry.audibleSince ?? Infinity) + delay);
  }
}

function describe(taken: readonly Route[], destinations: readonly Destination[]): string {
  if (taken.length === 0) return 'no route takes it, so nobody is told';
  return taken
    .map((route) => {
      const own = destinations.filter((destination) => destination.route === route);
      const channels = own.map(({ channel, escalation }) => (escalation ? `${channel} (escalated)` : channel));
      const labels = Object.entries(own[0]?.labels ?? {}).map(([name, value]) => `${name}=${value}`);
      if (channels.length === 0) return `${route.name} adds no channel`;
      const group = `in the group {${labels.join(', ')}}, which waits ${formatDuration(route.timing.wait)} or more`;
      return `${route.name} sends it to ${channels.join(', ')}, ${group}`;
    })
    .join('; ');
}
