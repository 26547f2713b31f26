import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DAY, HOUR, MINUTE, SECOND } from '../../../src/core/duration.ts';
import type { DispatchedAlert } from '../../../src/core/model/notice.ts';
import { rigged } from '../../notify/rig.ts';
import { SERVICES } from '../../notify/services.ts';
import type { Answer, Request } from '../../notify/stand-in.ts';
import { cleared, firing, many, notice, START } from '../../notify/support.ts';
import { until } from '../../support/wait.ts';

const { webhook, slack, slackBot, teams, pagerduty } = SERVICES;
const DOWN = { status: 503 };

const change = ({ id, status }: DispatchedAlert) => `${id} ${status}`;
const changes = (requests: Request[]): string[] => requests.flatMap(({ body }) => body.alerts.map(change));

describe('a tracker', () => {
  it('gets the same message on every try, across a restart, and then what waited, in pages of 500', async () => {
    const { rig, server } = await rigged(webhook);
    server.outage = DOWN;
    rig.give(notice([firing(0)]), notice([firing(1)]));
    await rig.run(5 * SECOND);
    rig.give(...many(1200, (at) => notice([at % 2 ? cleared(at - 1) : firing(at)])));
    rig.restart();
    await rig.run(5 * SECOND);
    server.outage = undefined;
    await rig.run(MINUTE);
    expect(new Set(server.requests.slice(0, -3).map(({ raw }) => raw)).size).toBe(1);
    expect(server.accepted.map(({ body }) => body.alerts.length)).toEqual([2, 500, 500, 200]);
    expect(new Set(server.accepted.map(({ body }) => body.id)).size).toBe(4);
    expect(changes(server.accepted).slice(2)).toEqual(
      many(1200, (at) => (at % 2 ? `a${at - 1} resolved` : `a${at} firing`)),
    );
    expect([...rig.records.keys()].sort()).toEqual(['head', 'pace', 'status']);
    expect(rig.stage.nextDeadline()).toBeNull();
  });

  it('repeats the very message that was under way in a crash', async () => {
    const { rig, server } = await rigged(webhook);
    server.script.push('hang');
    rig.give(notice([firing(1)]));
    await until('the first try', () => server.requests.length);
    rig.give(notice([cleared(1)]));
    rig.restart();
    await rig.run();
    expect(server.requests[1].raw).toBe(server.requests[0].raw);
    expect(changes(server.accepted)).toEqual(['a1 firing', 'a1 resolved']);
  });

  it('gets smaller pages where it asks for them', async () => {
    const { rig, server } = await rigged(webhook, { pageSize: 4 });
    rig.give(notice(many(6, (at) => firing(at))), notice([firing(6)]));
    await rig.run();
    expect(server.accepted.map(({ body }) => body.alerts.length)).toEqual([4, 3]);
    expect(changes(server.accepted)).toEqual(many(7, (at) => `a${at} firing`));
  });

  it('goes on from the middle of a notice that is sent alert by alert', async () => {
    const { rig, server } = await rigged(pagerduty);
    rig.give(notice(many(60, (at) => firing(at))));
    await rig.run(5 * SECOND);
    expect(server.accepted.length).toBeLessThan(60);
    rig.restart();
    await rig.run(MINUTE);
    expect(server.accepted.map(({ body }) => body.dedup_key)).toEqual(many(60, (at) => `a${at}`));
  });

  it('still learns of every alert, firing first, when flapping fills the backlog', async () => {
    const { rig, server } = await rigged(webhook, { maxBacklog: 1000 });
    server.outage = DOWN;
    for (let round = 0; round < 50; round++) {
      rig.give(notice(many(100, (at) => (round % 2 ? cleared(at) : firing(at)))));
      await rig.run(SECOND);
      expect(rig.status.pending).toBeLessThanOrEqual(10);
    }
    server.outage = undefined;
    await rig.run(2 * MINUTE);
    const got = changes(server.accepted);
    expect(got.slice(0, 100)).toEqual(many(100, (at) => `a${at} firing`));
    expect(got.slice(-100)).toEqual(many(100, (at) => `a${at} resolved`));
    expect(got.length + rig.counts.thinned).toBe(5000);
  });

  it('has the oldest put among the dead letters when distinct alerts overflow the backlog', async () => {
    const { rig, server } = await rigged(webhook, { maxBacklog: 1000 });
    rig.give(...many(30, (page) => notice(many(100, (at) => firing(page * 100 + at)))));
    await rig.run();
    expect(rig.deadLetters[0].error).toBe('the backlog passed maxBacklog, 1000 changes');
    expect(changes(server.accepted).length + rig.deadLetters.reduce((sum, { alerts }) => sum + alerts, 0)).toBe(3000);
  });

  it('ends up with the true state of every alert, whatever fails, restarts or is retried', async () => {
    const step = fc.oneof(
      { weight: 4, arbitrary: fc.uniqueArray(fc.nat(3), { minLength: 1 }) },
      fc.constantFrom('down', 'refuse', 'refuse', 'up', 'restart', 'wait', 'retry', 'retry newest', 'retry oldest'),
    );
    const property = fc.asyncProperty(fc.array(step, { minLength: 10, maxLength: 30 }), async (steps) => {
      const { rig, server } = await rigged(webhook);
      const truth = new Map<string, DispatchedAlert>();
      let count = 0;
      for (const action of [...steps, 'up', 'wait', 'wait', 'retry', 'wait']) {
        if (typeof action !== 'string') {
          const alerts = action.map((port) =>
            (truth.get(`a${port}`)?.status === 'firing' ? cleared : firing)(port, { count: ++count }),
          );
          for (const alert of alerts) truth.set(alert.id, alert);
          rig.give(notice(alerts));
        }
        if (action === 'down' || action === 'refuse') server.outage = action === 'down' ? DOWN : { status: 400 };
        if (action === 'up') server.outage = undefined;
        if (action === 'restart') rig.restart();
        if (action === 'retry') rig.input({ type: 'retry' });
        if (action === 'retry newest') rig.input({ type: 'retry', ids: [rig.deadLetters[0]?.id] });
        if (action === 'retry oldest') rig.input({ type: 'retry', ids: [rig.deadLetters.at(-1)?.id ?? ''] });
        await rig.run(action === 'wait' ? 40 * SECOND : 1);
      }
      const told: DispatchedAlert[] = server.accepted.flatMap(({ body }) => body.alerts);
      for (const alert of truth.values()) {
        const versions = told.filter(({ id }) => id === alert.id).map((version) => version.count);
        expect(versions.at(-1)).toBe(alert.count);
        expect(versions).toEqual(versions.toSorted((a, b) => a - b));
      }
      const bodies = new Map<string, string>();
      for (const { body, raw } of server.requests) {
        expect(raw).toBe(bodies.get(body.id) ?? raw);
        bodies.set(body.id, raw);
      }
      expect([...rig.records.keys()].filter((key) => /^(dead|letter|later|pending):/.test(key))).toEqual([]);
    });
    await fc.assert(property, { seed: 6, numRuns: 40 });
  });
});

