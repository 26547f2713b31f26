import { once } from 'node:events';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { trapline } from '../../support/cli.ts';
import { isAlive, privateRedisOf } from '../../support/processes.ts';
import { scratch } from '../../support/scratch.ts';
import { serve, server } from '../../support/serve.ts';
import { device, link, send } from '../../support/udp.ts';
import { until } from '../../support/wait.ts';

async function refusal(config: Record<string, unknown>, folder?: string) {
  const refused = server(config, { folder, file: 'refused.yaml' }).launch();
  expect(await refused.ended()).toBe(1);
  expect(refused.stderr).not.toMatch(/\n\s+at /);
  return refused.stderr;
}

describe('the private Redis', () => {
  test('works from a long path with spaces, stops with the product, and keeps what SIGTERM drained', async () => {
    const running = await serve({ data: `my data/${'long name '.repeat(15)}end` });
    const redis = privateRedisOf(running.child.pid);
    await send(running.udpPort, Array(100).fill(link('down', 1)));
    expect(await running.stop()).toBe(0);
    expect(isAlive(redis)).toBe(false);
    await running.start();
    expect(await running.api('/stats')).toMatchObject({ received: 100 });
    await running.settled(100);
    expect(await running.alerts()).toMatchObject([{ count: 100 }]);
  });

  test('ends after a kill -9 of the product', async () => {
    const running = await serve();
    const redis = privateRedisOf(running.child.pid);
    await running.stop('SIGKILL');
    expect(await until('Redis to end', () => !isAlive(redis))).toBe(true);
  });

  test('is refused to a second serve, which leaves the first one working', async () => {
    const first = await serve();
    expect(await refusal({}, first.folder)).toContain('another trapline serve is already using the data folder');
    await send(first.udpPort, link('down', 1));
    expect((await first.settled(1)).processed).toBe(1);
  });

  test('says what is wrong with a damaged append-only file, and leaves it as it is', async () => {
    const running = await serve();
    await running.stop();
    const folder = join(running.folder, 'data/redis');
    const files = readdirSync(folder, { recursive: true, encoding: 'utf8' });
    writeFileSync(join(folder, files.find((name) => name.endsWith('.aof')) ?? ''), 'not an append-only file\r\n');
    expect(await refusal({}, running.folder)).toContain('redis-check-aof');
  });
});

test('a port in use gets a remedy', async () => {
  const udp = await device();
  expect(await refusal({ listen: `127.0.0.1:${udp.socket.address().port}` })).toMatch(/UDP .*already in use.*"listen"/);
  const tcp = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void tcp.close());
  await once(tcp, 'listening');
  const http = { listen: `127.0.0.1:${(tcp.address() as AddressInfo).port}` };
  expect(await refusal({ http })).toMatch(/HTTP .*already in use.*"http.listen"/);
});

test('a wrong rule stops serve with its file and line', async () => {
  const folder = scratch({ 'rules.yaml': 'rules:\n  - id: x\n    raise: linkDwon\n' });
  expect(await refusal({ rules: 'rules.yaml' }, folder)).toMatch(/rules\.yaml:3: .*linkDwon.*linkDown/);
});

test('an unknown role is wrong usage', async () => {
  expect(await trapline(['serve', '--role', 'listen,sing'])).toMatchObject({ code: 2 });
});

test('SIGHUP takes new rules, MIBs and devices, keeps alerts, loses no trap, and survives a bad file', async () => {
  const running = await serve(
    { rules: 'rules', mibs: 'mibs' },
    { files: { 'rules/a.yaml': 'rules: []', 'mibs/empty': '' } },
  );
  const write = (name: string, text: string) => writeFileSync(join(running.folder, name), text);
  const sender = await device('127.0.0.5');
  let sent = 0;
  let sending = true;
  const storm = (async () => {
    for (; sending; sent += 50) await sender.send(running.udpPort, Array(50).fill(link('down', 1)));
  })();
  await until('the alert', async () => (await running.alerts()).length === 1);

  write('rules/a.yaml', 'rules:\n  - { id: acme, raise: acmeFire, expire: 1h }\n');
  expect(await running.reload()).toBe(false);
  expect(running.stderr).toMatch(/reload refused.*a\.yaml:2: .*acmeFire/);
  mkdirSync(join(running.folder, 'mibs/acme'));
  write('mibs/acme/ACME', 'ACME DEFINITIONS ::= BEGIN acmeFire NOTIFICATION-TYPE ::= { enterprises 32473 0 1 } END');
  write('devices.csv', 'address,name\n127.0.0.5,core-1\n');
  expect(await running.reload({ devices: 'devices.csv' })).toBe(true);
  sending = false;
  await storm;

  expect((await running.settled(sent)).processed).toBe(sent);
  expect(await running.alerts()).toMatchObject([{ rule: 'link-down', count: sent }]);
  await trapline(['send', '1.3.6.1.4.1.32473.0.1', '--config', running.configFile]);
  await sender.send(running.udpPort, link('up', 1));
  await running.settled(sent + 2);
  expect(await running.alerts()).toMatchObject([{ rule: 'acme', trap: 'acmeFire' }]);
});

test('a changed partition count moves alerts, counts and the trap log', async () => {
  const running = await serve();
  const addresses = Array.from({ length: 12 }, (_, at) => `127.0.1.${at + 1}`);
  const sendAll = (datagram: Buffer) => Promise.all(addresses.map((from) => send(running.udpPort, datagram, from)));
  let sent = 0;
  for (const partitions of [5, 1, 3]) {
    await sendAll(link('down', 1));
    await running.settled(++sent * 12);
    await running.stop();
    running.config = { partitions };
    await running.start();
    expect(running.stderr).toContain(`to ${partitions} partitions`);
  }
  expect((await running.alerts()).map(({ count }) => count)).toEqual(Array(12).fill(3));
  expect((await running.api('/traps?limit=100')).traps).toHaveLength(36);
  await sendAll(link('up', 1));
  expect(await running.settled(48)).toMatchObject({ received: 48, processed: 48 });
  expect(await running.alerts()).toEqual([]);
});
