import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { type ParsedMail, simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { expect, onTestFinished, test } from 'vitest';
import { run, trapline } from '../../support/cli.ts';
import { hook } from '../../support/hook.ts';
import { scratch } from '../../support/scratch.ts';
import { serve } from '../../support/serve.ts';
import { device, link, linkInform, send } from '../../support/udp.ts';
import { until } from '../../support/wait.ts';

async function serveWithChannels() {
  const mails: ParsedMail[] = [];
  const smtp = new SMTPServer({
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 1,
    onData: (stream, _session, done) => simpleParser(stream).then((mail) => done(void mails.push(mail))),
  });
  await once(smtp.listen(0, '127.0.0.1'), 'listening');
  const [webhook, slack] = [await hook(), await hook()];
  onTestFinished(() => {
    for (const receiver of [smtp, webhook, slack]) receiver.close();
  });
  const url = `smtp://127.0.0.1:${(smtp.server.address() as AddressInfo).port}`;
  const server = await serve({
    channels: {
      terminal: { type: 'terminal' },
      hook: { type: 'webhook', url: webhook.url },
      ops: { type: 'slack', url: slack.url },
      mail: { type: 'email', url, from: 'trapline@example.org', to: ['noc@example.org'] },
    },
  });
  return { server, mails, posts: webhook.messages, chats: slack.messages };
}

async function netSnmp(tool: string, version: string, port: number, words: string) {
  const env = { MIBS: '', SNMP_PERSISTENT_DIR: scratch() };
  const result = await run(tool, [`-v${version}`, '-c', 'public', `127.0.0.1:${port}`, ...words.split(' ')], { env });
  expect(result.code, result.stderr).toBe(0);
}

const ALCATEL = '1.3.6.1.4.1.6486.800.1.2.1';

/** What to send for the nth tool, and the summary that it must give. */
const NOTIFICATIONS = (n: number) => [
  [`1.3.6.1.2.1.105.0.1 1.3.6.1.2.1.105.1.1.1.6.${n}.17 i 4`, `PoE port ${n}/17 on 127.0.0.1 delivers no power: fault`],
  [
    `${ALCATEL}.27.999.0.1 ${ALCATEL}.27.999.1.1.1.7.${n}.18 i 8`,
    `PoE port ${n}/18 on 127.0.0.1 delivers no power: denyLowPriority`,
  ],
  [
    `${ALCATEL}.46.1.2.0.1 ${ALCATEL}.46.1.1.2.1.1.1.${n} i ${n} ${ALCATEL}.46.1.1.2.1.1.7.${n} i 1`,
    `Ring ${n} on 127.0.0.1 is in protection`,
  ],
  [
    `${ALCATEL}.10.7.999.1.1.7.0.1 ${ALCATEL}.10.7.999.1.1.2.1.2.5 a 10.0.0.1 ${ALCATEL}.10.7.999.1.1.3.1.12.5.10.0.${n}.2 i 4`,
    `127.0.0.1 lost DVMRP neighbour 10.0.${n}.2 on ifIndex 5 (local address 10.0.0.1): down`,
  ],
  [
    `1.3.6.1.3.62.1.1.7.1 1.3.6.1.3.62.1.1.2.1.2.5 a 10.0.0.1 1.3.6.1.3.62.1.1.3.1.12.5.10.0.${n}.3 i 4`,
    `127.0.0.1 lost DVMRP neighbour 10.0.${n}.3 on ifIndex 5 (local address 10.0.0.1): down`,
  ],
];

test("Net-SNMP's traps and informs become readable alerts on every channel", async () => {
  const { server, mails, posts, chats } = await serveWithChannels();
  const summaries = ['ifIndex 3 on 127.0.0.1 is down'];
  await netSnmp('snmptrap', '1', server.udpPort, '1.3.6.1.4.1.32473 192.0.2.9 2 0 100 1.3.6.1.2.1.2.2.1.1.3 i 3');
  for (const [at, tool] of ['snmptrap', 'snmpinform'].entries()) {
    for (const [words, summary] of NOTIFICATIONS(at + 1)) {
      await netSnmp(tool, '2c', server.udpPort, `100 ${words}`);
      summaries.push(summary);
    }
  }
  expect((await server.settled(11)).processed).toBe(11);
  expect((await server.alerts()).map(({ summary }) => summary).sort()).toEqual(summaries.sort());
  const tells = (texts: () => unknown[]) => () =>
    ['PoE port', 'Ring', 'DVMRP', 'ifIndex 3'].every((part) => texts().join().includes(part));
  await until(
    'mail',
    tells(() => mails.map(({ text }) => text)),
  );
  await until(
    'Slack',
    tells(() => chats.map((chat) => JSON.stringify(chat))),
  );
  await until(
    'the terminal',
    tells(() => [server.stdout]),
  );
  await until('the webhook', () => posts.flatMap(({ alerts }) => alerts).length === summaries.length);
});

test('10,000 identical linkDown traps make one alert and one message a channel, and a linkUp resolves it', async () => {
  const { server, mails, posts, chats } = await serveWithChannels();
  // Each lot fits the smallest socket buffer that Linux gives by default.
  for (let sent = 200; sent <= 10_000; sent += 200) {
    await send(server.udpPort, Array(200).fill(link('down', 3)));
    await until('the lot', async () => (await server.api('/stats')).received === sent);
  }
  expect(await server.settled(10_000)).toEqual({
    received: 10_000,
    processed: 10_000,
    rejected: {},
    dropped: {},
    kernelDrops: 0,
  });
  expect(await server.alerts()).toMatchObject([{ rule: 'link-down', key: { ifIndex: '3' }, count: 10_000 }]);
  await until('the first messages', () => mails.length && posts.length && chats.length);

  await send(server.udpPort, link('up', 3));
  // The resolution is last in each channel's order, so anything else would have come before it.
  await until('the resolutions', () =>
    [mails, posts, chats].every((all) => /resolved/i.test(JSON.stringify(all.at(-1)))),
  );
  expect([mails.length, posts.length, chats.length]).toEqual([2, 2, 2]);
  expect(posts[1].alerts).toMatchObject([{ status: 'resolved', count: 10_000 }]);
  expect(await server.alerts()).toEqual([]);
});

test('bad datagrams are counted by reason, logged at a bounded rate and never answered', async () => {
  const server = await serve({ communities: ['s3cret-community'] });
  const sender = await device();
  const wrong = linkInform('down', 1, 7);
  await sender.send(server.udpPort, [
    ...Array(60).fill(wrong),
    ...Array(40).fill(wrong.subarray(0, 30)),
    Buffer.alloc(0),
  ]);
  expect(await server.settled(101)).toMatchObject({ processed: 0, rejected: { wrong_community: 60, malformed: 41 } });
  expect(sender.replies).toEqual([]);
  expect(server.stderr.match(/rejected a datagram from 127.0.0.1/g)).toHaveLength(2);
  expect(server.stderr).not.toContain('s3cret');
});

test('a repeated inform is answered again and counted once, across a restart too', async () => {
  const server = await serve();
  const sender = await device();
  for (const round of [1, 2, 3]) {
    if (round === 3) await server.stop().then(() => server.start());
    await sender.send(server.udpPort, linkInform('down', 1, 7));
    await until('an answer', () => sender.replies.length === round);
  }
  expect(await server.settled(3)).toMatchObject({ processed: 1, rejected: { repeated_inform: 2 } });
  expect(await server.alerts()).toMatchObject([{ count: 1 }]);
  expect(server.stderr).not.toContain('WARN');
});

test('[::] takes IPv6 and IPv4, and names an IPv4 device plainly', async ({ skip }) => {
  const probe = await device('::1').catch(() => skip('this host has no IPv6 loopback'));
  const server = await serve({ listen: ['[::]:0'] });
  await probe.send(server.udpPort, linkInform('down', 1, 1));
  await send(server.udpPort, link('down', 1));
  await server.settled(2);
  expect((await server.alerts()).map((alert) => alert.device).sort()).toEqual(['127.0.0.1', '::1']);
  await until('the answer', () => probe.replies.length === 1);
});

test('demo plays an incident to a receiver, and says when there is none', async () => {
  const server = await serve();
  expect(await trapline(['demo', '--config', server.configFile])).toMatchObject({ code: 0 });
  await server.settled(140);
  const listed = async () =>
    (await server.api('/incidents')).incidents.map(({ status, summary }) => `${status}: ${summary}`);
  await expect
    .poll(listed, { timeout: 60_000 })
    .toEqual([
      'firing: 24 ports in slot 2 of 127.0.0.13 went down together (2/1 … 2/24)',
      'firing: Ring 7 is broken at the link 127.0.0.22 1/26 – 127.0.0.23 1/25',
      'resolved: Link 127.0.0.11 Te1/1/1 – 127.0.0.12 xe-0/0/3 is down',
    ]);
  await server.stop();
  const unheard = await trapline(['demo', '--config', server.configFile]);
  expect(unheard).toMatchObject({ code: 1, stderr: expect.stringContaining('nothing listens there') });
});