describe('people', () => {
  it('get a few messages one by one after a blip', async () => {
    const { rig, server } = await rigged(slack);
    server.script.push(DOWN);
    rig.give(notice([firing(1)]), notice([cleared(1)]));
    await rig.run(MINUTE);
    expect(server.accepted.map(({ body }) => /MAJOR|RESOLVED/.exec(body.text)?.[0])).toEqual(['MAJOR', 'RESOLVED']);
  });

  it('get one digest of what is true now after an outage, which is stored in bounded room', async () => {
    const { rig, server } = await rigged(slack);
    server.outage = DOWN;
    for (let round = 0; round < 1000; round++) {
      const port = round % 50;
      rig.give(notice([Math.floor(round / 50) % 2 && port !== 7 ? cleared(port) : firing(port)]));
      await rig.run(SECOND);
      if (round === 500) rig.restart();
      expect(rig.records.size).toBeLessThan(70);
    }
    server.outage = undefined;
    await rig.run(MINUTE);
    expect(server.accepted).toHaveLength(1);
    expect(server.accepted[0].body.text).toMatch(
      /1 alert firing.*49 resolved.*MAJOR: Port 7 is down.*replaces 1,000 messages/s,
    );
  });

  it('wait seconds, not minutes, for an urgent alert while the rate of Teams holds messages back', async () => {
    const { rig, server } = await rigged(teams);
    for (let at = 0; at < 60; at++) {
      rig.give(notice([firing(at)]));
      await rig.run(SECOND);
    }
    rig.give(notice([firing('ring', { severity: 'critical' })]));
    await rig.run(15 * SECOND);
    expect(teams.text(server.accepted.at(-1)?.body)).toContain('CRITICAL: Port ring is down');
  });

  it('are told how many lesser alerts a full backlog left out', async () => {
    const { rig, server } = await rigged(slack, { maxBacklog: 1000 });
    rig.give(notice(many(2000, (at) => firing(at))), notice([firing('ring', { severity: 'critical' })]));
    await rig.run();
    expect(server.accepted[0].body.text).toMatch(/750 alerts firing.*Port ring.*leaves out 1,251 lesser alerts/s);
  });

  it('find the resolution in the thread of the digest that told of the alert', async () => {
    const { rig, server } = await rigged(slackBot);
    const group = (id: number) => ({ id: `g${id}`, labels: {}, firing: 1, closed: false });
    rig.give(...many(30, (at) => notice([firing(at)], { group: group(at) })));
    await rig.run(MINUTE);
    rig.give(notice([cleared(4)], { group: group(4) }));
    await rig.run(MINUTE);
    expect(server.accepted.map(({ body }) => body.thread_ts)).toEqual([undefined, '1.000100']);
  });
});

