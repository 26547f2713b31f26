import { stripVTControlCharacters } from 'node:util';
import { paint } from '../../core/colour.ts';
import { alertJson, iso } from '../../core/model/json.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import { printable } from '../../core/printable.ts';
import type { ReplayOutput } from './replay.ts';

type Write = (line: string) => void;

export function jsonOutput(write: Write): Required<ReplayOutput> {
  return {
    alert: (alert, at) => write(JSON.stringify({ at: iso(at), alert: alertJson(alert) })),
    message: (message, at) => write(JSON.stringify({ at: iso(at), message })),
    explain: (explain, at) => write(JSON.stringify({ at: iso(at), explain })),
  };
}

export function textOutput(write: Write): Required<ReplayOutput> {
  return {
    alert(alert, at) {
      const status = paint(alert.status === 'firing' ? 'red' : 'green', alert.status.padEnd(8));
      const notes = paint('dim', printable(`[${notesOn(alert).join(', ')}]`));
      write(`${iso(at)}  ${status}  ${alert.severity.padEnd(8)}  ${printable(alert.summary)}  ${notes}`);
    },
    message({ channel, text }, at) {
      const lines = stripVTControlCharacters(text).trim().split('\n');
      write(`${iso(at)}  ${paint('cyan', 'message ')}  to ${printable(channel)}`);
      for (const line of lines) write(`    │ ${printable(line)}`);
    },
    explain: (line, at) => write(paint('dim', `${iso(at)}  why       ${printable(line)}`)),
  };
}

function notesOn({ rule, routine, flapping, suppressedBy, silencedBy, resolution }: DispatchedAlert): string[] {
  const notes = [
    rule,
    routine && 'routine',
    flapping && 'flapping',
    suppressedBy && 'suppressed',
    silencedBy && `silenced by ${silencedBy}`,
    resolution !== 'cleared' && resolution,
  ];
  return notes.filter((note) => typeof note === 'string');
}
