import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFailed, onTestFinished, test } from 'vitest';
import { CHATS } from '../notify/services.ts';
import { standIn } from '../notify/stand-in.ts';
import { CLI } from '../support/cli.ts';
import { freePort } from '../support/redis.ts';
import { Server } from '../support/server.ts';
import { until } from '../support/wait.ts';
import { Lab, obstacle } from './lab.ts';
import { COMMUNITY, MANAGER } from './router.ts';

//  manager ── hub ── east ── floor ── closet
//              └─ west ─┘
const CABLES = ['hub-east', 'hub-west', 'east-west', 'east-floor', 'floor-closet', 'floor-desk1', 'hub-desk1'];
/** Longer than any message is held back. */
const QUIET_MS = 13_000;

/** A lab that Trapline watches with nothing but an inventory, a community and a Slack webhook. */
async function watchedLab() {
  const lab = new Lab();
  let server: Server | undefined;
  onTestFinished(async () => {
    await server?.stop();
    lab.remove();
  });
  await lab.build(CABLES);
  const slack = await standIn(CHATS.slack);
  const port = await freePort();
  await lab.share(port, 'manager');
  await lab.share(Number(new URL(slack.url).port), 'test');
  writeFileSync(join(lab.folder, 'devices.csv'), lab.inventory);
  const config = {
    listen: `${MANAGER}:162`,
    http: { listen: `127.0.0.1:${port}` },
    devices: 'devices.csv',
    poll: { community: COMMUNITY },
    channels: { noc: CHATS.slack.settings(slack.url) },
  };
  const trapline = new Server(lab.folder, config, { command: [...lab.manager.prefix, process.execPath, CLI] });
  server = trapline;
  await trapline.start();
  const transcript: string[] = [];
  onTestFailed(() => console.error(transcript.join('\n'), trapline.stderr));

  const firing = async () => (await trapline.alerts()).filter(({ routine }) => !routine).map(({ summary }) => summary);
  const allClear = () => expect.poll(firing, { timeout: 90_000, interval: 500 }).toEqual([]);
  /** The messages that follow an act: so many are waited for, and any more that come soon after. */
  const messagesAfter = async (act: () => unknown, expected: number) => {
    const [from, startedAt] = [slack.accepted.length, Date.now()];
    transcript.push(`--- ${act}`);
    await act();
    await until(`${expected} messages`, () => slack.accepted.length >= from + expected, 90_000);
    await sleep(QUIET_MS);
    const messages = slack.accepted.slice(from).map(({ body: { text }, at }) => ({
      text,
      title: text.split('\n')[0],
      seconds: (at - startedAt) / 1000,
    }));
    transcript.push(...messages.map(({ text, seconds }) => `${seconds} s: ${text}`));
    return messages;
  };
  const heardCables = async () => (await trapline.api('/network/map')).links.filter(({ by }) => by === 'LLDP').length;
  await expect.poll(heardCables, { timeout: 60_000, interval: 500 }).toBe(5);
  await allClear();
  return { lab, trapline, slack, messagesAfter, allClear };
}

const within = (limit: number) => expect.toSatisfy((seconds: number) => seconds <= limit, `at most ${limit} s`);
const titled = (title: RegExp) => ({ title: expect.stringMatching(title) });

// One test, since a lab takes a while to build. The times that it asserts are made of timers, not of CPU.
test('each fault among real routers is one message that names its cause', { timeout: 600_000 }, async ({ skip }) => {
  const reason = obstacle();
  if (reason) console.warn(`The lab of real routers is skipped: ${reason}.`);
  skip(reason !== undefined, reason);
  const { lab, trapline, slack, messagesAfter, allClear } = await watchedLab();

  expect.soft(await messagesAfter(() => lab.cut('floor-desk1'), 0), 'a desk port').toEqual([]);
  expect.soft(await trapline.alerts('device=floor&rule=link-down')).toMatchObject([{ routine: true }]);

  expect
    .soft(await messagesAfter(() => lab.cut('east-west'), 1), 'a cut cable')
    .toMatchObject([{ ...titled(/east ge2 – west ge2 is down/), seconds: within(15) }]);
  expect
    .soft(await messagesAfter(() => lab.mend('east-west'), 1), 'its repair')
    .toMatchObject([titled(/RESOLVED.*east ge2 – west ge2/)]);
  await allClear();

  const twoFaults = () => {
    lab.powerOff('floor');
    lab.cut('hub-west', 'hub-desk1');
  };
  const told = await messagesAfter(twoFaults, 2);
  told.sort((one) => (one.title.includes('floor') ? -1 : 1));
  expect.soft(told, 'a loss of power, and a cut elsewhere').toMatchObject([
    { ...titled(/floor is unreachable/), text: expect.stringContaining('closet'), seconds: within(30) },
    { ...titled(/hub ge2 – west ge1 is down/), seconds: within(15) },
  ]);

  // The power comes back with every trap of the two routers lost, and so does the cable with those of one end.
  const muted = ['floor', 'closet', 'west'].map((name) => lab.router(name));
  const unheardRepairs = async () => {
    for (const router of muted) router.loseTraps(true);
    lab.mend('hub-west');
    await lab.powerOn('floor');
  };
  const ended = { ...titled(/RESOLVED/), seconds: within(90) };
  expect.soft(await messagesAfter(unheardRepairs, 2), 'lost recoveries').toMatchObject([ended, ended]);
  await allClear();
  const reasons = (await trapline.alerts('status=resolved&device=west')).map((alert) => alert.reason);
  for (const state of ['ifOperStatus is up', 'bgpPeerState is established']) {
    expect.soft(reasons).toContain(`a poll found that ${state}; no recovery trap came`);
  }

  const unheardCut = () => {
    lab.router('hub').loseTraps(true);
    lab.cut('hub-west');
  };
  expect.soft(await messagesAfter(unheardCut, 1), 'a cut that no trap tells of').toMatchObject([
    {
      ...titled(/(hub ge2 – west ge1|west ge1 – hub ge2) is down/),
      text: expect.stringContaining('no linkDown trap came'),
    },
  ]);
  expect(slack.violations).toEqual([]);
});
