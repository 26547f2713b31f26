import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { CLI } from './cli.ts';
import { until } from './wait.ts';

export interface LaunchOptions {
  args?: string[];
  env?: Record<string, string | undefined>;
  /** The name of the configuration file in the folder. */
  file?: string;
  /** The program and arguments that stand for `trapline`. */
  command?: string[];
}

/** A real `trapline serve` on ports of the system's choosing. It needs no test runner, so benchmarks use it too. */
export class Server {
  stdout = '';
  stderr = '';
  udpPort = 0;
  /** `http://127.0.0.1:PORT` */
  url = '';
  readonly configFile: string;
  child!: ChildProcess;
  private exited!: Promise<number | null>;

  constructor(
    readonly folder: string,
    public config: Record<string, unknown> = {},
    private readonly options: LaunchOptions = {},
  ) {
    this.configFile = join(folder, options.file ?? 'trapline.yaml');
  }

  /** Starts the process without waiting for it. After a first start it keeps its ports. */
  launch() {
    this.writeConfig();
    const [program, ...before] = this.options.command ?? [process.execPath, CLI];
    this.stderr = '';
    this.child = spawn(program, [...before, 'serve', '--config', this.configFile, ...(this.options.args ?? [])], {
      cwd: this.folder,
      env: { ...process.env, ...this.options.env },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    for (const name of ['stdout', 'stderr'] as const) {
      this.child[name]?.setEncoding('utf8').on('data', (text) => {
        this[name] = (this[name] + text).slice(-4_000_000);
      });
    }
    this.exited = once(this.child, 'close').then(([code]) => code);
    return this;
  }

  async start() {
    this.launch();
    await this.ready();
    return this;
  }

  async ready() {
    await until('serve to be ready', () => !this.running || /Trapline is ready.*state {4}/s.test(this.stderr));
    if (!this.running) throw new Error(`serve ended with ${await this.exited}:\n${this.stderr}`);
    this.udpPort = Number(/listening on UDP \S+?:(\d+)(,|\s|")/.exec(this.stderr)?.[1] ?? 0);
    this.url = /(?:console|health) +(https?:\S+?)\/["\s]/.exec(this.stderr)?.[1] ?? '';
    // Commands such as `trapline status --config` find the server through the file.
    this.writeConfig();
  }

  get running() {
    return this.child.exitCode === null && this.child.signalCode === null;
  }

  /** Resolves to the exit code. */
  stop(signal: NodeJS.Signals = 'SIGTERM') {
    if (this.running) {
      this.child.kill(signal);
      this.child.kill('SIGCONT');
    }
    return this.exited;
  }

  ended() {
    return this.exited;
  }

  /** Writes these keys over the configuration, sends SIGHUP, and resolves to whether the reload was taken. */
  async reload(changes: Record<string, unknown> = {}) {
    this.config = { ...this.config, ...changes };
    this.writeConfig();
    const from = this.stderr.length;
    this.child.kill('SIGHUP');
    return (await until('the reload', () => /reloaded|reload refused/.exec(this.stderr.slice(from))))[0] === 'reloaded';
  }

  /** GETs a path under /api/v1, or POSTs a body to it, and throws on a failure. */
  async api(path: string, body?: unknown) {
    const token = (this.config.http as { token?: string } | undefined)?.token;
    const response = await fetch(`${this.url}/api/v1${path}`, {
      headers: { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) },
      ...(body !== undefined && { method: 'POST', body: JSON.stringify(body) }),
    });
    if (!response.ok) throw new Error(`${path}: ${response.status} ${await response.text()}`);
    return JSON.parse(await response.text());
  }

  async alerts(query = 'status=firing') {
    return (await this.api(`/alerts?limit=100000&${query}`)).alerts;
  }

  /** The statistics, once this many datagrams have come in and every one is accounted for. */
  settled(received: number, limit?: number) {
    const sum = (counts: Record<string, number>) => Object.values(counts).reduce((a, b) => a + b, 0);
    const probe = async () => {
      const stats = await this.api('/stats');
      const accounted = stats.processed + sum(stats.rejected) + sum(stats.dropped);
      if (stats.received >= received && stats.received === accounted) return stats;
      throw new Error(`${JSON.stringify(stats)}\n${this.stderr.slice(-2000)}`);
    };
    return until(`${received} datagrams to be accounted for`, probe, limit);
  }

  private writeConfig() {
    const http = { listen: this.url.replace(/^https?:\/\//, '') || '127.0.0.1:0', ...(this.config.http as object) };
    writeFileSync(this.configFile, stringify({ listen: [`127.0.0.1:${this.udpPort}`], ...this.config, http }));
  }
}
