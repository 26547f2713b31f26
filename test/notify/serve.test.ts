import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { jsonLines, trapline } from '../support/cli.ts';
import { serve } from '../support/serve.ts';
import { link, send } from '../support/udp.ts';
import { until } from '../support/wait.ts';
import { SECRET, SERVICES } from './services.ts';
import { standIn } from './stand-in.ts';
import { configFile, many } from './support.ts';

const { webhook, slack } = SERVICES;
const prompt = (to: string[]) => [{ to, groupWait: '0s', groupInterval: '0s' }];

/** What these messages say happened to each port, in order. */
function histories(messages: { id: string; alerts: { device: string; key: { ifIndex: string }; status: string }[] }[]) {
  const ports: Record<string, string[]> = {};
  for (const { device, key, status } of [...new Map(messages.map(({ id, alerts }) => [id, alerts])).values()].flat()) {
    if (device !== 'trapline') ports[key.ifIndex] = [...(ports[key.ifIndex] ?? []), status];
  }
  return ports;
}

it('accounts for every alert after an outage with a kill -9 in it, and delays no other channel', async () => {
  const [hook, chat] = [await standIn(webhook), await standIn(slack)];
  hook.outage = { status: 503 };
  chat.script = many(1000, () => 'hang' as const);
  const channels = {
    it: webhook.settings(hook.url),
    chat: { ...slack.settings(chat.url), timeout: '2s' },
    log: { type: 'file', path: 'log.jsonl' },
  };
  const server = await serve({ http: { url: 'http://127.0.0.1/' }, channels, routes: prompt(['it', 'chat', 'log']) });
  const logged = () => histories(jsonLines(readFileSync(join(server.folder, 'log.jsonl'), 'utf8')));
  const change = async (state: 'down' | 'up', from: number, count: number) => {
    for (let first = from; first < from + count; first += 10) {
      await send(
        server.udpPort,
        many(10, (at) => link(state, first + at)),
      );
      await until('the working channel', () => logged()[first + 9]?.length === (state === 'down' ? 1 : 2));
    }
  };

  await change('down', 1, 60);
  await server.stop('SIGKILL');
  await server.start();
  await change('up', 1, 40);
  await change('down', 61, 20);
  expect([hook.accepted, chat.accepted]).toEqual([[], []]);

  hook.outage = undefined;
  chat.script = [];
  const truth = Object.fromEntries(many(80, (at) => [at + 1, at < 40 ? ['firing', 'resolved'] : ['firing']]));
  expect(logged()).toEqual(truth);
  await until('the webhook to catch up', () => histories(hook.accepted.map(({ body }) => body))[80], 100_000);
  expect(histories(hook.accepted.map(({ body }) => body))).toEqual(truth);
  expect(hook.accepted[0].raw).toBe(hook.requests[0].raw);
  await until('the digest', () => chat.accepted.length, 100_000);
  // After a quick restart, the last ports join the incident of the first, and the digest is about that.
  expect(chat.accepted[0].body.text).toMatch(
    /(40 × link-down.*RESOLVED: 40 × link-down|40 ports of \S+ went down together.*80 alerts).*This digest replaces/s,
  );
  expect([hook.violations, chat.violations]).toEqual([[], []]);
  expect(server.stderr).not.toContain(SECRET);
}, 240_000);

it('lists, passes on and retries a dead letter, and raises an alert meanwhile', async () => {
  const hook = await standIn(webhook);
  hook.outage = webhook.refusal;
  const channels = { it: { ...webhook.settings(hook.url), fallback: 'screen' }, screen: { type: 'terminal' } };
  const server = await serve({
    channels,
    routes: [{ ...prompt(['it'])[0], match: { rule: 'link-down' } }, ...prompt(['screen'])],
  });
  const channel = (...args: string[]) => trapline(['channel', ...args, '--config', server.configFile]);
  await send(server.udpPort, link('down', 3));
  await until(
    'the fallback and the alert',
    () => /is down/.test(server.stdout) && /it cannot deliver: HTTP 404/.test(server.stdout),
  );

  const [letter] = jsonLines((await channel('dead-letters', '--json')).stdout);
  expect(letter).toMatchObject({ channel: 'it', error: 'HTTP 404: Cannot POST [hidden]', fallback: 'screen' });
  expect((await channel('dead-letters', 'it')).stdout).toContain(`${letter.id}  it  `);
  expect(await channel('discard', 'it', 'nope')).toMatchObject({ code: 1, stderr: expect.stringContaining('nope') });

  hook.outage = undefined;
  expect(await channel('retry', 'it', letter.id)).toMatchObject({ code: 0, stdout: '1 dead letter queued again.\n' });
  await until('the alert to resolve', () => /RESOLVED: Channel it/.test(server.stdout));
  expect(hook.accepted.map(({ body }) => body.id)).toEqual([letter.id]);
  expect(server.stdout + server.stderr + JSON.stringify(await server.api('/channels'))).not.toContain(SECRET);
});

it('tests a channel with no receiver running', async () => {
  const hook = await standIn(webhook);
  const config = configFile({ channels: { it: webhook.settings(hook.url) } });
  const test = (...args: string[]) => trapline(['channel', 'test', ...args, '--config', config]);
  expect(await test('it')).toMatchObject({ code: 0, stdout: 'it took the test message.\n' });
  await test('it', '--resolve');
  const [first, second] = hook.accepted.map(({ body }) => body.alerts[0]);
  expect(second).toMatchObject({ id: first.id, status: 'resolved' });
  hook.outage = webhook.refusal;
  expect(await test('it')).toMatchObject({
    code: 1,
    stderr: 'it did not take the message: HTTP 404: Cannot POST [hidden]\n',
  });
  expect(await test('ti')).toMatchObject({ code: 1, stderr: expect.stringContaining('there is no channel "ti"') });
});

it("previews a message, with a rule's own template", async () => {
  expect((await trapline(['template', 'preview', '--sample', 'storm'])).stdout).toContain('925 × link-down');
  const config = configFile({ templates: ['t'] }, { 't/rules/fan/alert.hbs': 'Fan on {{device}}\n' });
  expect((await trapline(['template', 'preview', '--rule', 'fan', '--config', config])).stdout).toMatch(
    /^Fan on access-7\n/,
  );
});
