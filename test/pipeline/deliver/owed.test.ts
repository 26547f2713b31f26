import { expect, test } from 'vitest';
import { HOUR, MINUTE } from '../../../src/core/duration.ts';
import { digestOf } from '../../../src/pipeline/deliver/merge.ts';
import { Rig } from '../../notify/rig.ts';
import { standIn } from '../../notify/stand-in.ts';
import { channelFor, channelsFor, cleared, firing, notice, START } from '../../notify/support.ts';

async function chatBeforeTracker() {
  const chat = await standIn();
  const settings = { type: 'mattermost', url: chat.url, fallback: 'spare', retryFor: '5m' };
  const rig = new Rig(channelsFor(settings, {}, { spare: { type: 'file', path: 'log' } }));
  const passed = () => rig.outputs.filter(({ queue }) => queue === 'channel-spare').map(({ input }) => input.type);
  return { chat, rig, passed };
}

const expiry = { type: 'expired', alerts: [cleared(1, { resolution: 'expired' })] } as const;

test('an expiry that comes while the message is still being tried follows it to the fallback', async () => {
  const { chat, rig, passed } = await chatBeforeTracker();
  chat.outage = { status: 503 };
  rig.give(notice([firing(1)]));
  await rig.run(MINUTE);
  rig.input(expiry);
  rig.restart();
  await rig.run(HOUR);
  expect(passed()).toEqual(['notices', 'expired']);
  expect([...rig.records.keys()].filter((key) => /^(expired|diverted):/.test(key))).toEqual([]);
});

test('a fallback hears of no expiry of an alert that it never had', async () => {
  const { rig, passed } = await chatBeforeTracker();
  rig.give(notice([firing(1)]));
  await rig.run();
  rig.input(expiry);
  expect(passed()).toEqual([]);
});

test('a tracker that stood in hears of changes that the chat took itself', async () => {
  const { chat, rig } = await chatBeforeTracker();
  chat.script.push({ status: 404 });
  for (const alert of [firing(1), firing(1, { severity: 'critical' }), firing(2)]) {
    rig.give(notice([alert]));
    await rig.run(MINUTE);
  }
  expect(rig.passedTo('spare').map(({ alerts }) => alerts[0].severity)).toEqual(['major', 'critical']);
});

test('the alert about a backlog fires again after it is resolved by hand', async () => {
  const slow = await standIn();
  const rig = new Rig(channelsFor({ type: 'webhook', url: slow.url, rate: '1/1h', pageSize: 1 }));
  rig.give(notice([firing(1), firing(2), firing(3)]));
  await rig.run(10 * MINUTE);
  rig.input({ type: 'resolve', alerts: [rig.ownAlerts[0].id] });
  expect(rig.ownAlerts).toHaveLength(1);
  await rig.run(MINUTE);
  expect(rig.ownAlerts.map(({ rule, status }) => `${rule} ${status}`)).toEqual(
    Array(2).fill('trapline-channel-backlog firing'),
  );
});

const acknowledged = { at: START };

test.for([
  ['is acknowledged and gets worse', [{}, { acknowledged }, { severity: 'critical' }], 2],
  ['is unacknowledged', [{}, { acknowledged }, {}], 2],
  ['gets worse, and may have been acknowledged there', [{ severity: 'minor' }, { severity: 'critical' }], 2],
  ['flaps or gets better', [{}, { flapping: true }, { severity: 'minor' }], 1],
] as const)('PagerDuty pages as it should for an alert that %s', async ([, changes, expected]) => {
  const service = await standIn();
  const rig = new Rig(channelsFor({ type: 'pagerduty', url: service.url, routingKey: 'k'.repeat(32) }));
  for (const change of changes) {
    rig.give(notice([firing(1, change)]));
    await rig.run(MINUTE);
    rig.restart();
  }
  // As PagerDuty's documentation has it: only a trigger with no open alert under its key opens one, and pages.
  const actions = service.accepted.map(({ body }) => body.event_action);
  const pages = actions.filter((action, at) => action === 'trigger' && (actions[at - 1] ?? 'resolve') === 'resolve');
  expect(pages).toHaveLength(expected);
  expect(actions.at(-1)).toBe('trigger');
});

test('a digest does not pass an expiry off as a recovery', () => {
  const expired = (port: number) => cleared(port, { resolution: 'expired' });
  const text = (...alerts) =>
    channelFor({ type: 'terminal' })
      .message(digestOf(notice([firing(1)]), [notice(alerts)], 100))
      .render();
  for (const only of [text(expired(1)), text(expired(1), expired(2))]) {
    expect(only).toMatch(/^EXPIRED: .*expired with no clear/s);
    expect(only).not.toMatch(/RESOLVED|over after|lasted/);
  }
  expect(text(expired(1), cleared(2))).toMatch(/EXPIRED: Port 1 is down.*RESOLVED: Port 2 is down/s);
});

test('a digest keeps the end of an incident whose restart still fires', () => {
  const restart = firing(1, { incident: 'one', about: { kind: 'restart' } });
  const ended = { ...notice([restart]), incidents: [{ id: 'one', status: 'resolved', severity: 'major' }] };
  expect(digestOf(ended, [notice([firing(2)])], 100).incidents).toEqual(ended.incidents);
});
