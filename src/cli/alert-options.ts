import { type Command, Option } from 'commander';
import type { Acted, AlertPage } from '../api/alerts/responses.ts';
import { counted } from '../core/counted.ts';
import { SEVERITIES } from '../core/model/severity.ts';
import { InputError } from '../core/problem.ts';
import { type Client, connect, type Query, type ServerOptions, withServer } from './client.ts';
import { loginName } from './login-name.ts';
import { collect, withJson } from './options.ts';
import { print } from './output.ts';

const FULL_ID = 16;

export interface FilterOptions {
  device?: string[];
  rule?: string[];
  minSeverity?: string;
  match?: string[];
  text?: string;
}

export interface ActionOptions extends ServerOptions, FilterOptions {
  all?: boolean;
  json?: boolean;
}

export function minSeverityOption(description: string): Option {
  return new Option('--min-severity <severity>', description).choices(SEVERITIES);
}

export function withAlertFilter(command: Command): Command {
  return command
    .option('--device <name>', 'on this device; * stands for any text; repeatable', collect)
    .option('--rule <id>', 'of this rule; * stands for any text; repeatable', collect)
    .addOption(minSeverityOption('of this severity or a higher one'))
    .option('--match <name=value>', 'with this label, key part or varbind; repeatable', collect)
    .option('--text <words>', 'with these words in them');
}

export function filterOf({ device, rule, minSeverity, match, text }: FilterOptions): Query {
  return { device, rule, minSeverity, match, text };
}

/** An id can be cut short, as long as it fits one alert. */
export async function fullId(api: Client, written: string): Promise<string> {
  if (written.length >= FULL_ID) return written;
  if (!/^[0-9a-f]{4,}$/i.test(written))
    throw new InputError(`"${written}" is not an alert's id, nor its first 4 or more characters`);
  const { alerts, total } = await api.get<AlertPage>('/alerts', { match: `id=${written}*`, limit: 1 });
  if (total > 1) throw new InputError(`${total} alerts have ids that start with ${written}; give more of it`);
  if (!alerts[0]) throw new InputError(`no alert has the id ${written}`);
  return alerts[0].id;
}

/** For a command that acts on alerts, chosen by id or by filter. */
export function withAlertChoice(command: Command): Command {
  return withJson(withServer(withAlertFilter(command)))
    .argument('[ids...]', 'alerts by id, or by the start of it')
    .option('--all', 'every firing alert');
}

export async function act(command: Command, ids: string[], name: string, done: string, note = {}): Promise<void> {
  const options = command.opts<ActionOptions>();
  const filter = filterOf(options);
  const isFiltered = options.all === true || Object.values(filter).some(Boolean);
  if (isFiltered === ids.length > 0)
    command.error('error: choose the alerts by their ids, or else by filters or --all');
  const api = connect(options);
  const choice = isFiltered ? { filter } : { ids: await Promise.all(ids.map((id) => fullId(api, id))) };
  const { count } = await api.post<Acted>(`/alerts/${name}`, { ...choice, ...note });
  if (count === 0) throw new InputError(isFiltered ? 'no firing alert matches' : 'that has resolved already');
  await print(options.json ? JSON.stringify({ count }) : `${counted(count, 'alert')} ${done}.`);
}

/** For a default subcommand, which gets whatever is not the name of another. */
export function refuseArguments(hint: string): (command: Command) => void {
  return (command) => {
    if (command.args.length > 0) command.error(`error: unknown command '${command.args[0]}'; ${hint}`);
  };
}

export function withNote(command: Command): Command {
  return command
    .option('-m, --comment <text>', 'why')
    .option('--by <name>', 'who (default: your user name); a personal token acts under its own name');
}

export interface NoteOptions {
  comment?: string;
  by?: string;
}

export function noteOf({ comment, by }: NoteOptions): NoteOptions {
  return { comment, by: by ?? loginName() };
}