describe('retries', () => {
  it('start within a second, grow to a minute at most, and end after a day', async () => {
    const { rig, server } = await rigged(webhook);
    server.outage = DOWN;
    rig.give(notice([firing(1)]));
    await rig.run(20 * MINUTE);
    const gaps = server.requests.slice(1).map(({ at }, before) => at - server.requests[before].at);
    expect(gaps[0]).toBeLessThanOrEqual(SECOND);
    expect(gaps.slice(10).every((gap) => gap >= 45 * SECOND && gap <= MINUTE)).toBe(true);
    expect(new Set(gaps.slice(10)).size).toBeGreaterThan(1);
    rig.clock.now = START + DAY - 2 * MINUTE;
    await rig.run(MINUTE);
    expect(rig.deadLetters).toEqual([]);
    await rig.run(2 * MINUTE);
    expect(rig.deadLetters).toMatchObject([{ error: 'HTTP 503', attempts: server.requests.length }]);
  });

  it('are not put off by a clock that is set back', async () => {
    const { rig, server } = await rigged(slack);
    server.script.push(DOWN);
    rig.give(notice([firing(1)]));
    await rig.run();
    rig.clock.now -= HOUR;
    rig.restart();
    await rig.run(2 * SECOND);
    expect(server.accepted).toHaveLength(1);
  });

  it('start afresh after a restart, which may have brought the remedy, but still heed a Retry-After', async () => {
    const { rig, server } = await rigged(webhook);
    server.outage = DOWN;
    rig.give(notice([firing(1)]));
    await rig.run(10 * MINUTE);
    server.outage = undefined;
    server.script.push(webhook.throttled(20));
    rig.restart();
    await rig.run();
    rig.restart();
    await rig.run(MINUTE);
    expect(server.requests.slice(-2).map(({ at }) => at - START)).toEqual([10 * MINUTE, 10 * MINUTE + 20 * SECOND]);
  });

  it('wait while another process may own the channel', async () => {
    const { rig, server } = await rigged(webhook);
    rig.owns = false;
    rig.give(notice([firing(1)]));
    await rig.run(3 * SECOND);
    expect(server.requests).toEqual([]);
    rig.owns = true;
    await rig.run(2 * SECOND);
    expect(rig.counts).toEqual({ sent: 1 });
  });
});

describe('dead letters', () => {
  it('are sent again as they were, in order', async () => {
    const { rig, server } = await rigged(webhook);
    server.script.push(webhook.refusal, webhook.refusal);
    rig.give(notice([firing(1)]));
    rig.give(notice([cleared(1)]));
    await rig.run();
    rig.restart();
    rig.input({ type: 'retry' });
    await rig.run();
    expect(server.accepted.map(({ raw }) => raw)).toEqual(server.requests.slice(0, 2).map(({ raw }) => raw));
    expect(rig.status).toMatchObject({ state: 'ok', deadLetters: 0 });
  });

  it('never reopen an alert that has resolved since', async () => {
    const { rig, server } = await rigged(webhook);
    server.script.push(webhook.refusal);
    rig.give(notice([firing(1), firing(2)]));
    rig.give(notice([cleared(1)]));
    await rig.run();
    rig.input({ type: 'retry' });
    await rig.run();
    expect(changes(server.accepted)).toEqual(['a1 resolved', 'a1 resolved', 'a2 firing']);
  });

  it('never go back behind what was delivered between two of them', async () => {
    const { rig, server } = await rigged(webhook);
    for (const [alert, outage] of [
      [firing(1), webhook.refusal],
      [cleared(1), undefined],
      [firing(1), webhook.refusal],
    ] as const) {
      server.outage = outage;
      rig.give(notice([alert]));
      await rig.run();
    }
    server.outage = undefined;
    rig.input({ type: 'retry' });
    await rig.run();
    expect(changes(server.accepted)).toEqual(['a1 resolved', 'a1 resolved', 'a1 firing']);
  });

  it('are bounded, and can be discarded', async () => {
    const { rig, server } = await rigged(pagerduty, { rate: 'none' });
    server.outage = pagerduty.refusal;
    rig.give(notice(many(1003, (at) => firing(at))));
    await rig.run();
    expect(rig.counts).toEqual({ dead: 1003, evicted: 3 });
    expect(rig.logged).toHaveLength(1);
    rig.input({ type: 'discard', ids: [rig.deadLetters[0].id, 'unknown'] });
    expect(rig.deadLetters).toHaveLength(999);
    rig.input({ type: 'discard' });
    expect(rig.status.deadLetters).toBe(0);
  });

  it('go to the fallback, which also gets the resolution when the channel is back', async () => {
    const { rig, server } = await rigged(slack, { fallback: 'spare', retryFor: '5m' });
    server.outage = DOWN;
    rig.give(notice([firing(1)]));
    await rig.run(7 * MINUTE);
    server.outage = undefined;
    rig.restart();
    rig.give(notice([cleared(1), firing(2)]));
    await rig.run(MINUTE);
    expect(rig.passedTo('spare').map(({ alerts }) => alerts.map(change))).toEqual([['a1 firing'], ['a1 resolved']]);
  });
});

