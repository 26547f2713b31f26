import { randomInt } from 'node:crypto';
import { chunks } from '../../core/chunks.ts';
import { compress } from '../../core/compress.ts';
import { jsonBytes } from '../../core/json-bytes.ts';
import type { Incident } from '../../core/model/incident.ts';
import type { DispatchedAlert, Notice } from '../../core/model/notice.ts';
import { packAlerts } from '../../core/model/packed.ts';
import type { Records, Writes } from '../../core/records.ts';
import type { Commit } from '../../core/stage.ts';
import type { JournalEntry, Message } from './entry.ts';
import type { HistoryTarget } from './target.ts';

/** Names the database that has been told of every firing alert. */
const TOLD_KEY = '~history';
const ALERTS_PER_ENTRY = 2000;
const LISTED = 100;

function messageOf({ id, channel, at, kind, alerts, incidents }: Notice): Message {
  const listed = alerts.slice(0, LISTED);
  const devices = new Set<string>();
  for (const { device } of alerts) devices.add(device);
  const about = { count: alerts.length, alerts: listed.map((alert) => alert.id), devices: [...devices] };
  return { id, channel, at, kind, summary: (incidents?.[0] ?? alerts[0])?.summary ?? '', ...about };
}

/** Gathers what dispatch does, to be stored in the same commit. It does as little as it can: the rest is the writer's. */
export class HistoryRecorder {
  private readonly target: HistoryTarget | undefined;
  private told: string | undefined;
  private alerts: DispatchedAlert[] = [];
  private incidents = new Map<string, [Incident, string[]]>();

  /** With no target, history is off. */
  constructor(target: HistoryTarget | undefined, records: Records) {
    this.target = target;
    this.told = records.get(TOLD_KEY);
  }

  /** After an upgrade, a change of database or a time with history off, what is firing has no episode yet. */
  get lacksFiring(): boolean {
    return this.target !== undefined && this.told !== this.target.id;
  }

  startWith(firing: readonly DispatchedAlert[], incidents: readonly Incident[]): void {
    this.alerts = this.alerts.concat(firing);
    for (const incident of incidents) if (incident.alerts > 1) this.incident(incident, []);
  }

  /** For the dispatcher. */
  readonly observers = {
    onChange: (alert: DispatchedAlert): void => void this.alerts.push(alert),
    onIncident: (incident: Incident, merged: readonly string[]): void => this.incident(incident, merged),
  };

  private incident(incident: Incident, merged: readonly string[]): void {
    const all = this.incidents.get(incident.id)?.[1] ?? [];
    for (const id of merged) all.push(id);
    // To the end, so that it follows those that it took in.
    this.incidents.delete(incident.id);
    this.incidents.set(incident.id, [incident, all]);
  }

  take(notices: readonly Notice[], writes: Writes): Commit['journal'] {
    const { target, alerts, incidents } = this;
    if (this.told !== target?.id && writes.size + alerts.length > 0) {
      this.told = target?.id;
      writes.set(TOLD_KEY, this.told ?? null);
    }
    if (!target || alerts.length + incidents.size + notices.length === 0) return undefined;
    this.alerts = [];
    this.incidents = new Map();
    const packed = (entry: JournalEntry): Buffer => compress(jsonBytes(entry));
    const parts = [...chunks(alerts, ALERTS_PER_ENTRY)];
    const entryOf = (some: DispatchedAlert[] = []): JournalEntry => ({
      alerts: packAlerts(some),
      salt: randomInt(2 ** 30),
    });
    const last = { ...entryOf(parts.pop()), incidents: [...incidents.values()], messages: notices.map(messageOf) };
    return { entries: [...parts.map((some) => packed(entryOf(some))), packed(last)], limit: target.backlog };
  }
}
