import { Deadlines } from '../../core/deadlines.ts';
import { formatDuration } from '../../core/duration.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import type { DispatchPolicy } from '../policy/policy.ts';
import { type Destination, destinationsOf, nextEscalation, type Route, routesOf } from '../policy/routes.ts';
import { type AlertState, bySerial, type Group, NONE } from '../state/alert-state.ts';
import type { AlertTable } from '../state/alert-table.ts';
import type { DispatchContext } from '../state/dispatch-context.ts';
import type { PendingChanges } from './pending-changes.ts';

export type Explain = (line: string, alert: DispatchedAlert) => void;

/** Decides who hears of a firing alert: nobody, its routes' channels, and in time those that it escalates to. */
export class Router {
  private readonly routes: readonly Route[];
  private readonly context: DispatchContext;
  private readonly table: AlertTable;
  private readonly pending: PendingChanges;
  private readonly explain: Explain | undefined;
  private readonly takesRoutine: (channel: string) => boolean;
  /** When each alert next escalates, or stops waiting for its cause. */
  private readonly escalations = new Deadlines<AlertState>();

  constructor(
    { routes, channels }: DispatchPolicy,
    context: DispatchContext,
    table: AlertTable,
    pending: PendingChanges,
    explain?: Explain,
  ) {
    this.routes = routes;
    this.takesRoutine = (name) => channels.get(name)?.audience === 'tracker' && !channels.get(name)?.byIncident;
    this.context = context;
    this.table = table;
    this.pending = pending;
    this.explain = explain;
  }

  restore(state: AlertState): void {
    if (state.audible) this.schedule(state, this.routesFor(state));
    else if (state.heldUntil !== undefined) this.escalations.set(state, state.heldUntil);
  }

  /** `changed` is whether the alert itself has news, apart from being suppressed, silenced or freed from either. */
  route(state: AlertState, changed: boolean, heldUntil?: number): void {
    const { alert } = state;
    const kept = alert.suppressedBy !== undefined || alert.silencedBy !== undefined || alert.ignored;
    if (kept || heldUntil !== undefined) {
      if (state.audible) this.pending.withdraw(state);
      if (changed) this.pending.postpone(state);
      this.mute(state);
      this.passRoutesUp(state);
      if (alert.suppressedBy !== undefined) this.pending.closeOwnPages(state);
      if (kept || heldUntil === undefined) return;
      this.explain?.('it waits for a cause that is about to fire', alert);
      state.heldUntil = heldUntil;
      this.escalations.set(state, heldUntil);
      return;
    }
    const released = !state.audible && !changed && state.heldUntil === undefined;
    state.heldUntil = undefined;
    state.audibleSince ??= this.context.now;
    const taken = this.routesFor(state);
    const destinations = destinationsOf(taken, alert, this.unacknowledgedFor(state), this.takesRoutine);
    this.explain?.(describe(taken, destinations, alert), alert);
    // It may have been made routine while its first message waited.
    if (alert.routine) {
      const isUnwanted = (name: string): boolean => !destinations.some(({ channel }) => channel === name);
      this.pending.withdraw(state, ({ told, group }) => !told && isUnwanted(group.record.channel));
    }
    this.pending.announce(state, destinations, changed, released);
    this.schedule(state, taken);
  }

  /** Moves the alerts of an incident's own group to the groups of their routes. */
  disperse(group: Group): void {
    for (const channelState of [...group.channelStates].sort((a, b) => bySerial(a.state, b.state))) {
      const { state } = channelState;
      const all = destinationsOf(this.routesFor(state), state.alert, this.unacknowledgedFor(state), this.takesRoutine);
      const destination = all.find(({ channel }) => channel === group.record.channel);
      if (destination && state.incident) this.pending.redirect(channelState, destination);
    }
  }

  /** An acknowledgement is sent even for a silenced alert, since a tracker may still be paging someone. */
  acknowledgementChanged(state: AlertState): void {
    this.pending.withdraw(
      state,
      (channelState) => channelState.tentative && channelState.group.record.escalation === true,
    );
    this.pending.update(state);
    if (!state.audible) return;
    this.restartEscalation(state);
    this.schedule(state, this.routesFor(state));
  }

  restartEscalation(state: AlertState): void {
    if (state.audible) state.audibleSince = this.context.now;
  }

  /** Inherited routes are indexes, which mean nothing under another policy. */
  forgetInherited(state: AlertState): void {
    state.inherited = NONE;
  }

  resolve(state: AlertState): void {
    this.mute(state);
    this.forgetInherited(state);
    this.pending.resolve(state);
  }

  nextDeadline(): number {
    return this.escalations.next;
  }

  advance(): void {
    const { now } = this.context;
    for (let state = this.escalations.take(now); state; state = this.escalations.take(now)) {
      this.route(state, false);
      this.table.save(state);
    }
  }

  private routesFor({ alert, inherited }: AlertState): Route[] {
    const own = routesOf(this.routes, alert);
    if (inherited.length === 0) return own;
    const others = this.routes.filter((route, at) => inherited.includes(at) && !own.includes(route));
    // A channel hears by the first route that names it, which must be the fastest.
    return [...own, ...others].sort((a, b) => a.timing.wait - b.timing.wait);
  }

  /** Whoever would have heard of an alert hears of its cause, or a minor cause would hide a major fault from them. */
  private passRoutesUp(effect: AlertState): void {
    if (!effect.suppression) return;
    const own =
      effect.alert.silencedBy === undefined && !effect.alert.routine ? routesOf(this.routes, effect.alert) : [];
    const places = [...own.map((route) => this.routes.indexOf(route)), ...effect.inherited];
    for (const cause of effect.causes()) {
      if (places.every((place) => cause.inherited.includes(place))) continue;
      const before = this.routesFor(cause).length;
      cause.inherited = [...new Set([...cause.inherited, ...places])];
      this.table.save(cause);
      if (cause.audible && this.routesFor(cause).length > before) this.route(cause, false);
    }
  }

  private mute(state: AlertState): void {
    state.audibleSince = undefined;
    state.heldUntil = undefined;
    this.escalations.delete(state);
  }

  private unacknowledgedFor({ alert, audibleSince }: AlertState): number {
    return alert.acknowledged || audibleSince === undefined ? 0 : this.context.now - audibleSince;
  }

  private schedule(state: AlertState, taken: readonly Route[]): void {
    const delay = state.alert.acknowledged ? Infinity : nextEscalation(taken, this.unacknowledgedFor(state));
    this.escalations.set(state, (state.audibleSince ?? Infinity) + delay);
  }
}

function describe(taken: readonly Route[], destinations: readonly Destination[], alert: DispatchedAlert): string {
  if (alert.routine && destinations.length === 0)
    return `it is routine, so nobody is told: ${alert.judgement ?? 'its rule says so'}`;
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
