import type { Command } from 'commander';
import { act, type NoteOptions, noteOf, withAlertChoice, withNote } from '../alert-options.ts';

export function register(command: Command): void {
  withNote(withAlertChoice(command))
    .option('--undo', 'take the acknowledgement back')
    .addHelpText(
      'after',
      `
An acknowledged alert stays firing, with no more reminders or escalation.

Examples:
  trapline ack 3f9c21aa -m "fibre crew on the way"
  trapline ack --device core-1 --rule link-down`,
    )
    .action((ids: string[], options: NoteOptions & { undo?: boolean }) =>
      options.undo
        ? act(command, ids, 'unacknowledge', 'no longer acknowledged', noteOf(options))
        : act(command, ids, 'acknowledge', 'acknowledged', noteOf(options)),
    );
}
