import type { Command } from 'commander';
import { loadConfigFor } from '../../config/config.ts';
import { counted } from '../../core/counted.ts';
import { printable } from '../../core/printable.ts';
import { InputError } from '../../core/problem.ts';
import { loadChannels } from '../../notify/load-channels.ts';
import { testNotice } from '../../notify/sample.ts';
import type { DeadLetter } from '../../pipeline/deliver/records.ts';
import { type NoteOptions, noteOf, withNote } from '../alert-options.ts';
import { connect, type ServerOptions, withServer } from '../client.ts';
import { type ConfigOptions, countArgument, withConfig, withJson } from '../options.ts';
import { print, progress } from '../output.ts';

interface JsonOption {
  json?: boolean;
}

type ListedLetter = Omit<DeadLetter, 'at'> & { at: string };

async function test(name: string, options: ConfigOptions & JsonOption & { resolve?: boolean }): Promise<void> {
  const channel = loadChannels(loadConfigFor(options.config, ['templates', `channels.${name}`])).get(name);
  const notice = testNotice(name, options.resolve ? 'resolved' : 'firing', Date.now());
  const { error, templateFailure } = await channel.send(notice);
  await channel.transport.close?.();
  if (options.json) await print(JSON.stringify({ id: notice.id, channel: name, sent: !error, error, templateFailure }));
  if (error !== undefined) throw new InputError(`${name} did not take the message: ${error}`);
  if (templateFailure) throw new InputError(`${name} took the message, but as plain text: ${templateFailure}`);
  if (options.json) return;
  await print(`${name} took the test message.`);
  if (channel.audience === 'tracker' && !options.resolve) progress('Run this again with --resolve to close its alert.');
}

function describe({ id, channel, at, error, text, alerts, fallback }: ListedLetter): string {
  const passed = fallback === undefined ? '' : `, passed on to ${fallback}`;
  const lines = [
    `${id}  ${channel}  ${at}  ${counted(alerts, 'alert')}${passed}`,
    `  ${text.split('\n', 1)[0]}`,
    `  ${error}`,
  ];
  return lines.map(printable).join('\n');
}

async function list(
  channel: string | undefined,
  options: ServerOptions & JsonOption & { limit: number },
): Promise<void> {
  const query = { channel, limit: options.limit };
  const { deadLetters, total } = await connect(options).get<{ deadLetters: ListedLetter[]; total: number }>(
    '/dead-letters',
    query,
  );
  for (const letter of deadLetters) await print(options.json ? JSON.stringify(letter) : describe(letter));
  if (total === 0) progress('There are no dead letters.');
  if (total > deadLetters.length) progress(`… and ${total - deadLetters.length} more; raise --limit to see them.`);
}

function registerAction(parent: Command, action: 'retry' | 'discard', description: string, done: string): Command {
  return withJson(withServer(withNote(parent.command(action))))
    .description(description)
    .argument('<channel>')
    .argument('[ids...]', "all the channel's dead letters by default")
    .action(
      async (channel: string, ids: string[], options: ServerOptions & JsonOption & NoteOptions & { to?: string }) => {
        const body = { channel, ids: ids.length > 0 ? ids : undefined, to: options.to, ...noteOf(options) };
        const { count } = await connect(options).post<{ count: number }>(`/dead-letters/${action}`, body);
        if (count === 0 && ids.length > 0) throw new InputError(`${channel} has no dead letter ${ids.join(' or ')}`);
        await print(options.json ? JSON.stringify({ count }) : `${counted(count, 'dead letter')} ${done}.`);
      },
    );
}

export function register(command: Command): void {
  withJson(withConfig(command.command('test')))
    .description('send a test message straight to a channel; needs no running receiver')
    .argument('<channel>')
    .option('--resolve', "send the test alert's resolution")
    .action(test);
  withJson(withServer(command.command('dead-letters')))
    .description('list the messages that were given up, newest first')
    .argument('[channel]', 'every channel by default')
    .option('--limit <count>', 'the most to list', countArgument, 100)
    .action(list);
  registerAction(command, 'retry', 'queue dead letters again, brought up to date', 'queued again').option(
    '--to <channel>',
    'send them to this channel instead',
  );
  registerAction(command, 'discard', 'delete dead letters', 'discarded');
}
