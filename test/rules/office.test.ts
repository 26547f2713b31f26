import { describe, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE, SECOND } from '../../src/core/duration.ts';
import { configure, Network } from '../dispatch/incidents/network.ts';

const loaded = configure();
const UPLINK = 1049;
const FIFTH_DAY = 4 * DAY;
const UPLINK_FAILS = FIFTH_DAY + 17 * HOUR + 2 * MINUTE;
const CARD_FAILS = FIFTH_DAY + 14 * HOUR;

function random(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
}

const addressOf = (number) => `10.1.${number >> 8}.${number & 255}`;

/** Five days of traps, as [time, switch, ifIndex, is up]. */
function week({
  switches,
  ports = 48,
  used = () => 0.6,
  spread = 2 * HOUR,
  meetings = 0,
  overnight = 0,
  from = 0,
  restart,
}) {
  const next = random(162);
  const traps = [];
  for (let device = 1; device <= switches; device++) {
    if (restart) traps.push([2 * DAY + 3 * HOUR, device, 0], [2 * DAY + 3 * HOUR + 20 * SECOND, device, UPLINK, true]);
    for (let port = 1001; port <= 1000 + ports; port++) {
      const share = used(next());
      for (let day = 0, up = false; day <= FIFTH_DAY; day += DAY) {
        const add = (time, state) => traps.push([Math.round(day + time), device, port, state]);
        if (!up && next() >= share) continue;
        if (!up) add(8 * HOUR + next() * spread, true);
        const meeting = 11 * HOUR + next() * 2 * HOUR;
        if (next() < meetings) {
          add(meeting, false);
          add(meeting + next() * 50 * MINUTE + SECOND, true);
        }
        up = next() < overnight;
        if (!up) add(16.5 * HOUR + next() * spread, false);
      }
    }
  }
  return traps.filter(([at]) => at >= from);
}

function withFaults(traps) {
  const ports = new Map(
    traps.filter(([at, device]) => at < CARD_FAILS && device === 2).map(([, , port, up]) => [port, up]),
  );
  const card = [...ports].filter(([port, up]) => up && port !== UPLINK && port > 0);
  return [
    ...traps.filter(([at, device]) => device !== 2 || at < CARD_FAILS),
    ...card.map(([port], place) => [CARD_FAILS + place * 50, 2, port, false]),
    [UPLINK_FAILS, 1, UPLINK, false],
  ];
}

function fifthDay(traps, config = loaded) {
  const network = new Network(config);
  const start = network.simulation.now;
  for (const [at, device, ifIndex, up] of traps.sort((a, b) => a[0] - b[0])) {
    network.simulation.advanceTo(start + at);
    if (ifIndex === 0) network.trap(addressOf(device), 'coldStart');
    else network.link(addressOf(device), ifIndex, `Gi1/0/${ifIndex - 1000}`, up ? 'up' : 'down');
  }
  network.simulation.advanceTo(start + 5 * DAY);
  const messages = network.messages.map(({ text, notice }) => ({
    at: notice.at - start,
    headline: text.trim().split('\n')[0],
  }));
  return messages.filter(({ at }) => at >= FIFTH_DAY);
}

describe('the fifth day of an office, with no polling and no inventory', () => {
  test.each([
    ['4,800 ports, each used on three days of five', { switches: 100 }],
    ['some desks used daily and some hardly ever', { switches: 50, used: (chance) => chance ** 2 + 0.1 }],
    ['laptops that go to meetings or stay overnight', { switches: 25, meetings: 0.5, overnight: 0.1 }],
    ['everyone leaves within a quarter of an hour', { switches: 25, spread: 15 * MINUTE }],
    ['Trapline is started at noon', { switches: 25, from: 12 * HOUR, used: () => 0.9 }],
    ['every switch restarts one night', { switches: 25, restart: true }],
    ['small switches', { switches: 100, ports: 12, used: () => 0.7 }],
  ])('%s', { timeout: 120_000 }, (_, shape) => {
    const messages = fifthDay(withFaults(week(shape)));
    if (process.env.SHOW) console.log(_, messages.length, messages.slice(0, 12));
    const soonAfter = (time) =>
      messages.filter(({ at }) => at >= time && at <= time + 15 * SECOND).map(({ headline }) => headline);
    expect(messages.length).toBeLessThanOrEqual(10);
    expect(soonAfter(UPLINK_FAILS)).toContainEqual(expect.stringContaining('Gi1/0/49 on 10.1.0.1 is down'));
    expect(soonAfter(CARD_FAILS)).toContainEqual(expect.stringContaining('10.1.0.2'));
  });

  test('with "routine: false", every desk is told of', () => {
    expect(fifthDay(week({ switches: 1 }), configure({}, 'routine: false')).length).toBeGreaterThan(20);
  });
});
