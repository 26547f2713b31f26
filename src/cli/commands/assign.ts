import type { Command } from 'commander';
import type { Assigned } from '../../api/history/responses.ts';
import { type NoteOptions, noteOf, withNote } from '../alert-options.ts';
import { connect, type ServerOptions, withServer } from '../client.ts';
import { withJson } from '../options.ts';
import { print } from '../output.ts';
import { subjectPath } from '../subject.ts';

type Options = ServerOptions & NoteOptions & { json?: boolean; undo?: boolean };

export function register(command: Command): void {
  withJson(withServer(withNote(command)))
    .argument('<id>', 'an alert, by its id or the start of it, or an incident')
    .argument('[name]', 'to whom')
    .option('--undo', 'give it to nobody')
    .addHelpText('after', '\nExample:\n  trapline assign 3f9c21aa bob -m "he is on site"')
    .action(async (id: string, name: string | undefined, options: Options) => {
      if (Boolean(name) === Boolean(options.undo)) command.error('error: give either a name or --undo');
      const api = connect(options);
      const answer = await api.post<Assigned>(`${await subjectPath(api, id)}/assign`, {
        to: name ?? null,
        ...noteOf(options),
      });
      await print(options.json ? JSON.stringify(answer) : `Given to ${answer.assignee ?? 'nobody'}.`);
    });
}
