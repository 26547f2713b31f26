import { Conditions, EPISODE_COLUMNS, type EpisodeOrder, type Filter } from './conditions.ts';
import type { Database, Value } from './database.ts';
import type { ActionRow, EpisodeRow, IncidentRow, MessageRow, NoteRow } from './rows.ts';

/** Counting stops here, since it must visit every row. */
export const MAX_TOTAL = 1_000_000;
const MAX_ASSIGNMENTS = 20_000;

export interface Page {
  limit: number;
  offset: number;
}

export interface Found<Row> {
  rows: Row[];
  total: number;
}

interface Query {
  sql: string;
  values: Value[];
}

const from = (table: string, { sql, values }: Conditions): Query => ({ sql: `FROM ${table} WHERE ${sql}`, values });

async function count(database: Database, { sql, values }: Query): Promise<number> {
  const counting = `SELECT count(*) AS total FROM (SELECT 1 ${sql} LIMIT ${MAX_TOTAL}) AS found`;
  return (await database.all<{ total: number }>(counting, values))[0]?.total ?? 0;
}

async function paged<Row>(database: Database, query: Query, order: string, page: Page): Promise<Found<Row>> {
  const { limit, offset } = page;
  const sql = `SELECT * ${query.sql} ORDER BY ${order} LIMIT ? OFFSET ?`;
  const rows = await database.all<Row>(sql, [...query.values, limit, offset]);
  const isLast = rows.length < limit && (rows.length > 0 || offset === 0);
  return { rows, total: isLast ? offset + rows.length : await count(database, query) };
}

const NOTED_INCIDENT = 'IN (SELECT incident FROM NOTES AND notes.alert IS NULL)';

function episodesWhere(filter: Filter): Conditions {
  return new Conditions()
    .during(filter)
    .named('lower_device', filter.device)
    .named('lower(rule)', filter.rule)
    .add('severity >= ?', filter.minSeverity)
    .add('routine = ?', filter.routine === undefined ? undefined : Number(filter.routine))
    .add('alert = ?', filter.alert)
    .inIncident(filter.incident)
    .containing(
      "lower(summary || ' ' || rule || ' ' || device || ' ' || words || coalesce(acknowledged, ''))",
      filter.words,
      `(fired_at, alert) IN (SELECT fired_at, alert FROM NOTES AND notes.alert IS NOT NULL) OR incident ${NOTED_INCIDENT}`,
    );
}

export function episodes(
  database: Database,
  filter: Filter,
  page: Page,
  order?: EpisodeOrder,
): Promise<Found<EpisodeRow>> {
  const first = order ? `${EPISODE_COLUMNS[order.by]} ${order.descending ? 'DESC' : 'ASC'}, ` : '';
  return paged(database, from('episodes', episodesWhere(filter)), `${first}fired_at DESC, alert DESC, turn DESC`, page);
}

export type EpisodeKey = Pick<EpisodeRow, 'fired_at' | 'alert' | 'turn'>;

/** Oldest first, from after a row: an export reads any number of them in pieces. */
export function episodesAfter(
  database: Database,
  filter: Filter,
  after: EpisodeKey | undefined,
  limit: number,
): Promise<EpisodeRow[]> {
  const rest = after && filter.when === undefined ? { ...filter, from: after.fired_at } : filter;
  const where = episodesWhere(rest).add(
    '(fired_at, alert, turn) > (?, ?, ?)',
    after?.fired_at,
    after?.alert,
    after?.turn,
  );
  const sql = `SELECT * FROM episodes WHERE ${where.sql} ORDER BY fired_at, alert, turn LIMIT ?`;
  return database.all(sql, [...where.values, limit]);
}

/** `alert` is set for the incident of a single alert, whose `devices` is that alert's. */
export type ListedIncident = Omit<IncidentRow, 'words'> & { alert: string | null };

