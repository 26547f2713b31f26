import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, openSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { connect, createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { errorCode, fileError } from './problem.ts';

const LONGEST_SOCKET_PATH = 100;

/** A path to a socket in `folder` that fits a socket address, however long the folder's own is. */
export function socketPath(folder: string, name: string): string {
  const direct = join(folder, name);
  if (Buffer.byteLength(direct) <= LONGEST_SOCKET_PATH) return direct;
  if (process.platform === 'linux') return `/proc/self/fd/${openSync(folder, 'r')}/${name}`;
  const shortcuts = mkdtempSync(join(tmpdir(), 'trapline-'));
  process.once('exit', () => rmSync(shortcuts, { recursive: true, force: true }));
  symlinkSync(folder, join(shortcuts, 'd'));
  return join(shortcuts, 'd', name);
}

export interface FolderLock {
  release(): void;
}

/**
 * Makes a folder and takes it for this process; null where another live process has it. The lock is a listening
 * socket, because Node has no flock and, unlike a pid file or a timed lock, a socket ends the moment its owner does.
 */
export async function lockFolder(folder: string): Promise<FolderLock | null> {
  const servers: Server[] = [];
  const release = (): void => {
    for (const server of servers.reverse()) server.close();
  };
  const listen = (path: string): Promise<boolean> =>
    new Promise((resolve, reject) => {
      const server = createServer((peer) => peer.destroy()).unref();
      server.on('error', (error) => (errorCode(error) === 'EADDRINUSE' ? resolve(false) : reject(error)));
      server.listen(path, () => resolve(servers.push(server) > 0));
    });
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    // An abstract name settles a race between two starts. The file is what another container can see.
    const name = `\0trapline-${createHash('sha256').update(realpathSync(folder)).digest('hex')}`;
    const path = socketPath(folder, 'lock');
    if ((process.platform !== 'linux' || (await listen(name))) && !(await answers(path))) {
      rmSync(path, { force: true });
      if (await listen(path)) return { release };
    }
  } catch (error) {
    release();
    throw fileError(folder, error);
  }
  release();
  return null;
}

/** Whether something listens on a Unix socket. */
export function answers(path: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(path, () => {
      socket.destroy();
      resolve(true);
    });
    socket.on('error', () => resolve(false));
  });
}
