import { pipeline } from 'node:stream/promises';
import { type Command, InvalidArgumentError } from 'commander';
import type { Handover } from '../../api/history/responses.ts';
import { grouped } from '../../core/counted.ts';
import { parseDuration } from '../../core/duration.ts';
import { instantOf, parseTime } from '../../core/local-time.ts';
import { minSeverityOption, refuseArguments } from '../alert-options.ts';
import { ApiError, connect, type Query, type ServerOptions, withServer } from '../client.ts';
import { columns } from '../columns.ts';
import * as tables from '../history/tables.ts';
import { type ConfigOptions, collect, countArgument, withConfig, withJson } from '../options.ts';
import { print, progress } from '../output.ts';

const LISTED_FOR_PEOPLE = 100;
const BEHIND = 'The latest changes are not in history yet; see "trapline status".';

type Options = ServerOptions & { json?: boolean; csv?: boolean; limit?: number };

/** A time with no offset is by this host's clock. */
function timeArgument(value: string): string {
  if (parseDuration(value) !== null) return value;
  const time = parseTime(value.trim());
  if (!time)
    throw new InvalidArgumentError('Expected a date such as 2026-03-01, "2026-03-01 22:00", or an age such as 12h.');
  const { timeZone = 'UTC' } = Intl.DateTimeFormat().resolvedOptions();
  return new Date(time.offset === undefined ? instantOf(time.wall, timeZone) : time.wall - time.offset).toISOString();
}

/** Every flag that is not the command line's own is a filter of the route. */
function queryOf(options: Options): Query {
  return { ...options, config: undefined, url: undefined, json: undefined, csv: undefined };
}

function listing<Item>(command: Command, path: string, field: string, table: tables.Table<Item>): Command {
  return withJson(withServer(command))
    .option('--device <name>', 'on this device; * stands for any text; repeatable', collect)
    .option('--from <time>', 'such as 2026-03-01, "2026-03-01 22:00" or 12h', timeArgument)
    .option('--until <time>', 'before this time', timeArgument)
    .option('--text <words>', 'with these words in them')
    .action(async (options: Options) => {
      const api = connect(options);
      const query = queryOf(options);
      if (options.csv) {
        const csv = await api.download('/history/export', { ...query, limit: undefined });
        return pipeline(csv, process.stdout, { end: false }).catch(() =>
          Promise.reject(new ApiError('the export was cut short')),
        );
      }
      const answer = await api.get<Record<string, Item[]> & { total?: number; behind?: true }>(path, query);
      const items = answer[field] ?? [];
      const { total = items.length } = answer;
      if (total === 0) progress(`No ${field}.`);
      else
        for (const line of options.json
          ? items.map((item) => JSON.stringify(item))
          : columns(items.map(table.row), table.heads))
          await print(line);
      if (total > items.length) progress(`… and ${grouped(total - items.length)} more; filter them, or raise --limit.`);
      if (answer.behind) progress(BEHIND);
    });
}

const limited = (command: Command, limit = LISTED_FOR_PEOPLE): Command =>
  command.option('-n, --limit <count>', 'the most to show', countArgument, limit);

export function register(command: Command): void {
  const sub = (name: string, description: string): Command => command.command(name).description(description);
  const list = command.command('list', { isDefault: true }).description('each time that an alert fired (the default)');
  limited(listing(list, '/history', 'episodes', tables.EPISODES))
    .option('--rule <id>', 'of this rule; * stands for any text; repeatable', collect)
    .addOption(minSeverityOption('of this severity or a higher one'))
    .option('--csv', 'print all that match as CSV, oldest first')
    .allowExcessArguments()
    .hook('preAction', refuseArguments('for one device, run "trapline history --device NAME"'));
  limited(listing(sub('incidents', 'past and present incidents'), '/history/incidents', 'incidents', tables.INCIDENTS));
  limited(listing(sub('actions', 'who did what, and why'), '/history/actions', 'actions', tables.ACTIONS)).option(
    '--by <name>',
    'by this person',
  );
  limited(listing(sub('notes', 'search the notes'), '/notes', 'notes', tables.NOTES));
  limited(listing(sub('messages', 'who was told'), '/history/messages', 'messages', tables.MESSAGES));
  limited(listing(sub('noisiest', "the week's noisiest alerts"), '/history/noisiest', 'alerts', tables.NOISIEST), 20);
  listing(sub('rules', 'how often each rule fired this week'), '/history/rules', 'rules', tables.RULES);
  limited(withJson(withServer(sub('handover', 'what is open, what ended and who did what'))))
    .option('--since <time>', 'such as 8h or "2026-03-01 22:00" (default: 12h)', timeArgument)
    .action(async (options: Options) => {
      const handover = await connect(options).get<Handover>('/handover', queryOf(options));
      await print(options.json ? JSON.stringify(handover) : tables.handoverLines(handover).join('\n'));
      if (handover.behind) progress(BEHIND);
    });
  withConfig(sub('backup', 'copy the history file, also while Trapline runs'))
    .argument('<file>')
    .action(async (file: string, { config }: ConfigOptions) => {
      await (await import('../history/backup.ts')).backUp(config, file);
      await print(`History is copied to ${file}.`);
    });
  command.addHelpText(
    'after',
    `
Times are by this host's clock.

Examples:
  trapline history --device core-1 --from 2026-03-03 --until 2026-03-04
  trapline history --text fibre --from 30d --csv > fibre.csv
  trapline history actions --device core-1
  trapline history handover --since 8h`,
  );
}