export async function incidents(database: Database, filter: Filter, page: Page): Promise<Found<ListedIncident>> {
  const several = new Conditions()
    .during(filter)
    .listed('devices', filter.device)
    .add('severity >= ?', filter.minSeverity)
    .add('id = ?', filter.incident)
    .containing('words', filter.words, 'id IN (SELECT incident FROM NOTES)');
  const single = episodesWhere({ ...filter, routine: false })
    .add('incident IS NOT NULL AND joined IS NULL')
    .add('NOT EXISTS (SELECT 1 FROM incidents WHERE incidents.id = episodes.incident)');
  const shared = 'fired_at, resolved_at, severity, summary';
  const both = (end: string): Query => ({
    sql: `FROM (
      SELECT * FROM (SELECT id, ${shared}, alerts, devices, detail, CAST(NULL AS TEXT) AS alert FROM incidents WHERE ${several.sql} ${end}) AS a
      UNION ALL
      SELECT * FROM (SELECT incident, ${shared}, 1, device, '{}', alert FROM episodes WHERE ${single.sql} ${end}) AS b) AS listed`,
    values: [...several.values, ...single.values],
  });
  // Each half is cut to the page first, so that neither is sorted whole.
  const newest = both(`ORDER BY fired_at DESC, 1 DESC LIMIT ${page.limit + page.offset}`);
  const sql = `SELECT * ${newest.sql} ORDER BY fired_at DESC, id DESC LIMIT ? OFFSET ?`;
  const rows = await database.all<ListedIncident>(sql, [...newest.values, page.limit, page.offset]);
  return { rows, total: page.offset === 0 && rows.length < page.limit ? rows.length : await count(database, both('')) };
}

export function actions(database: Database, filter: Filter, page: Page): Promise<Found<ActionRow>> {
  const where = new Conditions()
    .between('at', filter)
    .listed('devices', filter.device)
    .listed('alerts', filter.alert)
    .add('target = ?', filter.incident)
    .add('actor = ?', filter.by)
    .containing('words', filter.words);
  return paged(database, from('actions', where), 'at DESC, id', page);
}

export function messages(database: Database, filter: Filter, page: Page): Promise<Found<MessageRow>> {
  const where = new Conditions()
    .between('at', filter)
    .listed('devices', filter.device)
    .listed('alerts', filter.alert)
    .add('channel = ?', filter.channel)
    .containing("lower(coalesce(body, summary, ''))", filter.words);
  return paged(database, from('messages', where), 'at DESC, id, channel', page);
}

/** With both an alert and an incident: the alert's notes, and those on the incident itself. */
export function notes(database: Database, filter: Filter, page: Page): Promise<Found<NoteRow>> {
  const { alert, incident } = filter;
  const where = new Conditions()
    .between('at', filter)
    .listed('devices', filter.device)
    .add('actor = ?', filter.by)
    .containing('words', filter.words);
  if (alert && incident) where.add('alert = ? OR (alert IS NULL AND incident = ?)', alert, incident);
  else where.add('alert = ?', alert).add('incident = ?', incident);
  return paged(database, from('notes', where), 'at DESC, id', page);
}

export function assignments(database: Database): Promise<{ subject: string; assignee: string }[]> {
  return database.all(`SELECT subject, assignee FROM assignments ORDER BY at DESC LIMIT ${MAX_ASSIGNMENTS}`);
}

export interface Tally {
  rule: string;
  episodes: number;
  traps: number;
  routine: number;
  last_fired_at: number;
}

const TALLY = 'count(*) AS episodes, sum(traps) AS traps, sum(routine) AS routine, max(fired_at) AS last_fired_at';

/** The alerts that fired most often, each with its last episode. */
export async function noisiest(
  database: Database,
  filter: Filter,
  limit: number,
): Promise<(Tally & { last: EpisodeRow })[]> {
  const { sql, values } = from('episodes', episodesWhere(filter));
  const tallies = await database.all<Tally & { alert: string }>(
    `SELECT alert, min(rule) AS rule, ${TALLY} ${sql} GROUP BY alert ORDER BY 3 DESC, 4 DESC, alert LIMIT ?`,
    [...values, limit],
  );
  const found = [];
  for (const { alert, ...tally } of tallies) {
    const latest = 'SELECT * FROM episodes WHERE fired_at = ? AND alert = ? ORDER BY turn DESC LIMIT 1';
    const [last] = await database.all<EpisodeRow>(latest, [tally.last_fired_at, alert]);
    if (last) found.push({ ...tally, last });
  }
  return found;
}

export function ruleCounts(database: Database, filter: Filter): Promise<(Tally & { devices: number })[]> {
  const { sql, values } = from('episodes', episodesWhere(filter));
  const columns = `rule, ${TALLY}, count(DISTINCT device) AS devices`;
  return database.all(`SELECT ${columns} ${sql} GROUP BY rule ORDER BY 2 DESC, rule`, values);
}
