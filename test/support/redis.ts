import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { findRedisServer } from '../../src/pipeline/redis/install.ts';
import { until } from './wait.ts';

export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

/** A real redis-server on loopback. In `settings`, PORT stands for its port. */
export class RedisServer {
  port = 0;
  child!: ChildProcess;

  constructor(
    readonly folder: string,
    private readonly settings = ['port PORT', 'appendonly yes', 'appendfsync no'],
    private readonly args: string[] = [],
  ) {}

  get url() {
    return `redis://127.0.0.1:${this.port}`;
  }

  /** Started again, it keeps its port and its data. */
  async start() {
    const file = join(this.folder, 'redis.conf');
    if (this.port === 0) {
      this.port = await freePort();
      mkdirSync(this.folder, { recursive: true });
      const lines = ['bind 127.0.0.1', 'save ""', ...this.settings];
      writeFileSync(file, lines.join('\n').replaceAll('PORT', String(this.port)));
    }
    this.child = spawn(findRedisServer() ?? 'redis-server', [file, ...this.args], {
      cwd: this.folder,
      stdio: 'ignore',
    });
    await until('Redis to listen', async () => {
      const socket = connect(this.port, '127.0.0.1');
      await once(socket, 'connect');
      return socket.destroy();
    });
    return this;
  }

  async command(name: string, ...args: (string | number)[]) {
    const client = new Redis(this.port, '127.0.0.1', {
      retryStrategy: () => null,
      enableReadyCheck: false,
      protocol: 2,
    });
    try {
      return await client.on('error', () => {}).call(name, ...args);
    } finally {
      client.disconnect();
    }
  }

  async stop(signal: NodeJS.Signals = 'SIGKILL') {
    if (this.child.exitCode !== null || this.child.signalCode !== null) return;
    this.child.kill(signal);
    await once(this.child, 'exit');
  }
}
