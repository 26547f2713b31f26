import { publicFields } from './alert-fields.ts';
import type { DispatchedAlert } from './notice.ts';

let last = { time: 0, text: new Date(0).toISOString() };

/** Alerts of a storm share their times, and writing one out costs as much as the rest of `alertJson`. */
export function iso(time: number): string {
  if (time !== last.time) last = { time, text: new Date(time).toISOString() };
  return last.text;
}

export type AlertJson = Omit<
  DispatchedAlert,
  'firstSeen' | 'lastSeen' | 'resolvedAt' | 'acknowledged' | 'about' | 'inLull' | 'clearable' | 'untuned' | 'ignored'
> & {
  firstSeen: string;
  lastSeen: string;
  resolvedAt?: string;
  acknowledged?: { at: string; by?: string; comment?: string };
};

export function alertJson(alert: DispatchedAlert): AlertJson {
  const json = publicFields(alert);
  json.firstSeen = iso(alert.firstSeen);
  json.lastSeen = iso(alert.lastSeen);
  json.resolvedAt = alert.resolvedAt === undefined ? undefined : iso(alert.resolvedAt);
  json.acknowledged = alert.acknowledged && { ...alert.acknowledged, at: iso(alert.acknowledged.at) };
  return json as AlertJson;
}
