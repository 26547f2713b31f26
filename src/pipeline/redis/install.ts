import { spawnSync } from 'node:child_process';
import { createInterface } from 'node:readline/promises';
import { InputError } from '../../core/problem.ts';
import {
  findProgram,
  installCommand,
  installPackages,
  offeredVersion,
  type PackageManager,
  packageManager,
} from '../../core/system-packages.ts';
import { isTooOld, NEWER_REDIS } from './version.ts';

const PACKAGES: Record<PackageManager, string> = {
  'apt-get': 'redis-server',
  dnf: 'redis',
  zypper: 'redis',
  apk: 'redis',
  pacman: 'valkey',
  brew: 'redis',
};

export function findRedisServer(): string | undefined {
  const [redis, valkey] = [findProgram('redis-server'), findProgram('valkey-server')];
  if (!redis || !valkey) return redis ?? valkey;
  return isTooOld(spawnSync(redis, ['--version'], { encoding: 'utf8' }).stdout?.match(/v=(\S+)/)?.[1]) ? valkey : redis;
}

/** The path of a Redis server, installing one where there is none and the user allows it. */
export async function ensureRedisServer(allowed: boolean): Promise<string> {
  const present = findRedisServer();
  if (present) return present;
  const missing = 'Trapline keeps its queues in Redis, and this host has no redis-server or valkey-server.';
  const manager = packageManager();
  if (!manager) throw new InputError(`${missing} Install Redis 6.2 or later, or set "redis" to a running one.`);
  const packages = [PACKAGES[manager]];
  const offered = offeredVersion(manager, PACKAGES[manager]);
  if (isTooOld(offered)) throw new InputError(`${missing} ${manager} has only version ${offered}; ${NEWER_REDIS}`);
  const byHand = `Install it with:\n  ${installCommand(manager, packages)}`;
  if (!allowed && !(await agrees(`${missing} Install it with ${manager}?`))) {
    throw new InputError(`${missing} ${byHand}\nor add --install-redis, or set "redis" to a running one.`);
  }
  console.error(`No redis-server or valkey-server here; installing one with ${manager}. No service is left running.`);
  const installed = installPackages(manager, packages, ['redis-server']) && findRedisServer();
  if (!installed) throw new InputError(`Redis could not be installed. ${byHand}`);
  return installed;
}

async function agrees(question: string): Promise<boolean> {
  if (!process.stdin.isTTY || !process.stderr.isTTY) return false;
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  try {
    return /^y(es)?$/i.test((await terminal.question(`${question} [y/N] `)).trim());
  } finally {
    terminal.close();
  }
}
