import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROLES } from '../../src/pipeline/format/roles.ts';
import { isAlive, privateRedisOf } from '../../test/support/processes.ts';
import { until } from '../../test/support/wait.ts';
import type { Scenario } from './rig.ts';

/** Mounts a small file system. False where this user may not. */
function mountSmallDisk(folder: string) {
  mkdirSync(folder, { recursive: true });
  return spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=256m', 'trapline-chaos', folder]).status === 0;
}

export class Skipped extends Error {}

export const FAILURES: Record<string, Scenario> = {
  async 'kill -9 of the whole product'(rig) {
    const server = await rig.serve();
    await rig.load(server);
    rig.listenerDied = true;
    for (const withRedis of [false, true]) {
      const redis = privateRedisOf(server.child.pid);
      if (withRedis) process.kill(redis, 'SIGKILL');
      await server.stop('SIGKILL');
      rig.allowedRepeats++;
      server.launch();
      await rig.resumed();
    }
  },

  async 'kill -9 of each role'(rig) {
    const redis = (await rig.redis()).url;
    const servers = await Promise.all(ROLES.map((role) => rig.serve({ redis }, role)));
    await rig.load(servers[0], servers[4]);
    rig.listenerDied = true;
    rig.allowedRepeats = 1;
    for (const server of servers) {
      await server.stop('SIGKILL');
      server.launch();
      await rig.resumed();
    }
  },

  async 'a worker frozen past its lock, then woken'(rig) {
    const redis = (await rig.redis()).url;
    const frozen = await rig.serve({ redis }, 'correlate,dispatch,deliver');
    const [edge] = await Promise.all([
      rig.serve({ redis }, 'listen,api'),
      rig.serve({ redis }, 'correlate,dispatch,deliver'),
    ]);
    await rig.load(edge);
    frozen.child.kill('SIGSTOP');
    rig.allowedRepeats = 1;
    await rig.resumed();
    await rig.hold();
    frozen.child.kill('SIGCONT');
    await rig.hold(3000);
    await rig.resumed();
  },

  async 'Redis killed and restarted'(rig) {
    const server = await rig.serve();
    await rig.load(server);
    for (let round = 0; round < 3; round++) {
      process.kill(privateRedisOf(server.child.pid), 'SIGKILL');
      await rig.resumed();
    }
  },

  async 'Redis away, and a restart meanwhile'(rig) {
    const redis = await rig.redis();
    const [listener, workers] = await Promise.all(
      ['listen', 'correlate,dispatch,deliver,api'].map((roles) => rig.serve({ redis: redis.url }, roles)),
    );
    await rig.load(listener, workers);
    await redis.stop();
    await rig.hold(rig.scale.outageMs / 2);
    await workers.stop();
    rig.allowedRepeats = 1;
    workers.launch();
    await rig.hold(rig.scale.outageMs / 2);
    await redis.start();
    await rig.resumed();
  },

  async 'Redis out of memory'(rig) {
    const redis = await rig.redis();
    await rig.load(await rig.serve({ redis: redis.url }));
    await redis.command('config', 'set', 'maxmemory', 1);
    await rig.hold();
    await redis.command('config', 'set', 'maxmemory', 0);
    await rig.resumed();
  },

  async 'a full disk'(rig) {
    const data = join(rig.folder, 'disk');
    if (!mountSmallDisk(data)) throw new Skipped('it needs the right to mount a tmpfs');
    rig.afterwards(() => spawnSync('umount', ['--lazy', data]));
    const server = await rig.serve({ data });
    await rig.load(server);
    spawnSync('dd', ['if=/dev/zero', `of=${join(data, 'ballast')}`, 'bs=1M', 'count=257']);
    await until('the disk to be full', () => server.stderr.includes('cannot write the spool'));
    await rig.hold();
    rmSync(join(data, 'ballast'));
    await rig.resumed();
  },

  async 'a clock step back, then forwards'(rig) {
    const offset = join(rig.folder, 'offset');
    const step = (to: string) => {
      writeFileSync(`${offset}.new`, to);
      renameSync(`${offset}.new`, offset);
    };
    step('+0');
    const library = spawnSync('faketime', ['-m', 'now', 'printenv', 'LD_PRELOAD'], { encoding: 'utf8' }).stdout?.trim();
    if (!library) throw new Skipped('it needs faketime');
    const env = {
      LD_PRELOAD: library,
      FAKETIME_TIMESTAMP_FILE: offset,
      FAKETIME_CACHE_DURATION: '1',
      DONT_FAKE_MONOTONIC: '1',
    };
    const server = await rig.serve({}, undefined, { env });
    await rig.load(server);
    const skew = async () => Date.parse((await fetch(`${server.url}/healthz`)).headers.get('date') ?? '') - Date.now();
    step('-1h');
    await until('the step back', async () => (await skew()) < -3_000_000);
    await until(
      'timers to fire',
      async () => (await server.alerts('status=firing&rule=timer')).length === rig.scale.devices,
    );
    await rig.resumed();
    // Less than the five minutes for which an inform is remembered: a longer step forgets those in flight.
    step('+4m');
    await until('the step forwards', async () => (await skew()) > 200_000);
    await rig.resumed();
  },

  async 'a cut-off append-only file'(rig) {
    const server = await rig.serve();
    await rig.load(server);
    const redis = privateRedisOf(server.child.pid);
    server.child.kill('SIGSTOP');
    process.kill(redis, 'SIGKILL');
    await server.stop('SIGKILL');
    await until('Redis to end', () => !isAlive(redis));
    rig.listenerDied = true;
    rig.allowedRepeats = 1;
    const folder = join(rig.folder, 'data/redis');
    const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
    const last =
      names
        .filter((name) => name.endsWith('.aof'))
        .sort()
        .at(-1) ?? '';
    appendFileSync(join(folder, last), '*1\r\n$5\r\nMULTI\r\n*4\r\n$4\r\nHSET\r\n$40\r\ntrapline:v1:st');
    server.launch();
    await rig.resumed();
  },
};
