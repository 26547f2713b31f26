import { type Command, Option } from 'commander';
import type { Acted, Silence } from '../../api/alerts/responses.ts';
import { describeTimes } from '../../api/alerts/silence-words.ts';
import type { Incident, IncidentDetail, IncidentPage } from '../../api/incidents/responses.ts';
import { paint } from '../../core/colour.ts';
import { counted, grouped } from '../../core/counted.ts';
import { cableOf } from '../../core/model/cable.ts';
import { printable } from '../../core/printable.ts';
import { InputError } from '../../core/problem.ts';
import {
  type FilterOptions,
  filterOf,
  type NoteOptions,
  noteOf,
  refuseArguments,
  withAlertFilter,
  withNote,
} from '../alert-options.ts';
import { connect, type ServerOptions, withServer } from '../client.ts';
import { age, type Cell, columns, SEVERITY_STYLES } from '../columns.ts';
import { countArgument, durationArgument, withJson } from '../options.ts';
import { print, progress } from '../output.ts';

const LISTED_FOR_PEOPLE = 100;
const ALL = 1_000_000_000;

interface Options extends ServerOptions {
  json?: boolean;
}

const pathOf = (id: string): string => `/incidents/${encodeURIComponent(id)}`;

function stateOf({ status, acknowledged, silenced }: Incident): string {
  return [acknowledged && 'acked', silenced && 'silenced'].filter(Boolean).join(',') || status;
}

async function list(options: Options & FilterOptions & { status: string; limit?: number }): Promise<void> {
  const { status, json, limit = json ? ALL : LISTED_FOR_PEOPLE } = options;
  const query = { ...filterOf(options), status, limit };
  const { incidents, total } = await connect(options).get<IncidentPage>('/incidents', query);
  if (total === 0) return progress(`No ${status === 'all' ? '' : `${status} `}incidents.`);
  const row = (incident: Incident): Cell[] => [
    incident.id,
    [incident.severity, incident.status === 'firing' ? SEVERITY_STYLES[incident.severity] : 'dim'],
    stateOf(incident),
    age(incident.firstSeen),
    grouped(incident.alerts),
    incident.summary,
  ];
  const heads = ['ID', 'SEVERITY', 'STATE', 'AGE', 'ALERTS', 'CAUSE'];
  for (const line of json ? incidents.map((one) => JSON.stringify(one)) : columns(incidents.map(row), heads))
    await print(line);
  if (total > incidents.length)
    progress(`… and ${grouped(total - incidents.length)} more; filter them, or raise --limit.`);
}

async function show(id: string, options: Options): Promise<void> {
  const incident = await connect(options).get<IncidentDetail>(pathOf(id));
  if (options.json) return print(JSON.stringify(incident));
  const facts = {
    id: incident.id,
    state: `${incident.severity}, ${stateOf(incident)}`,
    began: incident.firstSeen,
    ended: incident.resolvedAt,
    devices: incident.devices.join(', '),
    'cut off': incident.cutOff.join(', '),
    links: incident.links.map(cableOf).join(', '),
    evidence: incident.evidence.join('; '),
    'given to': incident.assignee,
  };
  const parts = [
    Object.entries(facts).flatMap(([name, value]): Cell[][] => (value ? [[[name, 'dim'], value]] : [])),
    incident.members.map(({ id, status, summary }): Cell[] => [[id.slice(0, 8), 'dim'], status, summary]),
    incident.timeline.map(({ at, event, summary, detail, channel }): Cell[] => [
      [at, 'dim'],
      event,
      [summary, channel && `to ${channel}`, detail].filter(Boolean).join(': '),
    ]),
  ];
  await print(
    `${paint('bold', printable(incident.summary))}\n${parts.map((rows) => columns(rows).join('\n')).join('\n\n')}`,
  );
}

async function act(id: string, name: string, done: string, options: Options & NoteOptions): Promise<void> {
  const { count } = await connect(options).post<Acted>(`${pathOf(id)}/${name}`, noteOf(options));
  if (count === 0) throw new InputError('that has resolved already');
  await print(options.json ? JSON.stringify({ count }) : `${counted(count, 'alert')} ${done}.`);
}

async function silence(id: string, options: Options & NoteOptions & { for?: number }): Promise<void> {
  const body = { for: options.for && `${options.for}ms`, ...noteOf(options) };
  const made = await connect(options).post<Silence>(`${pathOf(id)}/silence`, body);
  const said = `Silence ${made.id}, ${describeTimes(made)}, covers ${counted(made.alerts, 'firing alert')} now.`;
  await print(options.json ? JSON.stringify(made) : said);
}

export function register(command: Command): void {
  const about = (name: string, description: string): Command =>
    withJson(withServer(command.command(name)))
      .description(description)
      .argument('<id>');
  withJson(withServer(withAlertFilter(command.command('list', { isDefault: true }))))
    .description('list incidents, the gravest and most unusual first (the default)')
    .addOption(new Option('--status <status>', 'which').choices(['firing', 'resolved', 'all']).default('firing'))
    .option('--limit <count>', `the most to list (default: ${LISTED_FOR_PEOPLE}; all with --json)`, countArgument)
    .allowExcessArguments()
    .hook('preAction', refuseArguments('for one incident, run "trapline incidents show ID"'))
    .action(list);
  about('show', 'show one incident, with its evidence, alerts and timeline').action(show);
  withNote(about('ack', 'acknowledge its alerts'))
    .option('--undo', 'take the acknowledgement back')
    .action((id: string, options: Options & NoteOptions & { undo?: boolean }) =>
      options.undo
        ? act(id, 'unacknowledge', 'no longer acknowledged', options)
        : act(id, 'acknowledge', 'acknowledged', options),
    );
  withNote(about('silence', 'keep its alerts, and those that join it, out of messages'))
    .option('--for <duration>', 'how long (default: 1h)', durationArgument)
    .action(silence);
  withNote(about('resolve', 'resolve its alerts by hand')).action((id: string, options: Options & NoteOptions) =>
    act(id, 'resolve', 'resolved', options),
  );
  command.addHelpText(
    'after',
    `
Examples:
  trapline incidents --min-severity major
  trapline incidents ack 29355e8ca3camk0zosg0 -m "fibre crew on the way"`,
  );
}
