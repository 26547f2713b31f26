import { describe, expect, test } from 'vitest';
import { compileMatch, wildcard } from '../../src/dispatch/policy/match.ts';
import { matchSchema } from '../../src/dispatch/policy/match-schema.ts';
import { Rig, setUp } from './rig.ts';

const devices = 'address,name,site,Rack Unit,managed\n10.0.0.1,sw1,lab,07,TRUE\n10.0.0.2,sw2,paris,,';
const channels = ['chat', 'mail', 'hook'];

describe('routes', () => {
  const config = `
routes:
  - { match: { rule: ping }, to: [] }
  - { minSeverity: major, match: { site: lab }, to: [mail, chat], continue: true }
  - { to: [chat], groupWait: 5s }
  - { to: [hook] }`;

  test.each([
    ['link sw1', 'major', ['2s mail: +link sw1', '2s chat: +link sw1']],
    ['link sw1', 'minor', ['5s chat: +link sw1']],
    ['link sw2', 'critical', ['5s chat: +link sw2']],
    ['ping sw1', 'critical', []],
  ] as const)('%s at %s takes the first match, and a channel hears once', (name, severity, told) => {
    expect(new Rig({ config, devices, channels }).fire(name, { severity }).wait('1m').told()).toEqual(told);
  });

  test('a resolution goes where the firing went, though the severity has fallen', () => {
    const rig = new Rig({ config, devices, channels });
    rig.fire('link sw1').wait('10m').fire('link sw1', { severity: 'info' }).wait('10m').told();
    expect(rig.clear('link sw1').wait('10m').told()).toEqual(['1202s mail: -link sw1', '1205s chat: -link sw1']);
  });

  test('after a reload, a new channel hears of what is firing and the old one of its end, in its thread', () => {
    const rig = new Rig({ config: 'routes: [{ to: chat }]', channels }).fire('link').wait('10m');
    rig.reload({ config: 'routes: [{ to: mail, groupBy: device }]', channels }).wait('10m').clear('link').wait('1m');
    expect(rig.told()).toEqual(['2s chat: +link', '602s mail: +link', '1202s chat: -link', '1202s mail: -link']);
    expect(rig.notices[2].group.id).toBe(rig.notices[0].group.id);
  });

  test('a reload that adds a route elsewhere repeats nothing, and one that drops a channel leaves nothing of it', () => {
    const rig = new Rig({ channels }).fire('link').wait('1m').fire('ring');
    rig.told();
    rig.reload({ config: 'routes: [{ match: { rule: ping }, to: [] }, {}]', channels: ['chat'] });
    expect(rig.wait('1h').told()).toEqual(['62s chat: +ring']);
    expect([...rig.records].filter(([key, text]) => !key.startsWith('alert:') && /hook|mail/.test(text))).toEqual([]);
  });

  test("Trapline's alerts about a channel end with that channel", () => {
    const rig = new Rig({ channels });
    for (const channel of ['mail', 'chat'])
      rig.fire(`trapline-channel-failing trapline ${channel}`, { key: { channel } });
    rig
      .fire('link sw1', { key: { channel: 'mail' } })
      .wait('1m')
      .told();
    rig.reload({ channels: ['chat'] }).wait('1h');
    expect(rig.told()).toEqual([expect.stringMatching(/chat: -trapline-channel-failing trapline mail$/)]);
  });

  test('notice ids are the same for the same history, and differ after the state is wiped', () => {
    const ids = (rig: Rig) => rig.fire('link').wait('2s').notices[0].id;
    expect(ids(new Rig())).toBe(ids(new Rig()));
    expect(ids(new Rig().wait('1s'))).not.toBe(ids(new Rig()));
  });
});

