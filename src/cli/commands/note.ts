import type { Command } from 'commander';
import type { Note } from '../../api/history/responses.ts';
import { printable } from '../../core/printable.ts';
import { noteOf } from '../alert-options.ts';
import { connect, type ServerOptions, withServer } from '../client.ts';
import { withJson } from '../options.ts';
import { print } from '../output.ts';
import { subjectPath } from '../subject.ts';

export function register(command: Command): void {
  withJson(withServer(command))
    .argument('<id>', 'an alert, by its id or the start of it, or an incident')
    .argument('<text...>')
    .option('--by <name>', 'who (default: your user name)')
    .addHelpText('after', '\nExample:\n  trapline note 3f9c21aa "carrier ticket 88213, next update at 14:00"')
    .action(async (id: string, words: string[], options: ServerOptions & { json?: boolean; by?: string }) => {
      const api = connect(options);
      const body = { text: words.join(' '), by: noteOf(options).by };
      const note = await api.post<Note>(`${await subjectPath(api, id)}/notes`, body);
      await print(options.json ? JSON.stringify(note) : `Noted on: ${printable(note.summary)}`);
    });
}
