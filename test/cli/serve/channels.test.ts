import { expect, onTestFinished, test } from 'vitest';
import { standIn } from '../../notify/stand-in.ts';
import { trapline } from '../../support/cli.ts';
import { hook } from '../../support/hook.ts';
import { RedisServer } from '../../support/redis.ts';
import { scratch } from '../../support/scratch.ts';
import { serve } from '../../support/serve.ts';
import { link, send } from '../../support/udp.ts';
import { until } from '../../support/wait.ts';

async function failingWith(status: number) {
  const service = await standIn();
  service.outage = { status };
  return service;
}

const routeTo = (channel: string, rule = 'link-down') => [
  { to: [channel], match: { rule }, groupWait: '0s', groupInterval: '0s' },
];

test.for(['reload', 'restart'])(
  'what waited for a channel that is renamed at a %s can be sent elsewhere',
  async (how) => {
    const redis = new RedisServer(scratch());
    onTestFinished(() => redis.stop());
    await redis.start();
    const [dead, spare] = [await failingWith(503), await hook()];
    const running = await serve({
      redis: redis.url,
      channels: { 'old one': { type: 'webhook', url: dead.url } },
      routes: routeTo('old one'),
    });
    await send(running.udpPort, [link('down', 1), link('down', 2)]);
    await running.settled(2);
    await until('a try', () => dead.requests.length > 0);

    const renamed = { channels: { spare: { type: 'webhook', url: spare.url } }, routes: routeTo('spare', 'bgp*') };
    if (how === 'reload') await running.reload(renamed);
    else {
      await running.stop();
      Object.assign(running.config, renamed);
      await running.start();
    }
    await until('the status', async () =>
      (await running.api('/status')).problems.join().includes('old one was removed'),
    );
    const { deadLetters } = await running.api('/dead-letters');
    expect(deadLetters.at(-1)).toMatchObject({ channel: 'old one', text: expect.stringContaining('MAJOR: ifIndex 1') });
    await expect(running.api('/dead-letters/retry', { channel: 'old one' })).rejects.toThrow(/409.*--to/);

    await send(running.udpPort, link('up', 1));
    await until('the recovery', async () => (await running.alerts('status=resolved&rule=link-down')).length === 1);
    const retry = await trapline(['channel', 'retry', 'old one', '--to', 'spare', '--config', running.configFile]);
    expect(retry).toMatchObject({ code: 0 });
    const told = () =>
      spare.messages.flatMap(({ alerts }) => alerts.map(({ key, status }) => `${key.ifIndex} ${status}`));
    await until('both alerts', () => told().length >= 2);
    expect(told()).toEqual(['1 resolved', '2 firing']);
    expect((await running.api('/status')).problems).toEqual([]);
    await until(
      'its keys to go',
      async () => ((await redis.command('keys', '*old%20one*')) as string[]).length === 0,
      20_000,
    );
  },
);

test('a process leaves alone a channel that only another has', async () => {
  const redis = new RedisServer(scratch());
  onTestFinished(() => redis.stop());
  await redis.start();
  const slow = await failingWith(503);
  const config = { redis: redis.url, channels: { slow: { type: 'webhook', url: slow.url } }, routes: routeTo('slow') };
  const first = await serve(config, { args: ['--role', 'listen,correlate,dispatch,api'] });
  await send(first.udpPort, link('down', 1));
  await until('the job', async () =>
    (await first.api('/status')).queues.some(({ name, jobs }) => name === 'channel-slow' && jobs),
  );
  const second = await serve({ redis: redis.url }, { args: ['--role', 'deliver,api'] });
  expect((await second.api('/dead-letters')).total).toBe(0);
  await first.stop();
  await until('a dead letter', async () => (await second.api('/dead-letters')).total === 1);
});

test("a channel's failure fires again after it is resolved by hand", async () => {
  const dead = await failingWith(404);
  const running = await serve({ channels: { dead: { type: 'webhook', url: dead.url } }, routes: routeTo('dead') });
  const failing = () => running.alerts('status=firing&rule=trapline-channel-failing');
  await send(running.udpPort, link('down', 1));
  const first = await until('the alert', async () => (await failing())[0]);
  await running.api(`/alerts/${first.id}/resolve`, {});
  await send(running.udpPort, link('down', 2));
  await until('the alert again', async () => (await failing())[0]?.firstSeen > first.firstSeen, 20_000);
});

test('a tracker that stood in for a chat hears of the expiry', async () => {
  const [chat, tracker] = [await failingWith(404), await hook()];
  const rules = 'rules:\n  - { id: brief, raise: linkDown, expire: 2s, summary: Brief }\n';
  const running = await serve(
    {
      rules: ['rules.yaml'],
      shippedRules: false,
      channels: {
        chat: { type: 'mattermost', url: chat.url, fallback: 'tracker' },
        tracker: { type: 'webhook', url: tracker.url },
      },
      routes: routeTo('chat', 'brief'),
    },
    { files: { 'rules.yaml': rules } },
  );
  await send(running.udpPort, link('down', 1));
  const told = () => tracker.messages.flatMap(({ alerts }) => alerts).filter(({ rule }) => rule === 'brief');
  await until('its end', () => told().length >= 2, 20_000);
  expect(told().map(({ status }) => status)).toEqual(['firing', 'resolved']);
  expect(chat.requests.filter(({ raw }) => raw.includes('Brief'))).toHaveLength(1);
});
