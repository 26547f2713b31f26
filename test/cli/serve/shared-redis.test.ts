import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { encodeCommunityMessage } from '../../../src/snmp/encode.ts';
import { RedisServer } from '../../support/redis.ts';
import { scratch } from '../../support/scratch.ts';
import { serve, server } from '../../support/serve.ts';
import { device, link, linkInform, linkTrap, send } from '../../support/udp.ts';
import { until } from '../../support/wait.ts';

function startRedis(settings?: string[]) {
  const redis = new RedisServer(scratch(), settings);
  onTestFinished(() => redis.stop());
  return redis.start();
}

const only = (roles: string) => ({ args: ['--role', roles] });

test('a trap sent to two listeners counts once where that is asked for, and a real repeat still counts', async () => {
  const config = { redis: (await startRedis()).url, intake: { duplicateWindow: '1m' } };
  const [whole, spare] = await Promise.all([serve(config), serve(config, only('listen'))]);
  const copies = (first: number) =>
    [0, 1, 2].map((at) => encodeCommunityMessage(linkTrap('down', 1), 'public', first + at));
  await send(whole.udpPort, copies(10));
  await send(spare.udpPort, [...copies(20), link('down', 2)]);
  expect(await whole.settled(7)).toMatchObject({ processed: 4, rejected: { duplicate: 3 } });
  expect((await whole.alerts()).map(({ count }) => count).sort()).toEqual([1, 3]);
});

test('while Redis is away, traps wait on disk through a kill -9, in order, and informs go unanswered', async () => {
  const redis = await startRedis();
  const running = await serve({ redis: redis.url });
  await redis.stop();
  await until('unreadiness', async () => (await fetch(`${running.url}/readyz`)).status === 503);
  expect((await fetch(`${running.url}/healthz`)).status).toBe(200);
  const sender = await device();
  await sender.send(running.udpPort, [link('down', 1), link('down', 2), link('up', 1), linkInform('down', 3, 1)]);
  const spool = () =>
    readdirSync(join(running.folder, 'data'), { recursive: true, encoding: 'utf8' }).filter((name) =>
      name.endsWith('.jsonl'),
    );
  await until('the spool', () => spool().length > 0);
  await new Promise((resolve) => setTimeout(resolve, 1000));
  expect(sender.replies).toEqual([]);
  await running.stop('SIGKILL');

  running.launch();
  await until('the outage to be logged', () => running.stderr.includes('cannot reach'));
  await redis.start();
  await running.ready();
  await sender.send(running.udpPort, linkInform('down', 3, 1));
  expect(await running.settled(5)).toMatchObject({ processed: 4, rejected: { repeated_inform: 1 } });
  expect((await running.alerts()).map(({ key }) => key.ifIndex).sort()).toEqual(['2', '3']);
  expect(sender.replies).toHaveLength(1);
  await until('the spool to empty', () => spool().length === 0);
});

test('past capacity the noisy source is shed, the quiet one gets through, and Trapline says so', async () => {
  const redis = await startRedis();
  const config = { redis: redis.url, intake: { backlogMiB: 1 } };
  const edge = await serve(config, only('listen,api'));
  const noisy = await device('127.0.0.66');
  let sent = 0;
  let flooding = true;
  const flood = (async () => {
    for (; flooding && sent < 300_000; sent += 50) await noisy.send(edge.udpPort, Array(50).fill(link('down', 1)));
  })();
  await until('shedding', async () => (await edge.api('/stats')).dropped.overload > 1000);
  await send(edge.udpPort, link('down', 7), '127.0.0.7');
  flooding = false;
  await flood;

  await serve(config, only('correlate,dispatch,deliver'));
  const stats = await edge.settled(sent + 1);
  const alerts = await edge.alerts();
  expect(alerts.find((alert) => alert.device === '127.0.0.7')).toMatchObject({ count: 1 });
  expect(alerts.find((alert) => alert.device === '127.0.0.66').count).toBe(sent - stats.dropped.overload);
  await until('the own alert to count all', async () => {
    const [own] = await edge.alerts('rule=trapline-traps-dropped');
    return own.count === stats.dropped.overload && own.summary.includes('127.0.0.66');
  });
});

test("the kernel's drops are counted, and raise an alert", async () => {
  const running = await serve({ intake: { socketBufferMiB: 1 } });
  running.child.kill('SIGSTOP');
  const large = encodeCommunityMessage(
    { ...linkTrap('down', 1), varbinds: [{ oid: '1.3.6.1.2.1.1.1.0', type: 'OctetString', raw: '61'.repeat(30_000) }] },
    'public',
  );
  await send(running.udpPort, Array(200).fill(large));
  running.child.kill('SIGCONT');
  await until('all to be received or dropped', async () => {
    const { received, kernelDrops } = await running.api('/stats');
    return kernelDrops > 0 && received + kernelDrops === 200;
  });
  expect(await until('the alert', async () => (await running.alerts('rule=trapline-kernel-drops'))[0])).toMatchObject({
    device: 'trapline',
  });
});

test('another partition count is refused while others run or work waits, and so is a later format', async () => {
  const redis = await startRedis();
  const refused = async (partitions: number) => {
    const attempt = server({ redis: redis.url, partitions }).launch();
    expect(await attempt.ended()).toBe(1);
    return attempt.stderr;
  };
  const listener = await serve({ redis: redis.url }, only('listen'));
  await send(listener.udpPort, link('down', 1));
  expect(await refused(3)).toContain('other Trapline processes are using it');
  await listener.stop();
  expect(await refused(3)).toContain('Run with "partitions: 2" until it is done');
  await redis.command('hset', 'trapline:layout', 'format', 99);
  expect(await refused(2)).toContain('holds format 99');
});

test('a wrong password stops serve without being shown, and an eviction policy gets a warning', async () => {
  const redis = await startRedis(['port PORT', 'requirepass right-secret', 'maxmemory-policy allkeys-lru']);
  const url = (password: string) => `redis://:${password}@127.0.0.1:${redis.port}`;
  const wrong = server({ redis: url('wrong-secret') }).launch();
  expect(await wrong.ended()).toBe(1);
  expect(wrong.stderr).toContain('WRONGPASS');
  const right = await serve({ redis: url('right-secret') });
  expect(right.stderr).toContain('eviction policy allkeys-lru');
  expect(wrong.stderr + right.stderr).not.toContain('-secret');
});

test('`reload` reaches every process', async () => {
  const config = { redis: (await startRedis()).url, rules: 'rules.yaml' };
  const files = { 'rules.yaml': '' };
  const [whole, spare] = await Promise.all([serve(config, { files }), serve(config, { files, ...only('listen') })]);
  writeFileSync(join(spare.folder, 'rules.yaml'), 'rules: [{ id: a, raise: linkDwn }]');
  expect((await whole.api('/reload', {})).processes).toMatchObject([
    { pid: whole.child.pid, outcome: 'reloaded' },
    { pid: spare.child.pid, outcome: 'refused', error: expect.stringContaining('linkDwn') },
  ]);
});
