import { type Database, inTransaction } from './database.ts';

/** A released step never changes: add one. `rows.ts` says what the columns hold. */
const steps = ({ clustered }: Database): string[] => [
  `CREATE TABLE episodes (
     fired_at BIGINT NOT NULL, alert TEXT NOT NULL, turn INTEGER NOT NULL, resolved_at BIGINT,
     rule TEXT NOT NULL, device TEXT NOT NULL, lower_device TEXT NOT NULL,
     severity INTEGER NOT NULL, routine INTEGER NOT NULL,
     traps BIGINT NOT NULL, last_seen BIGINT NOT NULL, incident TEXT, joined TEXT, summary TEXT NOT NULL,
     words TEXT NOT NULL, acknowledged TEXT, detail TEXT NOT NULL, first_trap TEXT, last_trap TEXT,
     PRIMARY KEY (fired_at, alert, turn)) ${clustered};
   CREATE INDEX episodes_by_device ON episodes (lower_device, fired_at);
   CREATE INDEX episodes_by_end ON episodes (resolved_at) WHERE resolved_at IS NOT NULL;
   CREATE INDEX episodes_by_incident ON episodes (joined) WHERE joined IS NOT NULL;

   CREATE TABLE incidents (
     id TEXT PRIMARY KEY, fired_at BIGINT NOT NULL, resolved_at BIGINT, severity INTEGER NOT NULL,
     summary TEXT NOT NULL, alerts INTEGER NOT NULL, devices TEXT NOT NULL, words TEXT NOT NULL, detail TEXT NOT NULL);
   CREATE INDEX incidents_by_time ON incidents (fired_at);
   CREATE INDEX incidents_by_end ON incidents (resolved_at);

   CREATE TABLE messages (
     id TEXT NOT NULL, channel TEXT NOT NULL, at BIGINT NOT NULL, kind TEXT, summary TEXT, alert_count INTEGER NOT NULL,
     alerts TEXT NOT NULL, devices TEXT, outcome TEXT, outcome_at BIGINT, error TEXT, body TEXT,
     PRIMARY KEY (id, channel));
   CREATE INDEX messages_by_time ON messages (at);

   CREATE TABLE actions (
     id TEXT PRIMARY KEY, at BIGINT NOT NULL, action TEXT NOT NULL, actor TEXT, via TEXT NOT NULL, comment TEXT,
     summary TEXT NOT NULL, target TEXT, alert_count INTEGER NOT NULL, words TEXT NOT NULL, detail TEXT,
     devices TEXT NOT NULL, alerts TEXT NOT NULL);
   CREATE INDEX actions_by_time ON actions (at);

   CREATE TABLE notes (
     id TEXT PRIMARY KEY, at BIGINT NOT NULL, actor TEXT, body TEXT NOT NULL, alert TEXT, fired_at BIGINT,
     incident TEXT, summary TEXT NOT NULL, devices TEXT NOT NULL, words TEXT NOT NULL);
   CREATE INDEX notes_by_time ON notes (at);
   CREATE INDEX notes_by_alert ON notes (alert);
   CREATE INDEX notes_by_incident ON notes (incident);

   CREATE TABLE assignments (subject TEXT PRIMARY KEY, assignee TEXT NOT NULL, at BIGINT NOT NULL);`,
];

async function versionOf(database: Database): Promise<number> {
  const [row] = await database.all<{ version: number | null }>('SELECT max(version) AS version FROM migrations');
  return row?.version ?? 0;
}

/** Safe where several processes start at once. */
export async function migrate(database: Database): Promise<void> {
  const all = steps(database);
  // Most starts need no lock. A new database has no table to ask.
  if ((await versionOf(database).catch(() => 0)) === all.length) return;
  await inTransaction(database, async () => {
    await database.script('CREATE TABLE IF NOT EXISTS migrations (version INTEGER PRIMARY KEY)');
    const version = await versionOf(database);
    if (version > all.length) {
      throw new Error(`it has version ${version}, from a later Trapline; this one reads version ${all.length}`);
    }
    for (const [at, step] of all.entries()) {
      if (at >= version) await database.script(`${step}; INSERT INTO migrations VALUES (${at + 1})`);
    }
  });
}
