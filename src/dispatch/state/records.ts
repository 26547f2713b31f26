import type { Labels } from '../../core/model/device.ts';
import type { Incident } from '../../core/model/incident.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import { type PackedAlert, unpackToKeep } from '../../core/model/packed.ts';
import type { Severity } from '../../core/model/severity.ts';
import type { Records, Writes } from '../../core/records.ts';
import type { Timing } from '../policy/routes.ts';
import type { Silence } from '../policy/silence-schema.ts';
import type { Tuning } from '../policy/tuning-schema.ts';

// What dispatch stores, as JSON. No record lists the members of anything, so a change costs the same in any storm.

export const DISPATCHER_KEY = 'dispatcher';
export const ALERT = 'alert:';
/** `[count, lastSeen]`, where they are newer than the alert's own record. */
export const COUNT = 'count:';
export const GROUP = 'group:';
export const WAITING = 'waiting:';
export const SILENCE = 'silence:';
export const INCIDENT = 'incident:';
export const TUNING = 'tuning:';
/** A cause that waits out its rule's `for`. */
export const EXPECTED = 'expected:';
/** A `DeviceFacts`, by the device's name. */
export const DEVICE = 'device:';

export interface DispatcherRecord {
  now: number;
  /** The time of the latest change, which lags `now` while a backlog is worked off. */
  eventTime: number;
  /** The last number handed out; these put things in an order that survives a restart. */
  serial: number;
  /** The fingerprint of the policy that the other records agree with. */
  policy: string;
  /** When a channel last had too many incidents of a kind to give one more its own messages. */
  crowdedAt?: Record<string, number>;
}

export interface TimelineEntry {
  at: number;
  event:
    | 'fired'
    | 'changed'
    | 'joined'
    | 'suppressed'
    | 'unsuppressed'
    | 'silenced'
    | 'unsilenced'
    | 'acknowledged'
    | 'unacknowledged'
    | 'sent'
    | 'resolved';
  detail?: string;
  channel?: string;
  /** The id of the message. */
  message?: string;
}

export type PackedEvent = [
  at: number,
  event: TimelineEntry['event'],
  detail?: string | null,
  channel?: string | null,
  message?: string | null,
];

export interface AlertRecord {
  alert: PackedAlert;
  timeline: readonly PackedEvent[];
  serial: number;
  /** Since when it has been neither suppressed nor silenced. Escalations count from here. */
  audibleSince?: number;
  /** How often in a row it has fired again soon after it resolved. Its messages may then wait longer. */
  returns?: number;
  /** Format 1's word for one or more `returns`. */
  restless?: boolean;
  aggregate?: boolean;
  /** How many alerts were under it when channels were last told that their number had grown. */
  covered?: number;
  /** The rules of those alerts, each with the rank of its highest severity. */
  coveredKinds?: readonly [rule: string, severityRank: number][];
  /** No channel is told before this, since a cause that would explain it is about to fire. */
  heldUntil?: number;
  /** The routes that its suppressed effects would have taken, as indexes into the list of routes. */
  inherited?: readonly number[];
  /** `by` is the id of an inhibition or an aggregate. */
  suppression?: { by: string; serial: number };
  /** `at` is there while it counts towards firing the aggregate. */
  memberships?: readonly { aggregate: string; serial: number; at?: number }[];
  /** What each channel knows of it: see `ChannelAlertState`. */
  ties?: readonly {
    group: number;
    told?: boolean;
    stale?: boolean;
    tentative?: boolean;
    rose?: boolean;
    toldAs?: string;
  }[];
}

/** An incident of several alerts, or one that may gain more. A lone alert has no such record. */
export interface IncidentRecord {
  /** As it is now. Once it has ended, as it was at its worst. */
  incident: Incident & { alerts: number; firstSeen: number };
  /** When dispatch learned of it, which is later than `firstSeen` in a backlog. */
  openedAt: number;
  /** It has more than suppression to hold it together, so people get its alerts in messages of its own. */
  joined?: boolean;
  /** People have heard of it, so it keeps its id when it meets another. */
  known?: boolean;
  /** Nothing joins it but that many ports fell at once. */
  portsOnly?: boolean;
  /** It has had an alert that a recovery ends. */
  lasts?: boolean;
  /** The neighbour that several devices lost, and that has itself said nothing. */
  lost?: string;
  /** What it was at its worst, with the rank of its cause and how many alerts fired then. */
  worst: { summary: string; severity: Severity; rank: number } & Partial<Pick<Incident, 'links' | 'cutOff' | 'alerts'>>;
  /** Since when the recovery of a part has left it with another summary. */
  recededAt?: number;
  /** Its cause keeps coming back: how often it has come, when it last did, and whether it has then lasted. */
  recurrence?: { times: number; since: number; stays?: true };
  /** Its first message waits until then for the rest of the fault. */
  holdUntil?: number;
  /** When to look for links that fell with its sessions or its ring. */
  matchAt?: number;
  /** When to describe it again, after a change that was not worth doing so at once. */
  reviewAt?: number;
  /** The channels that had too many incidents under way to give this one messages of its own. */
  crowded?: string[];
  /** It can gain no more alerts, and is kept only to be looked up. */
  closed?: boolean;
}