describe("Trapline's own alerts", () => {
  const story = (alerts: DispatchedAlert[]) => alerts.map(({ rule, status }) => `${rule} ${status}`);

  it('tell of a channel that fails for half a minute, once, and of its recovery', async () => {
    const { rig, server } = await rigged(webhook);
    server.outage = { status: 429, headers: { 'retry-after': '600' } };
    rig.give(notice([firing(1)]));
    await rig.run(29 * SECOND);
    expect(rig.ownAlerts).toEqual([]);
    await rig.run(2 * SECOND);
    expect(rig.ownAlerts).toMatchObject([{ summary: 'Channel it cannot deliver: HTTP 429' }]);
    rig.restart();
    server.outage = undefined;
    await rig.run(HOUR);
    expect(story(rig.ownAlerts)).toEqual(['trapline-channel-failing firing', 'trapline-channel-failing resolved']);
  });

  it('tell dispatch again, once, of a channel that still fails after a restart', async () => {
    const { rig, server } = await rigged(webhook);
    server.outage = { status: 503 };
    rig.give(notice([firing(1)]));
    await rig.run(60 * SECOND);
    rig.restart();
    await rig.run(HOUR);
    expect(rig.ownAlerts).toEqual([rig.ownAlerts[0], rig.ownAlerts[0]]);
    expect(rig.ownAlerts[0]).toMatchObject({ rule: 'trapline-channel-failing', status: 'firing' });
  });

  it('tell of a channel that works but falls behind', async () => {
    const { rig } = await rigged(pagerduty, { rate: '1/1m' });
    rig.give(notice(many(10, (at) => firing(at))));
    await rig.run(HOUR);
    expect(story(rig.ownAlerts)).toEqual(['trapline-channel-backlog firing', 'trapline-channel-backlog resolved']);
  });

  it('do not feed on themselves', async () => {
    const { rig, server } = await rigged(webhook);
    server.outage = webhook.refusal;
    rig.give(notice([cleared(1, { device: 'trapline', rule: 'trapline-channel-failing' })]));
    await rig.run(HOUR);
    expect(rig.ownAlerts).toEqual([]);
  });
});

describe('stopping', () => {
  it('lets the send under way finish, and starts no other', async () => {
    const { rig, server } = await rigged(webhook);
    let answer = (_: Answer) => {};
    server.script.push(
      new Promise((resolve) => {
        answer = resolve;
      }),
    );
    rig.give(notice([firing(1)]));
    rig.give(notice([firing(2)]));
    await until('the send', () => server.requests.length);
    const stopping = rig.stop();
    answer({ status: 200 });
    await stopping;
    expect(server.requests).toHaveLength(1);
    rig.restart();
    await rig.run();
    expect(changes(server.requests)).toEqual(['a1 firing', 'a2 firing']);
  });

  it('ends a send that hangs, and keeps its message', async () => {
    const { rig, server } = await rigged(webhook, { timeout: '10m', retryFor: '0' });
    server.script.push('hang');
    rig.give(notice([firing(1)]));
    await until('the send', () => server.requests.length);
    await rig.stop();
    expect(rig.status).toMatchObject({ pending: 1, deadLetters: 0 });
  });
});
