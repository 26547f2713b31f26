import type { Command } from 'commander';
import { readCapture } from '../../capture/read.ts';
import { loadConfig } from '../../config/config.ts';
import { loadSetup, warningsAbout } from '../../config/setup.ts';
import { printable } from '../../core/printable.ts';
import { formatProblem, InputError } from '../../core/problem.ts';
import { Replay } from '../../simulate/replay.ts';
import { jsonOutput, textOutput } from '../../simulate/replay-format.ts';
import { mibsFor } from '../mibs-for.ts';
import { durationArgument, type MibOptions, withJson, withMibs } from '../options.ts';
import { print, progress } from '../output.ts';

/** Lines are printed in pieces of about this many characters, since a write for each would take longer than the rest. */
const PIECE = 64 * 1024;

interface ReplayOptions extends MibOptions {
  json?: boolean;
  runOn?: number;
  explain?: boolean;
  anyCommunity?: boolean;
}

export function register(command: Command): void {
  withJson(withMibs(command))
    .argument('<file>', 'pcap, pcapng or lines of {"at", "from", "hex"}; - for standard input')
    .option(
      '--run-on <duration>',
      'let the clock run this long after the last trap, so that timers fire',
      durationArgument,
    )
    .option('--explain', 'say which rule took each trap, and what suppressed or routed each alert')
    .option('--any-community', 'accept every community, as happens with no configuration file')
    .action(replay);
}

async function replay(file: string, options: ReplayOptions): Promise<void> {
  const config = loadConfig(options.config);
  const setup = loadSetup(config, await mibsFor(config, options));
  for (const warning of warningsAbout(setup)) progress(printable(`warning: ${formatProblem(warning)}`));
  let unprinted = '';
  const flush = async (): Promise<void> => {
    const text = unprinted;
    unprinted = '';
    if (text !== '') await print(text.slice(0, -1));
  };
  const output = (options.json ? jsonOutput : textOutput)((line) => {
    unprinted += `${line}\n`;
  });
  const explain = options.explain ? output.explain : undefined;
  const run = new Replay(setup, { ...output, explain }, options.anyCommunity ?? config.file === undefined);

  let fatal: string | undefined;
  for await (const chunk of readCapture(file === '-' ? process.stdin : file)) {
    for (const found of chunk) {
      if ('fatal' in found) fatal = found.error;
      run.take(found);
      if (unprinted.length > PIECE) await flush();
    }
    if (file === '-') await flush();
  }
  const where = file === '-' ? undefined : file;
  const { firstUnreadable } = run.summary;
  if (!run.started && firstUnreadable !== undefined) throw new InputError({ file: where, message: firstUnreadable });
  for (const _ of run.finish(options.runOn)) if (unprinted.length > PIECE) await flush();
  await flush();

  const summary = run.summary.lines().join('\n');
  if (options.json) progress(summary);
  else await print(`\n${summary}`);
  if (fatal !== undefined) throw new InputError({ file: where, message: fatal });
}
