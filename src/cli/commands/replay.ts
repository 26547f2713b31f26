import type { Command } from 'commander';
import { loadConfigFor, PROCESSING } from '../../config/config.ts';
import { compileConfig, warningsAbout } from '../../config/loaded-config.ts';
import { printable } from '../../core/printable.ts';
import { formatProblem, InputError } from '../../core/problem.ts';
import { loadInventory } from '../../network/inventory/load.ts';
import { readNetworkFile, withNetwork } from '../../network/topology/network-file.ts';
import { readRecording } from '../../pipeline/simulate/recording.ts';
import { Replay } from '../../pipeline/simulate/replay.ts';
import { jsonOutput, textOutput } from '../../pipeline/simulate/replay-format.ts';
import { mibsFor } from '../mibs-for.ts';
import { durationArgument, type MibOptions, withJson, withMibs } from '../options.ts';
import { print, progress } from '../output.ts';

/** A write for each line would take longer than making it. */
const LINES_A_WRITE = 100;

interface ReplayOptions extends MibOptions {
  json?: boolean;
  runOn?: number;
  explain?: boolean;
  anyCommunity?: boolean;
  network?: string;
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
    .option('--network <file>', 'what polls have learned of the network, from `trapline network export`')
    .action(replay);
}

async function replay(file: string, options: ReplayOptions): Promise<void> {
  const config = loadConfigFor(options.config, [
    ...PROCESSING,
    'users',
    ...(options.anyCommunity ? [] : ['communities']),
  ]);
  const exported = options.network === undefined ? [] : readNetworkFile(options.network);
  const { inventory, network } = withNetwork(loadInventory(config), exported);
  const loaded = compileConfig(config, await mibsFor(config, options), undefined, inventory);
  for (const warning of warningsAbout(loaded)) progress(printable(`warning: ${formatProblem(warning)}`));
  const unprinted: string[] = [];
  const flush = async (): Promise<void> => {
    if (unprinted.length > 0) await print(unprinted.splice(0).join('\n'));
  };
  const output = (options.json ? jsonOutput : textOutput)((line) => unprinted.push(line));
  const explain = options.explain ? output.explain : undefined;
  const run = new Replay(loaded, { ...output, explain }, network);

  const { communities, users, trustedRelays } = config;
  const settings = {
    communities,
    users,
    trustedRelays,
    anyCommunity: options.anyCommunity ?? config.file === undefined,
  };
  for await (const portion of readRecording(file === '-' ? process.stdin : file, settings)) {
    run.take(portion);
    await flush();
  }
  const where = file === '-' ? undefined : file;
  const { firstUnreadable, cutShortBy } = run.summary;
  if (!run.started && firstUnreadable !== undefined) throw new InputError({ file: where, message: firstUnreadable });
  for (const _ of run.finish(options.runOn)) if (unprinted.length >= LINES_A_WRITE) await flush();
  await flush();

  const summary = run.summary.lines().join('\n');
  if (options.json) progress(summary);
  else await print(`\n${summary}`);
  if (cutShortBy !== undefined) throw new InputError({ file: where, message: cutShortBy });
}
