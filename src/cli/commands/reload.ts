import type { Command } from 'commander';
import type { ReloadOutcome } from '../../api/runtime.ts';
import { printable } from '../../core/printable.ts';
import { connect, type ServerOptions, withServer } from '../client.ts';
import { withJson } from '../options.ts';
import { print } from '../output.ts';

const WORDS = {
  reloaded: 'reloaded',
  refused: 'refused the reload, and keeps its old configuration',
  pending: 'has not finished yet; "trapline status" will show a refusal',
};

function report({ host, pid, outcome, error, warnings }: ReloadOutcome): string[] {
  const details = [...(error?.split('\n') ?? []), ...warnings.map((warning) => `warning: ${warning}`)];
  return [`${host} (pid ${pid}) ${WORDS[outcome]}`, ...details.map((line) => `  ${line}`)].map(printable);
}

export function register(command: Command): void {
  withJson(withServer(command)).action(async (options: ServerOptions & { json?: boolean }) => {
    const answer = await connect(options).post<{ processes: ReloadOutcome[] }>('/reload', {});
    await print(options.json ? JSON.stringify(answer) : answer.processes.flatMap(report).join('\n'));
    if (answer.processes.some(({ outcome }) => outcome !== 'reloaded')) process.exitCode = 1;
  });
}
