import { describe, expect, test } from 'vitest';
import { silenceSchema } from '../../src/dispatch/policy/silence-schema.ts';
import { silenceAt } from '../../src/dispatch/policy/silence-times.ts';
import { Rig, START, setUp } from './rig.ts';

const silence = { id: 'work', match: { device: ['sw1'] }, until: START + 600_000 };

test('a silence holds back new alerts and not resolutions, and what still fires at its end is sent', () => {
  const rig = new Rig({}, true).fire('link sw1 1').wait('1m').command({ type: 'silence', silence });
  expect(rig.view.silences.get('work')).toEqual({ ...silence, active: true });
  rig.fire(['link sw1 2', 'link sw1 3', 'link sw2']).wait('1m').clear(['link sw1 1', 'link sw1 2']).wait('1h');
  expect(rig.told()).toEqual([
    '2s chat: +link sw1 1',
    '62s chat: +link sw2',
    '122s chat: -link sw1 1',
    '602s chat: +link sw1 3',
  ]);
  expect(rig.view.silences.size).toBe(0);
  expect(rig.counts.silenced).toBe(3);
});

test('an alert that was sent is not repeated after a silence, unless it changed meanwhile', () => {
  const rig = new Rig({ config: 'routes: [{ remind: 5m }]' }).fire(['link sw1 1', 'link sw1 2']).wait('1m');
  rig.command({ type: 'silence', silence }).fire('link sw1 2', { severity: 'critical' }).told();
  rig.wait('6m').command({ type: 'unsilence', id: 'work' });
  expect(rig.wait('1m').told()).toEqual(['422s chat: +link sw1 2']);
});

test('a configured silence recurs, and only the configuration removes it', () => {
  const config = 'silences: [{ id: nightly, match: {}, days: mon-fri, hours: 11:00-11:30, timeZone: Europe/Paris }]';
  const rig = new Rig({ config }).fire('link').command({ type: 'unsilence', id: 'nightly' }).wait('1d').fire('ring');
  expect(rig.view.silences.get('nightly')).toMatchObject({ active: true, configured: true });
  expect(rig.wait('1m').reload({}).wait('1m').told()).toEqual(['1802s chat: +link', '86462s chat: +ring']);
});

describe('windows', () => {
  function windows(written: object, from: string, count: number) {
    const parsed = { id: 'x', ...silenceSchema.parse({ match: {}, ...written }) };
    const edges: string[] = [];
    for (let { next } = silenceAt(parsed, Date.parse(from)); edges.length < count && next < Infinity; ) {
      const state = silenceAt(parsed, next);
      edges.push(`${state.active ? 'on' : 'off'} ${new Date(next).toISOString().slice(5, 16)}`);
      next = state.next;
    }
    return edges;
  }
  const paris = { timeZone: 'Europe/Paris' };

  test.each([
    [
      'past midnight, from its day',
      { days: 'Saturday', hours: '22:00-2:00', ...paris },
      '2026-01-05',
      ['on 01-10T21:00', 'off 01-11T01:00', 'on 01-17T21:00'],
    ],
    [
      'over the spring change',
      { hours: '22:00-06:00', ...paris },
      '2026-03-28T12:00Z',
      ['on 03-28T21:00', 'off 03-29T04:00', 'on 03-29T20:00'],
    ],
    [
      'over the autumn change',
      { days: 'sun', ...paris },
      '2026-10-24',
      ['on 10-24T22:00', 'off 10-25T23:00', 'on 10-31T23:00'],
    ],
    [
      'from a time that spring skips',
      { days: 'sun', hours: '02:30-04:00', ...paris },
      '2026-03-28',
      ['on 03-29T01:30', 'off 03-29T02:00', 'on 04-05T00:30'],
    ],
    [
      'in a zone half an hour off',
      { days: 'fri-mon', hours: '00:00-01:00', timeZone: 'Asia/Kolkata' },
      '2026-01-06',
      ['on 01-08T18:30', 'off 01-08T19:30', 'on 01-09T18:30'],
    ],
    [
      'once, in local time',
      { from: '2026-07-01 22:00', until: '2026-07-02', ...paris },
      '2026-01-05',
      ['on 07-01T20:00', 'off 07-01T22:00'],
    ],
    [
      'once, with offsets',
      { from: '2026-07-01T22:00:00-03:30', until: '2026-07-02T06:00Z' },
      '2026-01-05',
      ['on 07-02T01:30', 'off 07-02T06:00'],
    ],
  ])('%s', (_, written, from, edges) => {
    expect(windows(written, from, 3)).toEqual(edges);
  });
});

test.each([
  ['until: 2026-03-01 22:00', 'add timeZone, or an offset'],
  ['until: 01/02/2026', 'expected a date and time such as'],
  ['until: 2026-02-30T10:00Z', 'expected a date and time such as'],
  ['from: 2026-03-02T00:00Z, until: 2026-03-01T00:00Z', 'not later than "from"'],
  ['hours: 22:00-02:00', 'needs a timeZone'],
  ['hours: 10pm-2am, timeZone: UTC', 'expected two times of day'],
  ['days: someday, timeZone: UTC', 'expected a day'],
])('a silence with %s is refused', (keys, message) => {
  expect(() => setUp({ config: `silences: [{ match: {}, ${keys} }]` })).toThrow(message);
});

test("in the configuration too, a device's address stands for the device", () => {
  const devices = 'address,name\n10.0.0.1,sw1\n10.0.0.2,sw2';
  const config = 'silences: [{ match: { device: 10.0.0.1 } }]\nroutes: [{ match: { device: 10.0.0.2 }, to: [] }, {}]';
  expect(new Rig({ devices, config }).fire(['link sw1', 'link sw2', 'link sw3']).wait('1m').told()).toEqual([
    '2s chat: +link sw3',
  ]);
});
