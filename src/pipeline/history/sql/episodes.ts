import type { DispatchedAlert } from '../../../core/model/notice.ts';
import { unpackAlerts } from '../../../core/model/packed.ts';
import { severityRank } from '../../../core/model/severity.ts';
import type { JournalEntry } from '../entry.ts';
import { type Database, insert, replacing } from './database.ts';
import { beginningOf, type EpisodeRow, wordsOf } from './rows.ts';

export type EpisodeDetail = Pick<
  DispatchedAlert,
  'key' | 'labels' | 'address' | 'resolution' | 'reason' | 'judgement' | 'suppressedBy' | 'silencedBy'
>;

/** An episode that has ended never changes, so an entry that is written twice, or late, does no harm. */
const UPDATE = `(fired_at, alert, turn) DO UPDATE SET
  ${replacing('resolved_at routine traps last_seen incident joined summary words detail')},
  severity = CASE WHEN excluded.severity > episodes.severity THEN excluded.severity ELSE episodes.severity END,
  acknowledged = coalesce(excluded.acknowledged, episodes.acknowledged),
  last_trap = nullif(coalesce(excluded.last_trap, excluded.first_trap), episodes.first_trap)
  WHERE episodes.resolved_at IS NULL`;

const NOT_ASCII = /[^ -~]/;

function rowOf(alert: DispatchedAlert): EpisodeRow {
  const { id, rule, device, summary, key, labels, address, trap, varbinds, incident, acknowledged } = alert;
  const { resolution, reason, judgement, suppressedBy, silencedBy } = alert;
  const detail: EpisodeDetail = { key, labels, address, resolution, reason, judgement, suppressedBy, silencedBy };
  const firedAt = Math.round(alert.firstSeen);
  const began = incident?.startsWith(id.slice(0, 12)) && beginningOf(incident) === firedAt;
  const named = `${summary} ${rule} ${device}`;
  return {
    fired_at: firedAt,
    alert: id,
    turn: 0,
    resolved_at: alert.status === 'resolved' ? Math.round(alert.resolvedAt ?? alert.lastSeen) : null,
    rule,
    device,
    lower_device: device.toLowerCase(),
    severity: severityRank(alert.severity),
    routine: alert.routine ? 1 : 0,
    traps: alert.count,
    last_seen: Math.round(alert.lastSeen),
    incident: incident ?? null,
    joined: began ? null : (incident ?? null),
    summary,
    words: wordsOf(NOT_ASCII.test(named) ? named : '', address, trap, ...Object.values(labels)),
    acknowledged: acknowledged ? JSON.stringify(acknowledged) : null,
    detail: JSON.stringify(detail),
    first_trap: trap === undefined ? null : JSON.stringify([trap, varbinds ?? {}]),
    last_trap: alert.clearedBy ? JSON.stringify([...alert.clearedBy, true]) : null,
  };
}

/** As UPDATE does, for two changes in one entry. */
function follow(earlier: EpisodeRow, row: EpisodeRow): void {
  row.severity = Math.max(row.severity, earlier.severity);
  row.acknowledged ??= earlier.acknowledged;
  row.last_trap ??= row.first_trap === earlier.first_trap ? null : row.first_trap;
  row.first_trap = earlier.first_trap;
}

export async function writeEpisodes(database: Database, { alerts = [], salt = 0 }: JournalEntry): Promise<void> {
  const rows = new Map<string, EpisodeRow>();
  const instant: EpisodeRow[] = [];
  for (const [at, alert] of unpackAlerts(alerts).entries()) {
    const row = rowOf(alert);
    const key = row.alert + row.fired_at;
    const earlier = rows.get(key);
    if (earlier) follow(earlier, row);
    if (row.resolved_at === null || row.resolved_at > row.fired_at) {
      rows.set(key, row);
    } else {
      rows.delete(key);
      instant.push({ ...row, turn: at - salt - alerts.length });
    }
  }
  for (const { fired_at, alert } of instant) {
    const open = 'fired_at = ? AND alert = ? AND turn = 0 AND resolved_at IS NULL';
    await database.run(`DELETE FROM episodes WHERE ${open}`, [fired_at, alert]);
  }
  await insert(database, 'episodes', [...instant, ...rows.values()], UPDATE);
}
