import { type Command, Option } from 'commander';
import type { Alert, AlertDetail, AlertPage } from '../../api/alerts/responses.ts';
import type { NotePage } from '../../api/history/responses.ts';
import { paint } from '../../core/colour.ts';
import { counted, grouped } from '../../core/counted.ts';
import { printable } from '../../core/printable.ts';
import {
  act,
  type FilterOptions,
  filterOf,
  fullId,
  type NoteOptions,
  noteOf,
  refuseArguments,
  withAlertChoice,
  withAlertFilter,
  withNote,
} from '../alert-options.ts';
import { connect, type ServerOptions, withServer } from '../client.ts';
import { age, type Cell, columns, SEVERITY_STYLES } from '../columns.ts';
import { countArgument, withJson } from '../options.ts';
import { print, progress } from '../output.ts';

const SHOWN_ID = 8;
const LISTED_FOR_PEOPLE = 100;
const ALL = 1_000_000_000;

interface Options extends ServerOptions {
  json?: boolean;
}

function stateOf({ status, routine, flapping, acknowledged, silencedBy, suppressedBy }: Alert): string {
  if (status === 'resolved') return status;
  const flags = [
    routine && 'routine',
    flapping && 'flapping',
    acknowledged && 'acked',
    silencedBy && 'silenced',
    suppressedBy && 'suppressed',
  ];
  return flags.filter(Boolean).join(',') || status;
}

async function list(options: Options & FilterOptions & { status: string; limit?: number }): Promise<void> {
  const { status, json, limit = json ? ALL : LISTED_FOR_PEOPLE } = options;
  const { alerts, total } = await connect(options).get<AlertPage>('/alerts', { ...filterOf(options), status, limit });
  const row = (alert: Alert): Cell[] => [
    alert.id.slice(0, SHOWN_ID),
    [alert.severity, alert.status === 'firing' ? SEVERITY_STYLES[alert.severity] : 'dim'],
    stateOf(alert),
    age(alert.firstSeen),
    grouped(alert.count),
    alert.device,
    alert.summary,
  ];
  const heads = total === 0 ? undefined : ['ID', 'SEVERITY', 'STATE', 'AGE', 'COUNT', 'DEVICE', 'SUMMARY'];
  for (const line of json ? alerts.map((alert) => JSON.stringify(alert)) : columns(alerts.map(row), heads))
    await print(line);
  if (total === 0) progress(`No ${status === 'all' ? '' : `${status} `}alerts.`);
  if (total > alerts.length) progress(`… and ${grouped(total - alerts.length)} more; filter them, or raise --limit.`);
}

function factsOf(alert: Alert): Cell[][] {
  const pairs = (values: Readonly<Record<string, string>> = {}): string =>
    Object.entries(values)
      .map(([name, value]) => `${name}=${value}`)
      .join(', ');
  const { acknowledged: ack } = alert;
  const facts = {
    id: alert.id,
    state: [alert.severity, stateOf(alert), alert.resolution].filter(Boolean).join(', '),
    device: alert.address && alert.address !== alert.device ? `${alert.device} (${alert.address})` : alert.device,
    rule: alert.rule,
    key: pairs(alert.key),
    labels: pairs(alert.labels),
    seen: `${counted(alert.count, 'time')}, from ${alert.firstSeen} to ${alert.lastSeen}`,
    trap: alert.trap && `${alert.trap} ${pairs(alert.varbinds)}`,
    acknowledged:
      ack && [ack.at, ack.by && `by ${ack.by}`, ack.comment && `"${ack.comment}"`].filter(Boolean).join(' '),
    'given to': alert.assignee,
    incident: alert.incident,
    judgement: alert.judgement,
    reason: alert.reason,
    'suppressed by': alert.suppressedBy,
    'silenced by': alert.silencedBy,
    explains: alert.covers?.map(({ rule, alerts }) => `${grouped(alerts)} ${rule}`).join(', '),
    runbook: alert.runbook,
  };
  return Object.entries(facts).flatMap(([name, value]): Cell[][] => (value ? [[[name, 'dim'], value]] : []));
}

async function show(id: string, options: Options): Promise<void> {
  const api = connect(options);
  const alert = await api.get<AlertDetail>(`/alerts/${encodeURIComponent(await fullId(api, id))}`);
  if (options.json) return print(JSON.stringify(alert));
  const timeline = alert.timeline.map(({ at, event, detail, channel }): Cell[] => [
    [at, 'dim'],
    event,
    [channel && `to ${channel}`, detail].filter(Boolean).join(': '),
  ]);
  await print(
    [paint('bold', printable(alert.summary)), ...columns(factsOf(alert)), '', ...columns(timeline)].join('\n'),
  );
  // Without history's database there are no notes to show, and "trapline status" says why.
  const query = { alert: alert.id, incident: alert.incident };
  const { notes } = await api.get<NotePage>('/notes', query).catch(() => ({ notes: [] }));
  const noted = notes.toReversed().map(({ at, by, text }): Cell[] => [[at, 'dim'], by ?? 'note', text]);
  if (noted.length > 0) await print(['', ...columns(noted)].join('\n'));
}

export function register(command: Command): void {
  withJson(withServer(withAlertFilter(command.command('list', { isDefault: true }))))
    .description('list alerts, the most severe first (the default)')
    .addOption(new Option('--status <status>', 'which').choices(['firing', 'resolved', 'all']).default('firing'))
    .option('--limit <count>', `the most to list (default: ${LISTED_FOR_PEOPLE}; all with --json)`, countArgument)
    .allowExcessArguments()
    .hook('preAction', refuseArguments('for one alert, run "trapline alerts show ID"'))
    .action(list);
  withJson(withServer(command.command('show')))
    .description('show one alert, with its timeline')
    .argument('<id>', 'or the start of it')
    .action(show);
  const resolve = withNote(withAlertChoice(command.command('resolve')))
    .description('resolve alerts by hand; the next raise fires them again')
    .action(
      (ids: string[], options: NoteOptions): Promise<void> => act(resolve, ids, 'resolve', 'resolved', noteOf(options)),
    );
  command.addHelpText(
    'after',
    `
Examples:
  trapline alerts --min-severity major --match site=lab
  trapline alerts show 3f9c21aa
  trapline alerts resolve --device 'lab-*'`,
  );
}
