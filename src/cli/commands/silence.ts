import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Silence, SilencePage } from '../../api/alerts/responses.ts';
import { CONDITION_FORMS, describeMatch, describeTimes, matchFrom } from '../../api/alerts/silence-words.ts';
import { counted, grouped } from '../../core/counted.ts';
import { HOUR } from '../../core/duration.ts';
import { instantOf, parseTime } from '../../core/local-time.ts';
import { printable } from '../../core/printable.ts';
import { type NoteOptions, noteOf, refuseArguments, withNote } from '../alert-options.ts';
import { connect, type ServerOptions, withServer } from '../client.ts';
import { type Cell, columns } from '../columns.ts';
import { durationArgument, withJson } from '../options.ts';
import { print, progress } from '../output.ts';

interface Options extends ServerOptions {
  json?: boolean;
}

interface AddOptions extends Options, NoteOptions {
  for?: number;
  from?: string;
  until?: string;
  days?: string;
  hours?: string;
  timeZone?: string;
  id?: string;
}

function conditionArgument(value: string, earlier: string[] = []): string[] {
  if (!matchFrom([...earlier, value])) throw new InvalidArgumentError(`Expected ${CONDITION_FORMS}.`);
  return [...earlier, value];
}

function zoneArgument(value: string): string {
  try {
    return new Intl.DateTimeFormat('en', { timeZone: value }).resolvedOptions().timeZone;
  } catch {
    throw new InvalidArgumentError('Expected a time zone such as Europe/Paris or UTC.');
  }
}

const hostZone = (): string => Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC';

/** The receiver refuses a time that this cannot read. */
function instantIn(written: string | undefined, timeZone: string): number {
  const time = parseTime(written ?? '');
  if (!time) return Date.now();
  return time.offset === undefined ? instantOf(time.wall, timeZone) : time.wall - time.offset;
}

async function add(conditions: string[], options: AddOptions): Promise<void> {
  const { id, from, days, hours, timeZone = hostZone() } = options;
  const length = options.for ?? (days || hours ? undefined : HOUR);
  const until = options.until ?? (length === undefined ? undefined : new Date(instantIn(from, timeZone) + length));
  const body = { id, match: matchFrom(conditions), from, until, days: days?.split(','), hours, timeZone };
  await report(await connect(options).post<Silence>('/silences', { ...body, ...noteOf(options) }), options);
}

async function edit(id: string, conditions: string[], options: AddOptions & { extend?: number }): Promise<void> {
  const { days, hours, timeZone, extend } = options;
  // With no zone given, the silence keeps its own, while the times that are typed here are by this host's clock.
  const typed = (time: string | undefined): Date | string | undefined =>
    time && parseTime(time) ? new Date(instantIn(time, timeZone ?? hostZone())) : time;
  const changes = {
    match: conditions.length > 0 ? matchFrom(conditions) : undefined,
    from: typed(options.from),
    until: typed(options.until),
    days: days?.split(','),
    hours,
    timeZone,
    extend: extend === undefined ? undefined : `${extend}ms`,
  };
  const path = `/silences/${encodeURIComponent(id)}`;
  await report(await connect(options).patch<Silence>(path, { ...changes, ...noteOf(options) }), options);
}

async function report(silence: Silence, options: Options): Promise<void> {
  for (const warning of silence.warnings ?? []) progress(printable(`warning: ${warning}`));
  const covers = silence.active ? `covers ${counted(silence.alerts, 'firing alert')} now` : 'is not active yet';
  await print(options.json ? JSON.stringify(silence) : `Silence ${silence.id}, ${describeTimes(silence)}, ${covers}.`);
}

async function list(options: Options): Promise<void> {
  const { silences } = await connect(options).get<SilencePage>('/silences', { limit: 1_000_000 });
  if (silences.length === 0) return progress('No silences.');
  const row = (silence: Silence): Cell[] => [
    silence.id,
    silence.active ? ['active', 'green'] : ['waiting', 'dim'],
    grouped(silence.alerts),
    describeMatch(silence.match).join(' '),
    describeTimes(silence),
    [silence.configured && 'configured', silence.by, silence.comment].filter(Boolean).join(': '),
  ];
  const heads = ['ID', 'STATE', 'ALERTS', 'MATCH', 'WHEN', 'NOTE'];
  const lines = options.json ? silences.map((silence) => JSON.stringify(silence)) : columns(silences.map(row), heads);
  await print(lines.join('\n'));
}

async function remove(ids: string[], options: Options & NoteOptions): Promise<void> {
  const api = connect(options);
  for (const id of ids) {
    await api.delete(`/silences/${encodeURIComponent(id)}`, { ...noteOf(options) });
    await print(options.json ? JSON.stringify({ id }) : `Silence ${id} removed.`);
  }
}

function withTimes(command: Command): Command {
  return command
    .option('--from <time>', 'when it starts, such as "2026-03-01 22:00" (default: now)')
    .option('--until <time>', 'when it ends')
    .option('--days <days>', 'recur on these days, such as sat,sun or mon-fri')
    .option('--hours <hours>', 'recur in these hours, such as 22:00-02:00')
    .option('--time-zone <zone>', "of those times (default: this host's)", zoneArgument);
}

export function register(command: Command): void {
  withJson(withServer(command.command('list', { isDefault: true })))
    .description('list the silences (the default)')
    .allowExcessArguments()
    .hook('preAction', refuseArguments('to add a silence, run "trapline silence add NAME=VALUE"'))
    .action(list);
  const length = new Option('--for <duration>', 'how long (default: 1h; no end for one that recurs)');
  withJson(withServer(withNote(withTimes(command.command('add')))))
    .description('keep the alerts that meet every condition out of messages')
    .argument('<conditions...>', 'NAME=VALUE, NAME!=VALUE or NAME=~REGEX; * stands for any text', conditionArgument)
    .addOption(length.argParser(durationArgument).conflicts('until'))
    .option('--id <id>', 'a name for it; replaces the silence that has it')
    .action(add);
  withJson(withServer(withNote(withTimes(command.command('edit')))))
    .description('change or extend a silence; what is not given stays')
    .argument('<id>')
    .argument('[conditions...]', 'in place of all that it has', conditionArgument)
    .addOption(new Option('--extend <duration>', 'end this much later').argParser(durationArgument).conflicts('until'))
    .action(edit);
  withJson(withServer(withNote(command.command('remove'))))
    .description('end silences')
    .argument('<ids...>')
    .action(remove);
  command.addHelpText(
    'after',
    `
A NAME is device, rule, severity, a label, a part of the key or a varbind.

Examples:
  trapline silence add device=core-1 ifIndex=3 --for 2h -m "moving the uplink"
  trapline silence add site=lab --days sat,sun
  trapline silence edit 5e1f0a77 --extend 1h
  trapline silence remove 5e1f0a77`,
  );
}
