import { describe, expect, it } from 'vitest';
import { HOUR, MINUTE, SECOND } from '../../src/core/duration.ts';
import { signatureHeaders } from '../../src/notify/channels/webhook.ts';
import { rigged } from './rig.ts';
import { CHATS, SECRET, SERVICES } from './services.ts';
import { standIn } from './stand-in.ts';
import { channelFor, cleared, firing, HOSTILE, many, notice } from './support.ts';

describe.each(Object.entries(SERVICES))('%s', (_, service) => {
  it('sends a message that the service takes, then rests', async () => {
    const { rig, server } = await rigged(service);
    rig.give(notice([firing(3)]));
    await rig.run(MINUTE);
    expect(server.violations).toEqual([]);
    expect(server.accepted.map(({ body }) => service.text(body))).toEqual([expect.stringContaining('Port 3 is down')]);
    expect(rig.status).toMatchObject({ state: 'ok', pending: 0 });
    expect(rig.counts).toEqual({ sent: 1 });
  });

  it('waits as long as a 429 says', async () => {
    const { rig, server } = await rigged(service);
    server.script.push(service.throttled(47));
    rig.give(notice([firing(3)]));
    await rig.run(MINUTE);
    expect(server.requests.map(({ at }) => Math.floor((at - server.requests[0].at) / SECOND))).toEqual([0, 47]);
    expect(server.accepted).toHaveLength(1);
  });

  it('tries again after a 5xx', async () => {
    const { rig, server } = await rigged(service);
    server.script.push({ status: 500 }, { status: 503, body: '<html>down</html>' });
    rig.give(notice([firing(3)]));
    await rig.run(MINUTE);
    expect(rig.entries.map(({ outcome, error }) => error ?? outcome)).toEqual(['HTTP 500', 'HTTP 503', 'sent']);
    expect(server.accepted).toHaveLength(1);
  });

  it('ends a try that hangs, and keeps the message', async () => {
    const { rig, server } = await rigged(service, { timeout: '50ms' });
    server.script.push('hang');
    rig.give(notice([firing(3)]));
    await rig.run();
    expect(rig.entries).toMatchObject([{ outcome: 'retrying', error: 'no answer in 50ms' }]);
    expect(rig.status).toMatchObject({ state: 'failing', pending: 1 });
  });

  it('gives up at once on a permanent error, and tells no secret', async () => {
    const { rig, server } = await rigged(service, { fallback: 'spare' });
    server.script.push(service.refusal);
    rig.give(notice([firing(3)]));
    await rig.run(HOUR);
    expect(server.requests).toHaveLength(1);
    expect(rig.deadLetters).toMatchObject([{ alertIds: ['a3'], fallback: 'spare' }]);
    expect(rig.passedTo('spare')).toMatchObject([{ channel: 'spare', alerts: [{ id: 'a3' }] }]);
    expect(rig.ownAlerts).toMatchObject([{ rule: 'trapline-channel-failing', key: { channel: 'it' } }]);
    expect(JSON.stringify([[...rig.records], rig.outputs, rig.entries, rig.logged])).not.toContain(SECRET);
  });

  it("stays within the service's rate across a restart, and falls behind by nothing", async () => {
    const { rig, server } = await rigged(service);
    for (let at = 0; at < 150; at++) {
      rig.give(notice([firing(at)]));
      await rig.run(at < 100 ? 50 : 6 * SECOND);
      if (at === 20) rig.restart();
    }
    await rig.run(MINUTE);
    expect(server.violations).toEqual([]);
    expect(rig.entries.reduce((sum, { alerts }) => sum + alerts, 0)).toBe(150);
  });

  it('keeps what a device says as text', async () => {
    const server = await standIn(service);
    const alert = firing(3, { summary: HOSTILE, device: HOSTILE, labels: { site: HOSTILE, [HOSTILE]: 'x', 1: '' } });
    expect((await channelFor(service.settings(server.url)).send(notice([alert]))).error).toBeUndefined();
    const text = service.text(server.accepted[0].body);
    expect(text).toContain('everyone');
    expect(text).not.toMatch(/[^\P{Cc}\n]|\nBcc/u);
    if (service.active) expect(text).not.toMatch(service.active);
  });

  it('fits the size limit whatever the alerts hold', async () => {
    const server = await standIn(service);
    const long = '👩‍👩‍👧&<*'.repeat(2000);
    const alerts = many(30, (at) =>
      firing(at, { rule: `r${at}`, summary: long, device: long, labels: { site: long } }),
    );
    const channel = channelFor(service.settings(server.url));
    const outcome = await channel.send(notice(channel.transport.pageSize === 1 ? alerts.slice(0, 1) : alerts));
    expect(outcome.error).toBeUndefined();
    if (channel.audience === 'people') expect(service.text(server.accepted[0].body)).toMatch(/and \d+ more/);
  });
});

