import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { freePort } from './redis.ts';
import { until } from './wait.ts';

const DEBIAN = '/usr/lib/postgresql';
const NOBODY = 65_534;

/** Debian keeps the server's programs off the path. */
function program(name: string) {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN) : [];
  return versions.map((version) => join(DEBIAN, version, 'bin', name)).findLast(existsSync) ?? name;
}

/** A real PostgreSQL on loopback. */
export class PostgresServer {
  port = 0;
  private child?: ChildProcess;
  private readonly folder = mkdtempSync(join(tmpdir(), 'trapline-postgres-'));
  /** It refuses to run as root. */
  private readonly as = {
    cwd: this.folder,
    stdio: 'ignore' as const,
    ...(process.getuid?.() === 0 && { uid: NOBODY, gid: NOBODY }),
  };

  url(database = 'postgres') {
    return `postgres://trapline:db-secret@127.0.0.1:${this.port}/${database}`;
  }

  /** Started again, it keeps its port and its data. */
  async start() {
    if (this.port === 0) {
      this.port = await freePort();
      if (this.as.uid) chownSync(this.folder, NOBODY, NOBODY);
      const args = ['-D', 'data', '-U', 'trapline', '-A', 'trust', '-E', 'UTF8', '--locale=C', '--no-sync'];
      const [code] = await once(spawn(program('initdb'), args, this.as), 'exit');
      if (code !== 0) throw new Error(`initdb ended with ${code}`);
    }
    const args = ['-D', 'data', '-h', '127.0.0.1', '-p', String(this.port), '-k', '', '-F'];
    this.child = spawn(program('postgres'), args, this.as);
    await until('PostgreSQL to answer', () => this.query('SELECT 1'));
    return this;
  }

  async query(sql: string, database?: string) {
    const client = new pg.Client(this.url(database));
    await client.connect();
    return client.query(sql).finally(() => client.end());
  }

  /** Drops its connections. */
  async stop() {
    if (this.child?.exitCode === null && this.child.kill('SIGINT')) await once(this.child, 'exit');
  }

  async remove() {
    await this.stop();
    rmSync(this.folder, { recursive: true, force: true });
  }
}
