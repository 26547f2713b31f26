import { appended } from '../../core/appended.ts';
import { Deadlines } from '../../core/deadlines.ts';
import { DAY } from '../../core/duration.ts';
import type { Alert } from '../../core/model/alert.ts';
import { unpackToKeep } from '../../core/model/packed.ts';
import { type Records, recordText, type Writes } from '../../core/records.ts';
import { AlertState, bySerial } from './alert-state.ts';
import type { DispatchContext } from './dispatch-context.ts';
import { ALERT, type AlertRecord, COUNT, type PackedEvent, type TimelineEntry, withCount } from './records.ts';
import { returnsAfter } from './recurrence.ts';

export const MAX_RESOLVED = 20_000;
const KEEP_RESOLVED = 7 * DAY;
const MAX_TIMELINE = 20;
/** The newest events of a timeline, which always stay. */
const MIN_RECENT = 5;
const MAX_SHARED_AT_ONCE = 8;

/** What an alert's record says of other alerts and of groups. */
type Links = Pick<AlertRecord, 'ties' | 'suppression' | 'memberships'>;

export type Restored = readonly (readonly [AlertState, Links])[];

/** Every firing alert, and a bounded history of resolved ones. */
export class AlertTable {
  private readonly context: DispatchContext;
  private readonly states = new Map<string, AlertState>();
  private readonly history = new Deadlines<AlertState>();
  private readonly lastNoted = new Map<string, PackedEvent>();
  private unsaved: AlertState[] = [];

  constructor(context: DispatchContext) {
    this.context = context;
  }

  /** Returns each state with its links, oldest first, for the other parts to restore what is theirs. */
  restore(records: Records): Restored {
    const restored: [AlertState, Links][] = [];
    const share = eventSharer();
    for (const [key, text] of records) {
      if (!key.startsWith(ALERT)) continue;
      const record: AlertRecord = JSON.parse(text);
      const alert = unpackToKeep(record.alert);
      const count = records.get(COUNT + alert.id);
      record.timeline = record.timeline.map(share);
      const state = new AlertState(withCount(alert, count), record);
      state.countStored = count !== undefined;
      restored.push([state, { ties: record.ties, suppression: record.suppression, memberships: record.memberships }]);
    }
    restored.sort((a, b) => a[0].serial - b[0].serial);
    for (const [state, { ties }] of restored) {
      this.states.set(state.id, state);
      if (!ties) this.retire(state);
    }
    return restored;
  }

  get(id: string): AlertState | undefined {
    return this.states.get(id);
  }

  /** Oldest first. */
  firing(wanted: (state: AlertState) => boolean = () => true): AlertState[] {
    const found: AlertState[] = [];
    for (const state of this.states.values()) if (state.firing && wanted(state)) found.push(state);
    return found.sort(bySerial);
  }

  /** The state of an alert that starts to fire. One that has fired before keeps its timeline and what its channels know. */
  open(alert: Alert, aggregate: boolean): AlertState {
    const earlier = this.states.get(alert.id);
    const state = earlier ?? new AlertState(alert, { timeline: [], serial: 0, aggregate });
    state.returns = earlier ? returnsAfter(earlier.alert, earlier.returns, this.context.now) : 0;
    state.alert = alert;
    if (earlier) this.history.delete(state);
    else this.states.set(state.id, state);
    return state;
  }

  count(id: string, count: number, lastSeen: number): void {
    const state = this.states.get(id);
    if (state?.firing && state.recount(count, lastSeen) && !state.unsaved) this.mark(state, 'count');
  }

  save(state: AlertState): void {
    if (state.unsaved !== 'removal') this.mark(state, 'record');
  }

  note(state: AlertState, { event, detail }: Pick<TimelineEntry, 'event' | 'detail'>): void {
    const { now } = this.context;
    // The alerts of a storm share their events.
    let packed = this.lastNoted.get(event);
    if (packed?.[0] !== now || packed[2] !== detail) {
      packed = detail === undefined ? [now, event] : [now, event, detail];
      this.lastNoted.set(event, packed);
    }
    this.append(state, packed);
  }

  /** Alerts of one message share the event. */
  append(state: AlertState, event: PackedEvent): void {
    const timeline = appended(state.timeline, event);
    if (timeline.length > MAX_TIMELINE) timeline.splice(leastWorthKeeping(timeline), 1);
    state.timeline = timeline;
    this.save(state);
  }

  get unsavedStates(): readonly AlertState[] {
    return this.unsaved;
  }

  /** An alert that was forgotten and came back has two states here, in that order. */
  moveWritesTo(writes: Writes): void {
    for (const state of this.unsaved) {
      const { id, unsaved, countStored } = state;
      if (unsaved === 'count') writes.set(COUNT + id, state.countRecord());
      else writes.set(ALERT + id, unsaved === 'record' ? recordText(state.toRecord()) : null);
      if (unsaved !== 'count' && countStored) writes.set(COUNT + id, null);
      state.countStored = unsaved === 'count';
      if (unsaved !== 'removal') state.unsaved = undefined;
    }
    this.unsaved = [];
  }

  /** A resolved alert becomes history, which may be forgotten, only when no channel is left to tell. */
  retire(state: AlertState): void {
    if (state.firing || state.channelStates.length > 0) return;
    this.history.set(state, (state.alert.resolvedAt ?? state.alert.lastSeen) + KEEP_RESOLVED);
  }

  nextDeadline(): number {
    return this.history.next;
  }

  forgetOld(forgotten: (state: AlertState) => void): void {
    for (;;) {
      const state = this.history.take(this.history.size > MAX_RESOLVED ? Infinity : this.context.now);
      if (!state) return;
      this.states.delete(state.id);
      this.mark(state, 'removal');
      forgotten(state);
    }
  }

  private mark(state: AlertState, unsaved: AlertState['unsaved']): void {
    if (!state.unsaved && this.context.stores) this.unsaved.push(state);
    state.unsaved = unsaved;
  }
}

/** Gives alerts that shared an event before a restart one copy of it again. */
function eventSharer(): (event: PackedEvent) => PackedEvent {
  const byTime = new Map<number, PackedEvent[]>();
  return (event) => {
    const known = byTime.get(event[0]) ?? [];
    const same = known.find((other) => other.length === event.length && other.every((item, at) => item === event[at]));
    if (!same && known.length < MAX_SHARED_AT_ONCE) byTime.set(event[0], [...known, event]);
    return same ?? event;
  };
}

/** The oldest event that no person wrote. Only where people wrote nearly all does one of theirs go. */
function leastWorthKeeping(timeline: readonly PackedEvent[]): number {
  const at = timeline.findIndex(([, event, detail]) => !(event === 'acknowledged' && detail));
  return at >= 0 && at < timeline.length - MIN_RECENT ? at : 0;
}