async function incident(service: (typeof SERVICES)['slack']) {
  const { rig, server } = await rigged(service);
  const closed = { id: 'g', labels: {}, firing: 0, closed: true };
  for (const next of [
    notice([firing(1)], { kind: 'first' }),
    notice([firing(2, { severity: 'minor' })]),
    notice([firing(1, { acknowledged: { at: 0, by: 'noc' } })]),
    notice([cleared(1), cleared(2)], { group: closed }),
  ]) {
    rig.give(next);
    await rig.run(10 * SECOND);
    rig.restart();
  }
  expect(server.violations).toEqual([]);
  expect([...rig.records.keys()].filter((key) => key.startsWith('thread:'))).toEqual([]);
  return server.accepted.map(({ body }) => body);
}

describe('an incident, with restarts', () => {
  it("stays in the first Slack message's thread, and only new problems show in the channel too", async () => {
    expect((await incident(CHATS.slackBot)).map((body) => [body.thread_ts, body.reply_broadcast])).toEqual([
      [undefined, undefined],
      ['1.000100', true],
      ['1.000100', false],
      ['1.000100', false],
    ]);
  });

  it('replies to the first Telegram message', async () => {
    expect((await incident(CHATS.telegram)).map((body) => body.reply_parameters?.message_id)).toEqual([
      undefined,
      1,
      1,
      1,
    ]);
  });

  it('hides no new problem in a Google Chat thread', async () => {
    const keys = (await incident(CHATS.googlechat)).map((body) => body.thread.threadKey);
    expect(keys.map((key) => key === keys[0])).toEqual([true, false, true, true]);
  });

  it('triggers, acknowledges and resolves in PagerDuty', async () => {
    const events = await incident(SERVICES.pagerduty);
    expect(events.map((body) => [body.event_action, body.dedup_key, body.payload?.severity])).toEqual([
      ['trigger', 'a1', 'error'],
      ['trigger', 'a2', 'warning'],
      ['acknowledge', 'a1', undefined],
      ['resolve', 'a1', undefined],
      ['resolve', 'a2', undefined],
    ]);
  });
});

it("turns Slack's formatting off for a message whose values would be formatted", async () => {
  const server = await standIn();
  const channel = channelFor(CHATS.slack.settings(server.url));
  await channel.send(notice([firing(1, { summary: 'Port a_b is down' })]));
  await channel.send(notice([firing(1, { summary: 'Port *a* is down' })]));
  expect(server.accepted.map(({ body }) => [body.mrkdwn, body.text.split('\n')[0]])).toEqual([
    [true, '🟠 *MAJOR: Port a_b is down*'],
    [false, '🟠 MAJOR: Port *a* is down'],
  ]);
});

it("retries the errors that Slack's API sends with status 200 and that can pass", async () => {
  const { rig, server } = await rigged(CHATS.slackBot);
  server.script.push({ status: 200, body: { ok: false, error: 'internal_error' } });
  rig.give(notice([firing(1)]));
  await rig.run(MINUTE);
  expect(rig.counts).toEqual({ retried: 1, sent: 1 });
});

it('waits when Discord says that the allowance is used up', async () => {
  const { rig, server } = await rigged(CHATS.discord);
  server.script.push({ status: 200, headers: { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset-after': '1.5' } });
  rig.give(notice([firing(1)]), notice([firing(2)]));
  await rig.run(MINUTE);
  expect(server.requests[1].at - server.requests[0].at).toBe(1500);
});

it('names the new ID of a Telegram group that moved', async () => {
  const server = await standIn();
  server.script.push({ status: 400, body: { ok: false, parameters: { migrate_to_chat_id: -1002 } } });
  const outcome = await channelFor(CHATS.telegram.settings(server.url)).send(notice([firing(1)]));
  expect(outcome).toMatchObject({ permanent: true, error: 'the group has a new ID; set chat to -1002' });
});

it('makes links and bold text in a Teams card', async () => {
  const server = await standIn();
  await channelFor(CHATS.teams.settings(server.url)).send(notice([firing(1)]));
  const { body } = server.accepted[0].body.attachments[0].content;
  expect(body[0].inlines[1]).toEqual({ type: 'TextRun', text: 'MAJOR: Port 1 is down', weight: 'Bolder' });
  expect(body.at(-1).inlines).toMatchObject([
    { text: 'Console', selectAction: { url: 'http://127.0.0.1:8162/#/alerts/a1' } },
  ]);
});

describe('a signed webhook', () => {
  it('agrees with the published example of Standard Webhooks', () => {
    const headers = signatureHeaders(
      'whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw',
      'msg_p5jXN8AQM9LWM0D4loKWxJek',
      '{"test": 2432232314}',
      1_614_265_330_000,
    );
    expect(headers['webhook-signature']).toBe('v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=');
  });

  it('signs the very bytes that it posts', async () => {
    const server = await standIn();
    await channelFor({ type: 'webhook', url: server.url, secret: SECRET }).send(notice([firing('é')], { id: 'm1' }));
    const { headers, raw } = server.accepted[0];
    const at = Number(headers['webhook-timestamp']) * SECOND;
    expect(headers).toMatchObject({ 'webhook-id': 'm1', ...signatureHeaders(SECRET, 'm1', raw, at) });
  });
});
