import type { History } from '../../pipeline/history/history.ts';
import type { Filter } from '../../pipeline/history/sql/conditions.ts';
import type { EpisodeRow } from '../../pipeline/history/sql/rows.ts';
import { csvHead, csvLines } from '../csv.ts';
import type { Episode } from './responses.ts';

const ROWS_PER_PIECE = 1000;

const pairs = (values: Readonly<Record<string, string>> = {}): string =>
  Object.entries(values)
    .map(([name, value]) => `${name}=${value}`)
    .join(', ');

const COLUMNS: Record<string, (episode: Episode) => string | number | null | undefined> = {
  firedAt: ({ firedAt }) => firedAt,
  resolvedAt: ({ resolvedAt }) => resolvedAt,
  seconds: ({ firedAt, resolvedAt }) =>
    resolvedAt && Math.max(0, Math.round((Date.parse(resolvedAt) - Date.parse(firedAt)) / 1000)),
  device: ({ device }) => device,
  severity: ({ severity }) => severity,
  summary: ({ summary }) => summary,
  rule: ({ rule }) => rule,
  count: ({ count }) => count,
  resolution: ({ resolution }) => resolution,
  routine: ({ routine }) => routine && 'yes',
  acknowledgedAt: ({ acknowledged }) => acknowledged?.at,
  acknowledgedBy: ({ acknowledged }) => acknowledged?.by,
  comment: ({ acknowledged }) => acknowledged?.comment,
  assignee: ({ assignee }) => assignee,
  labels: ({ labels }) => pairs(labels),
  trap: ({ firstTrap }) => firstTrap?.trap,
  varbinds: ({ firstTrap }) => pairs(firstTrap?.varbinds),
  lastTrap: ({ lastTrap }) => lastTrap?.trap,
  lastVarbinds: ({ lastTrap }) => pairs(lastTrap?.varbinds),
  alert: ({ alert }) => alert,
  incident: ({ incident }) => incident,
};

/** The first rows are read at once, so that a database that is away is an error and not an empty file. */
export async function exportEpisodes(
  history: History,
  filter: Filter,
  shown: (rows: EpisodeRow[]) => Promise<Episode[]>,
): Promise<AsyncGenerator<string>> {
  const reads = history.readerFor(filter);
  let rows = await reads.run('episodesAfter', filter, undefined, ROWS_PER_PIECE);
  const cellsOf = (episode: Episode): string[] => Object.values(COLUMNS).map((cell) => String(cell(episode) ?? ''));
  return (async function* pieces() {
    yield csvHead(Object.keys(COLUMNS));
    while (rows.length > 0) {
      yield csvLines((await shown(rows)).map(cellsOf));
      rows = rows.length < ROWS_PER_PIECE ? [] : await reads.run('episodesAfter', filter, rows.at(-1), ROWS_PER_PIECE);
    }
  })();
}
