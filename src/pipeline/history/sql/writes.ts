import { decompress } from '../../../core/compress.ts';
import type { Incident } from '../../../core/model/incident.ts';
import { severityRank } from '../../../core/model/severity.ts';
import type { DeliveryLogEntry } from '../../deliver/records.ts';
import type { Action, JournalEntry, Message } from '../entry.ts';
import { type Database, insert, inTransaction, replacing } from './database.ts';
import { writeEpisodes } from './episodes.ts';
import { type ActionRow, beginningOf, type IncidentRow, type NoteRow, packList, wordsOf } from './rows.ts';

const CHANGES_PER_TRANSACTION = 20_000;
const ROWS_PER_PRUNE = 5000;

function incidentRow(incident: Incident): IncidentRow {
  const { id, summary, alerts, devices, cause, evidence, links, cutOff, resolvedAt } = incident;
  return {
    id,
    fired_at: Math.round(incident.firstSeen),
    resolved_at: resolvedAt === undefined ? null : Math.round(resolvedAt),
    severity: severityRank(incident.severity),
    summary,
    alerts,
    devices: packList(devices),
    words: wordsOf(summary, ...devices),
    detail: JSON.stringify({ cause, evidence, links, cutOff }),
  };
}

/** The episodes, notes and assignee of one incident pass to the one that took it in. */
async function merge(database: Database, from: string, into: string): Promise<void> {
  const moving = 'UPDATE episodes SET incident = ?, joined = ? WHERE';
  await database.run(`${moving} joined = ?`, [into, into, from]);
  await database.run(`${moving} fired_at = ? AND alert LIKE ? AND incident = ?`, [
    into,
    into,
    beginningOf(from),
    `${from.slice(0, 12)}%`,
    from,
  ]);
  await database.run('UPDATE notes SET incident = ? WHERE incident = ?', [into, from]);
  await database.run(
    'INSERT INTO assignments SELECT ?, assignee, at FROM assignments WHERE subject = ? ON CONFLICT DO NOTHING',
    [into, from],
  );
  await database.run('DELETE FROM incidents WHERE id = ?', [from]);
}

function actionRow(action: Action): ActionRow {
  const detail = action.detail ? JSON.stringify(action.detail) : undefined;
  return {
    id: action.id,
    at: Math.round(action.at),
    action: action.action,
    actor: action.by ?? null,
    via: action.via,
    comment: action.comment ?? null,
    summary: action.summary,
    target: action.target ?? null,
    alert_count: action.count,
    words: wordsOf(action.summary, action.by, action.comment, detail),
    detail: detail ?? null,
    devices: packList(action.devices),
    alerts: packList(action.alerts),
  };
}

function writeMessages(database: Database, messages: Message[]): Promise<void> {
  const rows = messages.map(({ at, count, alerts, devices, ...rest }) => ({
    ...rest,
    at: Math.round(at),
    alert_count: count,
    alerts: packList(alerts),
    devices: packList(devices),
  }));
  return insert(
    database,
    'messages',
    rows,
    `(id, channel) DO UPDATE SET ${replacing('at kind summary alerts devices')}`,
  );
}

async function writeEntry(database: Database, entry: JournalEntry): Promise<void> {
  const { incidents = [], messages = [], actions = [] } = entry;
  await writeEpisodes(database, entry);
  const update = `(id) DO UPDATE SET ${replacing('fired_at resolved_at severity summary alerts devices words detail')}`;
  await insert(
    database,
    'incidents',
    incidents.map(([incident]) => incidentRow(incident)),
    update,
  );
  for (const [{ id }, merged] of incidents) for (const from of merged) if (from !== id) await merge(database, from, id);
  await writeMessages(database, messages);
  await insert(database, 'actions', actions.map(actionRow), 'DO NOTHING');
}

function unpacked(data: Uint8Array): JournalEntry | undefined {
  try {
    return JSON.parse(decompress(Buffer.from(data)).toString());
  } catch {
    return undefined;
  }
}

/** Writes the first of the journal's entries in one transaction. Writing them again changes nothing. */
export async function writeJournal(
  database: Database,
  entries: Uint8Array[],
): Promise<{ taken: number; unreadable: number; merges: boolean }> {
  const result = { taken: 0, unreadable: 0, merges: false };
  await inTransaction(database, async () => {
    let changes = 0;
    for (const data of entries) {
      const entry = unpacked(data);
      if (entry) await writeEntry(database, entry);
      else result.unreadable++;
      result.taken++;
      result.merges ||= entry?.incidents?.some(([, merged]) => merged.length > 0) ?? false;
      changes += entry?.alerts?.length ?? 0;
      if (changes >= CHANGES_PER_TRANSACTION) break;
    }
  });
  return result;
}

/** What became of messages, from a channel's log, oldest first. */
export function writeDeliveries(database: Database, log: Uint8Array[]): Promise<void> {
  const tries = log.map((data): DeliveryLogEntry => JSON.parse(Buffer.from(data).toString()));
  const rows = [...new Map(tries.map((last) => [last.id, last])).values()].map((last) => ({
    id: last.id,
    channel: last.channel,
    at: Math.round(last.at),
    alert_count: last.alerts,
    alerts: packList(last.alertIds),
    outcome: last.outcome,
    outcome_at: Math.round(last.at),
    error: last.error ?? null,
    body: last.text,
  }));
  const update = `(id, channel) DO UPDATE SET ${replacing('outcome outcome_at error body')}`;
  return inTransaction(database, () => insert(database, 'messages', rows, update));
}

export function addNote(database: Database, note: NoteRow): Promise<void> {
  return insert(database, 'notes', [note], 'DO NOTHING');
}

/** Gives `subject` to someone, or to nobody. The subjects `under` it lose their own assignees. */
export function assign(
  database: Database,
  subject: string,
  under: string[],
  to: string | null,
  at: number,
): Promise<void> {
  return inTransaction(database, async () => {
    for (const one of [subject, ...under]) await database.run('DELETE FROM assignments WHERE subject = ?', [one]);
    if (to !== null) await insert(database, 'assignments', [{ subject, assignee: to, at }], 'DO NOTHING');
  });
}

const AGES = {
  episodes: 'resolved_at',
  incidents: 'resolved_at',
  messages: 'at',
  actions: 'at',
  notes: 'at',
  assignments: 'at',
};

/** Deletes a slice of what ended before a time, and resolves to whether there may be more. */
export async function prune(database: Database, before: number): Promise<boolean> {
  let deleted = 0;
  for (const [table, time] of Object.entries(AGES)) {
    const slice = `SELECT ${time} FROM ${table} WHERE ${time} < ? ORDER BY ${time} LIMIT ${ROWS_PER_PRUNE}`;
    const last = `SELECT max(${time}) FROM (${slice}) AS oldest`;
    deleted += await database.run(`DELETE FROM ${table} WHERE ${time} <= (${last})`, [Math.round(before)]);
  }
  return deleted >= ROWS_PER_PRUNE;
}
