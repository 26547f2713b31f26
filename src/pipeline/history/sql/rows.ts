// The tables' rows. Times are milliseconds since 1970, and a severity is its rank.

/** One firing of an alert. */
export interface EpisodeRow {
  fired_at: number;
  alert: string;
  /** 0, unless it ended in the millisecond in which it began, so that the alert can fire again at the same time. */
  turn: number;
  resolved_at: number | null;
  rule: string;
  device: string;
  /** For the index. With one on `lower(device)`, SQLite would fetch every row that it counts. */
  lower_device: string;
  /** The highest that it reached. */
  severity: number;
  routine: number;
  traps: number;
  last_seen: number;
  incident: string | null;
  /** The incident again, where another alert began it. Only these need an index: an incident's id holds its time. */
  joined: string | null;
  summary: string;
  /** What a search finds beside the summary, rule and device. */
  words: string;
  /** JSON, as are the next three. */
  acknowledged: string | null;
  detail: string;
  first_trap: string | null;
  /** Null where it is as the first. A third item, `true`, marks the trap that cleared it. */
  last_trap: string | null;
}

/** An incident of several alerts. One of a single alert is its episode. */
export interface IncidentRow {
  id: string;
  fired_at: number;
  resolved_at: number | null;
  severity: number;
  summary: string;
  alerts: number;
  devices: string;
  words: string;
  detail: string;
}

export interface MessageRow {
  id: string;
  channel: string;
  at: number;
  kind: string | null;
  summary: string | null;
  alert_count: number;
  alerts: string;
  devices: string | null;
  outcome: string | null;
  outcome_at: number | null;
  error: string | null;
  body: string | null;
}

export interface ActionRow {
  id: string;
  at: number;
  action: string;
  actor: string | null;
  via: string;
  comment: string | null;
  summary: string;
  target: string | null;
  alert_count: number;
  words: string;
  detail: string | null;
  devices: string;
  alerts: string;
}

/** On one firing of an alert, or with no `alert`, on an incident. */
export interface NoteRow {
  id: string;
  at: number;
  actor: string | null;
  body: string;
  alert: string | null;
  fired_at: number | null;
  incident: string | null;
  summary: string;
  devices: string;
  words: string;
}

/** A list in one column. A line break stands on both sides of each item, so that LIKE can find a whole one. */
export const packList = (items: readonly string[]): string => `\n${items.join('\n')}\n`;

export const unpackList = (column: string | null): string[] => column?.split('\n').filter(Boolean) ?? [];

/** Lowered here, because SQLite lowers only ASCII. */
export const wordsOf = (...texts: (string | undefined)[]): string => texts.filter(Boolean).join(' ').toLowerCase();

/** The `subject` of an alert's assignment, which lasts for one firing. An incident's is its id. */
export const firingKey = (alert: string, firedAt: number): string => `${alert}@${Math.round(firedAt)}`;

/** When the alert that began an incident fired, as its id says. */
export function beginningOf(incident: string): number {
  const time = Number.parseInt(incident.slice(12), 36);
  return Number.isSafeInteger(time) ? time : 0;
}
