#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { printable } from '../core/printable.ts';
import { errorCode, formatProblem, InputError } from '../core/problem.ts';
import { VERSION } from '../core/shipped.ts';

/** Each is `commands/NAME.ts`, loaded only when it is asked for, so that no command pays for another's libraries. */
const COMMANDS: Record<string, string> = {
  serve: 'receive traps and run the pipeline',
  init: 'write a commented configuration for a real deployment',
  check: 'validate the configuration, rules and templates',
  reload: 'have a running receiver read its configuration again',
  test: 'run the tests inside rule files',
  demo: 'send a short, realistic incident to a running receiver',
  status: 'show the counters, queues and channels of a running receiver',
  incidents: 'list, show, acknowledge and silence incidents',
  alerts: 'list, show and resolve alerts',
  ack: 'acknowledge alerts',
  silence: 'add, list and remove silences',
  history: 'show what fired and who did what; hand over a shift; back history up',
  note: 'add a note to an alert or an incident',
  assign: 'give an alert or an incident to someone',
  password: "set a user's password",
  network: 'list the devices, and export the model of the network',
  tail: 'follow traps as they come in',
  doctor: 'find out why no traps show up',
  decode: 'print the traps in a capture or in hex',
  replay: 'run recorded traps through the rules and routes, sending nothing',
  send: 'send a trap or an inform, by its MIB names',
  mib: 'look up, search and check MIBs',
  rules: 'list rules, and suggest some for a MIB module',
  channel: 'test a channel; list and retry dead letters',
  template: 'preview a message',
  import: 'convert an snmptrapd or SNMPTT configuration',
  schema: 'print the JSON Schema of the configuration or of rule files',
};

interface CommandModule {
  register(command: Command): void;
}

async function run(args: string[]): Promise<void> {
  if (args[0] === 'serve') (await import('./serve/tuning.ts')).startAgainSmaller();
  const program = new Command('trapline')
    .description('SNMP trap receiver and event correlator')
    .version(VERSION)
    .showHelpAfterError('(add --help for usage)')
    .exitOverride();
  const wanted = args[0] === 'help' ? args[1] : args[0];
  for (const [name, description] of Object.entries(COMMANDS)) {
    const command = program.command(name).description(description);
    if (name !== wanted) continue;
    const module: CommandModule = await import(`./commands/${name}.js`);
    module.register(command);
  }
  await program.parseAsync(args, { from: 'user' });
}

// `serve` outlives its outputs, and a reader such as `head` that has seen enough is no failure.
process.stderr.on('error', () => {});
process.stdout.on('error', (error) => {
  if (process.argv[2] === 'serve') return;
  if (errorCode(error) !== 'EPIPE') console.error(`cannot write the output: ${error.message}`);
  process.exit(errorCode(error) === 'EPIPE' ? 0 : 1);
});

try {
  await run(process.argv.slice(2));
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else if (error instanceof InputError) {
    for (const problem of error.problems) console.error(formatProblem(problem).split('\n').map(printable).join('\n'));
    process.exitCode = 1;
  } else {
    throw error;
  }
}
