import { type ChildProcess, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { accessSync, closeSync, constants, openSync, unlinkSync, writeSync } from 'node:fs';
import { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { printable } from './printable.ts';
import { errorCode, errorMessage } from './problem.ts';
import { findProgram } from './system-packages.ts';

/** A user's program, as the configuration gives it. */
export interface Command {
  /** The program, then its arguments. */
  command: string[];
  env?: Record<string, string> | undefined;
  /** Where it runs: the folder of the configuration. */
  folder: string;
}

export interface CommandFailure {
  /** One line, with no secret in it. */
  cause: string;
  exitCode?: number | undefined;
}

/** All that a command gets of Trapline's environment, which holds the secrets of the configuration. */
const INHERITED = /^(PATH|HOME|USER|LOGNAME|LANG|LC_[A-Z]+|TZ|TMPDIR)$/;
const KEPT_ERROR_BYTES = 4096;
const SHORTEST_SECRET = 6;

const START_ERRORS: Record<string, string> = {
  ENOENT: 'there is no such program, or no such interpreter as its first line names',
  EACCES: 'it may not be run: permission denied',
  E2BIG: 'its arguments are too long',
};

/** Why the program could not be started here; undefined if it could. */
export function whyNotRunnable({ command: [program = ''], env, folder }: Command): string | undefined {
  if (!program.includes('/')) return env?.PATH || findProgram(program) ? undefined : `${program} is not on the PATH`;
  try {
    accessSync(resolve(folder, program), constants.X_OK);
    return undefined;
  } catch (error) {
    return `${program} ${errorCode(error) === 'ENOENT' ? 'does not exist' : 'is not executable'}`;
  }
}

/** Runs a command with no shell. `signal` ends it, with all that it started. Null is success; it never rejects. */
export function runCommand(command: Command, input: Buffer, signal: AbortSignal): Promise<CommandFailure | null> {
  return new Promise((done) => {
    const failToStart = (error: unknown): void =>
      done({ cause: START_ERRORS[errorCode(error) ?? ''] ?? errorMessage(error) });
    let child: ChildProcess;
    try {
      child = start(command, input);
    } catch (error) {
      // Node's own message quotes the arguments.
      return failToStart(errorCode(error)?.startsWith('ERR_') ? 'an argument or a variable is not valid' : error);
    }
    let said = '';
    child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      said = (said + text).slice(-KEPT_ERROR_BYTES);
    });
    const kill = (): void => killGroup(child);
    signal.addEventListener('abort', kill, { once: true });
    child.on('error', failToStart);
    // Not 'close': something that it left running in the background may hold standard error for ever.
    child.on('exit', (exitCode, killedBy) => {
      signal.removeEventListener('abort', kill);
      if (child.stderr instanceof Socket) child.stderr.unref();
      if (exitCode === 0) return done(null);
      if (signal.aborted) return done({ cause: errorMessage(signal.reason) });
      const how = exitCode === null ? `it was ended by ${killedBy}` : `it exited with ${exitCode}`;
      const report = (): void => done({ cause: how + lastWords(said, command), exitCode: exitCode ?? undefined });
      child.on('close', report);
      setTimeout(report, 100);
    });
  });
}

function start({ command: [program = '', ...args], env, folder }: Command, input: Buffer): ChildProcess {
  const inherited = Object.entries(process.env).filter(([name]) => INHERITED.test(name));
  const file = inputFile(input);
  try {
    const child = spawn(program, args, {
      cwd: folder,
      env: { ...Object.fromEntries(inherited), ...env },
      stdio: [file ?? 'pipe', 'ignore', 'pipe'],
      detached: true,
    });
    child.stdin?.on('error', () => {}).end(input);
    return child;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** Node's pipes are sockets, which a script cannot open as /dev/stdin. Undefined where no file can be written. */
function inputFile(input: Buffer): number | undefined {
  const path = join(tmpdir(), `trapline-${randomUUID()}`);
  let file: number | undefined;
  try {
    file = openSync(path, 'wx+', 0o600);
    unlinkSync(path);
    if (writeSync(file, input, 0, input.length, 0) === input.length) return file;
  } catch {
    // A pipe serves nearly every program.
  }
  if (file !== undefined) closeSync(file);
  return undefined;
}

function killGroup(child: ChildProcess): void {
  try {
    if (child.pid) process.kill(-child.pid, 'SIGKILL');
  } catch {
    child.kill('SIGKILL');
  }
}

/** The last line of standard error. A usage message may repeat an argument, and any of them may be a token. */
function lastWords(said: string, { command, env = {} }: Command): string {
  const given = [
    ...command.slice(1).flatMap((argument) => [argument, argument.replace(/^[^=]*=/, '')]),
    ...Object.values(env),
  ];
  const secrets = given.filter((value) => value.length >= SHORTEST_SECRET).sort((a, b) => b.length - a.length);
  const line = secrets
    .reduce((text, secret) => text.replaceAll(secret, '[hidden]'), said)
    .trim()
    .split('\n')
    .at(-1);
  return line ? `: ${printable(line).slice(0, 200)}` : '';
}