/** What a channel last heard of an incident. */
export interface ToldIncident {
  severityRank: number;
  devices: string[];
  alerts: number;
  unreachable: number;
  lost?: string;
  lostMany?: boolean;
  recurs?: boolean;
  ended?: boolean;
  acknowledged?: boolean;
  recededAt?: number;
}

export interface GroupRecord {
  id: number;
  channel: string;
  route: string;
  labels: Labels;
  timing: Timing;
  escalation?: boolean;
  /** It takes the alerts for which no further group may open. */
  overflow?: boolean;
  /** It holds the alerts of this incident, whatever their routes. */
  incident?: string;
  told?: ToldIncident;
  /** What notices give as the group's id, from the first until it closes. */
  thread?: string;
  dueAt?: number;
  remindAt?: number;
  /** Until then a tracker's group is in a storm, and sends as soon as a few pages wait. */
  stormUntil?: number;
  /** Absent once the group has been quiet for a while. */
  pace?: { sentAt: number; interval: number; kinds: [rule: string, severityRank: number][] };
}

/** A change that waits for its group's next notice. It has only an id where the alert's state by then will do. */
export type WaitingRecord = [serial: number, group: number, alert: PackedAlert | string];

export type SilenceRecord = Silence & { active: boolean };

export function readRecords<Shape>(records: Records, prefix: string): Shape[] {
  const found: Shape[] = [];
  for (const [key, text] of records) if (key.startsWith(prefix)) found.push(JSON.parse(text));
  return found;
}

export function withCount<Kind extends DispatchedAlert>(alert: Kind, record: string | undefined): Kind {
  if (record === undefined) return alert;
  const [count, lastSeen]: [number, number] = JSON.parse(record);
  return { ...alert, count, lastSeen };
}

function unpackEvent([at, event, detail, channel, message]: PackedEvent): TimelineEntry {
  return { at, event, detail: detail ?? undefined, channel: channel ?? undefined, message: message ?? undefined };
}

export type ViewedAlert = DispatchedAlert & { timeline: TimelineEntry[] };

const SHOWN = [ALERT, COUNT, SILENCE, TUNING, INCIDENT];

/** Dispatch's state for a reader in another process. Give it all records first, then those that change. */
export class StateView {
  readonly alerts = new Map<string, ViewedAlert>();
  readonly silences = new Map<string, SilenceRecord>();
  readonly tunings = new Map<string, Tuning>();
  /** Only those of several alerts; `loneIncident` gives the others. */
  readonly incidents = new Map<string, IncidentRecord>();

  static shows(key: string): boolean {
    return SHOWN.some((prefix) => key.startsWith(prefix));
  }

  /** Returns the ids of the alerts that changed or went. A changed alert is a new object. */
  apply(writes: Writes): string[] {
    const changed = new Set<string>();
    for (const [key, text] of writes) {
      if (key.startsWith(SILENCE)) put(this.silences, key.slice(SILENCE.length), text);
      if (key.startsWith(TUNING)) put(this.tunings, key.slice(TUNING.length), text);
      if (key.startsWith(INCIDENT)) put(this.incidents, key.slice(INCIDENT.length), text);
      if (!key.startsWith(ALERT)) continue;
      const id = key.slice(ALERT.length);
      this.putAlert(id, text);
      changed.add(id);
    }
    for (const [key, text] of writes) {
      const alert = key.startsWith(COUNT) ? this.alerts.get(key.slice(COUNT.length)) : undefined;
      if (!alert || text === null) continue;
      this.alerts.set(alert.id, withCount(alert, text));
      changed.add(alert.id);
    }
    return [...changed];
  }

  private putAlert(id: string, text: string | null): void {
    if (text === null) {
      this.alerts.delete(id);
      return;
    }
    const { alert, timeline }: AlertRecord = JSON.parse(text);
    this.alerts.set(id, { ...unpackToKeep(alert), timeline: timeline.map(unpackEvent) });
  }
}

function put<Value>(values: Map<string, Value>, id: string, text: string | null): void {
  if (text === null) values.delete(id);
  else values.set(id, JSON.parse(text));
}
