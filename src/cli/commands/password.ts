import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { type Command, Option } from 'commander';
import { USER_ROLES, type UserRole } from '../../core/model/user-role.ts';
import { hashPassword } from '../../core/password.ts';
import { InputError } from '../../core/problem.ts';
import { decodeText } from '../../core/text-file.ts';
import { type ConfigOptions, withConfig } from '../options.ts';
import { print } from '../output.ts';
import { planPassword } from '../user-file.ts';

const SHORTEST = 8;
const LONGEST = 1000;

/** Twice, with no echo. */
async function ask(): Promise<string> {
  const output = new Writable({ write: (_piece, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output, terminal: true, historySize: 0 });
  terminal.on('SIGINT', () => process.exit(130));
  const lines = terminal[Symbol.asyncIterator]();
  const answers: string[] = [];
  for (const prompt of ['Password: ', 'Again: ']) {
    process.stderr.write(prompt);
    answers.push((await lines.next()).value ?? '');
    process.stderr.write('\n');
  }
  terminal.close();
  if (answers[0] !== answers[1]) throw new InputError('the two passwords differ');
  return answers[0] ?? '';
}

async function readPassword(): Promise<string> {
  const password = process.stdin.isTTY ? await ask() : decodeText(await buffer(process.stdin)).replace(/\n+$/, '');
  if (password.length >= SHORTEST && password.length <= LONGEST && !password.includes('\n')) return password;
  throw new InputError(`a password is one line of ${SHORTEST} to ${LONGEST} characters`);
}

export function register(command: Command): void {
  withConfig(command)
    .argument('[name]', 'the user; with none, the hash is printed and no file is changed')
    .addOption(new Option('--role <role>', 'add the user, or change their role').choices(USER_ROLES))
    .addHelpText(
      'after',
      `
It asks for the password, or reads it from standard input, and writes only its hash.
Once there is a user, everybody must sign in, and commands need a token such as http.token.

Examples:
  trapline password alice --role operator --config trapline.yaml
  trapline password < secret.txt`,
    )
    .action(async (name: string | undefined, { config, role }: ConfigOptions & { role?: UserRole }) => {
      if (name === undefined) return print(await hashPassword(await readPassword()));
      if (config === undefined) throw new InputError('give the --config that has, or is to have, this user');
      const write = planPassword(config, name, role);
      write(await hashPassword(await readPassword()));
      await print(`The password of ${name} is set in ${config}. Reload Trapline for it to take effect.`);
    });
}
