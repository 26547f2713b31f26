import { MINUTE } from '../../core/duration.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import { severityRank } from '../../core/model/severity.ts';
import type { AlertState, Group } from '../state/alert-state.ts';
import type { GroupRecord } from '../state/records.ts';

// When a group may send. With no groupInterval, the time between messages to people starts at groupWait and grows
// for as long as the group stays busy: one alert is prompt, and a storm is a dozen digests.

const LONGEST_INTERVAL = 5 * MINUTE;
/** The most that an alert waits which is not itself coming and going. */
const LONGEST_FOR_FRESH_NEWS = MINUTE;
/** Quiet beyond the interval after which a group starts afresh. */
const CALM_AFTER = MINUTE;
/** A message with more alerts than this is a sign of a storm. */
const FEW_ALERTS = 10;
const MAX_KINDS = 50;

type Pace = GroupRecord['pace'];

/** The latest time for a notice that carries news of `state`. */
export function dueTime({ record }: Group, state: AlertState, now: number): number {
  const { timing, pace, thread } = record;
  const { wait, interval } = timing;
  if (interval !== undefined) {
    if (pace && now < pace.sentAt + interval) return pace.sentAt + interval;
    return now + (thread === undefined ? wait : Math.min(wait, interval));
  }
  if (!pace || (state.firing && outranks(state.alert, pace.kinds, record.overflow))) return now + wait;
  const repetitive = state.returns > 0 || state.alert.flapping;
  return Math.max(now + wait, pace.sentAt + Math.min(pace.interval, repetitive ? Infinity : LONGEST_FOR_FRESH_NEWS));
}

/** Whether it is a new kind of problem for the group, or a worse one. Among too many kinds, only worse counts. */
function outranks(alert: DispatchedAlert, kinds: [string, number][], overflow = false): boolean {
  const rank = severityRank(alert.severity);
  const crowded = overflow || kinds.length >= MAX_KINDS;
  return !kinds.some(([rule, highest]) => highest >= rank && (crowded || rule === alert.rule));
}

export function paceAfter({ record, tracker }: Group, sent: readonly DispatchedAlert[], now: number): Pace {
  const { timing, pace, overflow } = record;
  if (timing.interval !== undefined) return { sentAt: now, interval: timing.interval, kinds: [] };
  if (tracker || timing.wait === 0) return undefined;
  const kinds = [...(pace?.kinds ?? [])];
  for (const alert of sent)
    if (outranks(alert, kinds, overflow)) kinds.push([alert.rule, severityRank(alert.severity)]);
  const grown = Math.round((pace?.interval ?? 0) * (sent.length > FEW_ALERTS ? 2 : 1.5));
  return { sentAt: now, interval: Math.max(timing.wait, Math.min(grown, LONGEST_INTERVAL)), kinds };
}

/** When the last message stops holding back the next. */
export function calmTime({ timing, pace }: GroupRecord): number {
  return pace ? pace.sentAt + (timing.interval ?? pace.interval + CALM_AFTER) : Infinity;
}
