import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, fdatasync, mkdirSync, openSync, readdirSync, statSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { SECOND } from '../../core/duration.ts';
import { answers, socketPath } from '../../core/folder-lock.ts';
import type { Log } from '../../core/log.ts';
import { InputError } from '../../core/problem.ts';
import { ThrottledLog } from '../../core/throttled-log.ts';
import { settlesWithin } from '../../core/waiting.ts';

const SOCKET = 'redis.sock';

const SETTINGS = {
  port: '0',
  unixsocket: SOCKET,
  unixsocketperm: '700',
  save: '',
  appendonly: 'yes',
  // With "everysec", a slow disk makes Redis answer before it has even written. With "no" it always writes first,
  // so its death loses nothing, and `syncToDisk` bounds what a power cut can lose.
  appendfsync: 'no',
  'auto-aof-rewrite-min-size': '128mb',
  rdbcompression: 'no',
  'maxmemory-policy': 'noeviction',
  loglevel: 'warning',
  hz: '2',
};

// Becomes Redis, beside a shell that stops it when descriptor 3 closes with nothing said: when Trapline has died.
const LAUNCHER = '(read -r _ <&3 || kill $$) >/dev/null 2>&1 & exec "$0" "$@" 3<&-';

/** The redis-server that belongs to one data folder, whose lock the caller holds. */
export class PrivateRedis {
  readonly socket: string;
  private readonly program: string;
  private readonly folder: string;
  private readonly troubles: ThrottledLog;
  private child: ChildProcess | undefined;
  private lastWords = '';
  private state: 'starting' | 'supervised' | 'stopped' = 'starting';
  private syncedAt = 0;

  constructor(program: string, data: string, log: Log) {
    this.program = program;
    this.folder = join(data, 'redis');
    this.troubles = new ThrottledLog(log);
    mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    this.socket = socketPath(this.folder, SOCKET);
  }

  /** Starts it, and resolves once it listens. It may still be reading its data. */
  async start(): Promise<void> {
    await this.stopOrphan();
    this.launch();
    while (!(await answers(this.socket))) {
      this.assertAlive();
      await sleep(5);
    }
  }

  /** Throws where it has ended before `supervise`. */
  assertAlive(): void {
    if (this.child) return;
    throw new InputError(`the private Redis in ${this.folder} did not start. It said:\n${this.lastWords.trim()}`);
  }

  /** From now on it is started again whenever it ends. */
  supervise(): void {
    this.assertAlive();
    this.state = 'supervised';
    void this.syncEverySecond();
  }

  async stop(): Promise<void> {
    this.state = 'stopped';
    const { child } = this;
    if (!child) return;
    const ended = once(child, 'close');
    child.kill('SIGTERM');
    if (!(await settlesWithin(ended, 10 * SECOND))) child.kill('SIGKILL');
  }

  private launch(): void {
    const args = Object.entries(SETTINGS).flatMap(([name, value]) => [`--${name}`, value]);
    // In a group of its own, so that Ctrl-C reaches Trapline alone, which needs Redis while it drains.
    const child = spawn('/bin/sh', ['-c', LAUNCHER, this.program, ...args], {
      cwd: this.folder,
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
      env: { PATH: process.env.PATH },
    });
    this.child = child;
    this.lastWords = '';
    const hear = (said: Buffer | Error): void => {
      this.lastWords = (this.lastWords + said).slice(-1000);
    };
    child.stdout?.on('data', hear);
    child.stderr?.on('data', hear);
    const watcher = child.stdio[3]?.on('error', () => {});
    child.on('error', hear).on('exit', () => watcher && 'end' in watcher && watcher.end('\n'));
    child.on('close', (code, signal) => void this.ended(signal ?? `exit code ${code}`));
  }

  private async ended(how: string): Promise<void> {
    this.child = undefined;
    if (this.state !== 'supervised') return;
    const crashed = how.startsWith('SIG');
    const said = crashed ? undefined : this.lastWords.trim().split('\n').at(-1);
    this.troubles.warn(how, `the private Redis ended (${how}); starting it again`, { said });
    await sleep(crashed ? 50 : SECOND);
    if (this.state === 'supervised') this.launch();
  }

  /** One that outlived a killed Trapline is not our child, so it cannot be supervised. It saves before it closes. */
  private async stopOrphan(): Promise<void> {
    while (await answers(this.socket)) {
      const orphan = connect(this.socket).on('error', () => {});
      orphan.resume().write('SHUTDOWN\r\n');
      if (await settlesWithin(once(orphan, 'close'), 20 * SECOND)) continue;
      orphan.destroy();
      throw new InputError(`a Redis from an earlier run holds ${join(this.folder, SOCKET)} and will not stop; end it`);
    }
  }

  private async syncEverySecond(): Promise<void> {
    while (this.state === 'supervised') {
      await sleep(SECOND, undefined, { ref: false });
      // A file can vanish in a rewrite, and Redis itself reports a full disk.
      await this.syncToDisk().catch(() => {});
    }
  }

  private async syncToDisk(): Promise<void> {
    // Looking is synchronous because waking the thread pool for it would be most of an idle process's work.
    const names = readdirSync(this.folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
      name.endsWith('.aof'),
    );
    for (const path of names.map((name) => join(this.folder, name))) {
      const { mtimeMs } = statSync(path);
      if (mtimeMs === this.syncedAt) continue;
      const descriptor = openSync(path, 'r');
      await promisify(fdatasync)(descriptor).finally(() => closeSync(descriptor));
      this.syncedAt = mtimeMs;
    }
  }
}
