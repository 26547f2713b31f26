import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { loadConfig } from '../../../src/config/config.ts';
import { shippedPath } from '../../../src/core/shipped.ts';
import { connect } from '../../../src/pipeline/redis/connection.ts';
import { sharedTarget } from '../../../src/pipeline/redis/target.ts';
import { configFile, listening, selfSignedFor } from '../../notify/support.ts';
import { run } from '../../support/cli.ts';
import { freePort, RedisServer } from '../../support/redis.ts';
import { scratch } from '../../support/scratch.ts';
import { type Server, serve, server } from '../../support/serve.ts';
import { link, send } from '../../support/udp.ts';
import { until } from '../../support/wait.ts';

function startRedis(settings: string[]) {
  const redis = new RedisServer(scratch(), settings);
  onTestFinished(() => redis.stop());
  return redis.start();
}

async function expectToWork(running: Server) {
  await send(running.udpPort, link('down', 3));
  await until('the message', () => running.stdout.includes('ifIndex 3'));
  expect((await running.api('/traps')).traps).toHaveLength(1);
  expect((await running.api('/status')).problems).toEqual([]);
}

function clientFor(redis: object, files: Record<string, string>) {
  const config = loadConfig(configFile({ redis }, files));
  const client = connect(sharedTarget(config.redis, config)).on('error', () => {});
  onTestFinished(() => client.disconnect());
  return client;
}

test("serve runs under the manual's ACL, and without INFO; it names a command that it cannot do without", async () => {
  const manual = /ACL SETUSER trapline on >PASSWORD (.+)/.exec(readFileSync(shippedPath('docs/operations.md'), 'utf8'));
  const redis = await startRedis([
    'port PORT',
    'appendonly yes',
    `user manual on >pw ${manual?.[1]}`,
    'user safe on >pw ~* +@all -@dangerous',
    'user unscripted on >pw ~* +@all -@scripting',
  ]);
  const as = (user: string) => redis.url.replace('//', `//${user}:pw@`);
  const [documented, safe] = await Promise.all([
    serve({ redis: as('manual') }),
    serve({ redis: { url: as('safe'), prefix: 'safe' } }),
  ]);
  await Promise.all([documented, safe].map(expectToWork));
  expect(documented.stderr).not.toMatch(/NOPERM|INFO,/);
  expect(safe.stderr).toContain('does not allow INFO');

  const refused = server({ redis: { url: as('unscripted'), prefix: 'other' } }).launch();
  await until('the refusal', () => !refused.running, 30_000);
  expect(await refused.ended()).toBe(1);
  expect(refused.stderr).toMatch(/cannot use Redis.*NOPERM.*evalsha/);
  expect(refused.stderr).not.toMatch(/^ +at /m);
});

test('a TLS Cluster is reached by the name in its certificate, and by no other', async () => {
  const files = selfSignedFor('DNS:localhost');
  const folder = scratch(files);
  const [cert, key] = ['cert', 'key'].map((name) => join(folder, name));
  const buses = [await freePort(), await freePort()];
  const tls = ['port 0', 'tls-port PORT', `tls-cert-file ${cert}`, `tls-key-file ${key}`, `tls-ca-cert-file ${cert}`];
  const clustered = ['tls-auth-clients no', 'tls-cluster yes', 'cluster-enabled yes', 'appendonly yes'];
  const nodes = await Promise.all(buses.map((bus) => startRedis([...tls, ...clustered, `cluster-port ${bus}`])));
  const cluster = (at: number, ...args: (string | number)[]) =>
    run('redis-cli', ['--tls', '--cacert', cert, '-p', nodes[at].port, 'cluster', ...args].map(String));
  await cluster(0, 'addslotsrange', 0, 8191);
  await cluster(1, 'addslotsrange', 8192, 16383);
  await cluster(0, 'meet', '127.0.0.1', nodes[1].port, buses[1]);
  for (const at of [0, 1])
    await until('the Cluster', async () => (await cluster(at, 'info')).stdout.includes('state:ok'));

  await expectToWork(await serve({ redis: { cluster: [`localhost:${nodes[0].port}`], tls: { ca: cert } } }));

  const byAddress = server({ redis: { cluster: [`127.0.0.1:${nodes[0].port}`], tls: { ca: cert } } }).launch();
  await until('the refusal', () => !byAddress.running, 30_000);
  expect(await byAddress.ended()).toBe(1);
  expect(byAddress.stderr).toMatch(/cannot use Redis Cluster.*certificate/);
});

test.for([
  ['a URL', (port: number) => `rediss://localhost:${port}`],
  ['a Cluster', (port: number) => ({ cluster: [`localhost:${port}`], tls: true })],
])('the host name of %s is sent as SNI', async ([, setting]) => {
  const names: string[] = [];
  const SNICallback = (name, done) => {
    names.push(name);
    done(new Error('this is all that the test needs'));
  };
  clientFor(setting(await listening(createServer({ SNICallback }))), {});
  expect(await until('the handshake', () => names[0], 10_000)).toBe('localhost');
});