describe('reminders and escalation', () => {
  const config = 'routes: [{ to: chat, escalate: [{ after: 10m, to: mail }, { after: 30m, to: hook }] }]';

  test('a reminder lists what is firing and unacknowledged, and stops with it', () => {
    const rig = new Rig({ config: 'routes: [{ remind: 1h }]' }).fire(['link sw1', 'link sw2', 'link sw3']).wait('1m');
    rig.acknowledge('link sw1').clear('link sw2').wait('1m').told();
    expect(rig.wait('2h').clear('link sw3').wait('5h').told()).toEqual([
      '3602s chat reminder: +link sw3',
      '7202s chat reminder: +link sw3',
      '7322s chat: -link sw3',
    ]);
  });

  test('each step adds its channels, across restarts, and all of them hear the end', () => {
    const rig = new Rig({ config, channels }, true).fire('link').wait('1h').clear('link').wait('1h');
    expect(rig.told()).toEqual([
      '2s chat: +link',
      '602s mail escalation: +link',
      '1802s hook escalation: +link',
      ...['chat', 'mail', 'hook'].map((channel) => `3602s ${channel}: -link`),
    ]);
  });

  test('an acknowledgement stops it, even at the last moment, and taking it back starts it afresh', () => {
    const rig = new Rig({ config, channels }).fire('link').wait('601s').acknowledge('link').wait('3599s');
    expect(rig.told()).toEqual(['2s chat: +link', '603s chat: +link']);
    expect(rig.notices[1].alerts[0].acknowledged).toMatchObject({ by: 'noc' });
    rig.command({ type: 'unacknowledge', alerts: [rig.alert('link').id] }).wait('11m');
    expect(rig.told()).toEqual(['4202s chat: +link', '4802s mail escalation: +link']);
  });

  test('an acknowledgement ends when the severity rises, and when the alert comes back', () => {
    const rig = new Rig().fire('link').acknowledge('link').fire('link', { severity: 'minor' });
    expect(rig.viewed('link')?.acknowledged).toBeDefined();
    expect(rig.fire('link', { severity: 'critical' }).viewed('link')?.acknowledged).toBeUndefined();
    expect(rig.acknowledge('link').clear('link').fire('link').viewed('link')?.acknowledged).toBeUndefined();
  });

  test('the timeline says what happened, and in which message', () => {
    const rig = new Rig().fire('link').wait('1m').acknowledge('link').clear('link').wait('1m');
    const timeline = rig.viewed('link')?.timeline ?? [];
    expect(timeline.map(({ event }) => event)).toEqual(['fired', 'sent', 'acknowledged', 'resolved', 'sent']);
    expect(timeline[1]).toEqual({ at: rig.notices[0].at, event: 'sent', channel: 'chat', message: rig.notices[0].id });
  });
});

describe('matches', () => {
  const alert = new Rig({ devices }).alert('link sw1 3', { varbinds: { ifAlias: 'Uplink to core' } });

  test.each([
    [{ site: 'LAB', managed: true }, true],
    [{ 'Rack Unit': '07' }, true],
    [{ rack_unit: 7 }, false],
    [{ device: ['core*', 'sw*'], port: 3 }, true],
    [{ site: 'lab', rule: 'ring' }, false],
    [{ role: '*' }, false],
    [{ role: '' }, true],
    [{ role: { not: 'access' } }, true],
    [{ site: { not: ['l*'] } }, false],
    [{ ifAlias: { matches: '(?i)^uplink' } }, true],
    [{ constructor: '*' }, false],
  ])('%j is %s', (match, holds) => {
    expect(compileMatch(matchSchema.parse(match))(alert)).toBe(holds);
  });

  test('the pieces of a pattern do not overlap', () => {
    expect(['aba', 'abba', 'ab-ba'].map(wildcard('ab*ba'))).toEqual([false, true, true]);
  });
});

describe('mistakes', () => {
  test.each([
    [
      'routes:\n  - to: [chat]\n  - to: [maill]',
      'trapline.yaml:3: routes[1].to[0]: no channel is named "maill"; did you mean "mail"?',
    ],
    ['routes: [{ match: { severity: magor } }]', 'not "magor"; did you mean "major"?'],
    ['routes: [{ match: { device: { matches: "(" } } }]', 'routes[0].match: device: not a regular expression'],
    ['routes: [{ escalate: { after: 5m, to: mail } }]', 'this adds no channel'],
    ['routes: [{ remind: 0s }]', 'expected 1s or more'],
    ['routes: [{ groupWait: 30 }]', 'expected a duration with a unit'],
  ])('%s is refused', (config, message) => {
    expect(() => setUp({ config, channels })).toThrow(message);
  });

  test('a route for a rule that does not exist is a warning', () => {
    const { policy } = setUp({ config: 'routes: [{ match: { rule: [link, "x-*", trapline-shedding, rnig] } }]' });
    expect(policy.warnings.map(({ message }) => message)).toEqual([
      'routes[0].match: no rule has the id "rnig"; did you mean "ring"?',
    ]);
  });
});
