import { describe, expect, test } from 'vitest';
import { many, Rig, setUp } from './rig.ts';

const ring =
  'inhibit: [{ id: ring-link, cause: { rule: ring }, effect: { rule: link }, equal: [device], within: 30s }]';
const devices = `address,name,parent,site
10.0.0.1 10.9.0.1,core,,a
10.0.0.2,edge,core,a
10.0.0.3,leaf,edge,b
10.0.0.4,lone,,`;

describe('inhibition', () => {
  test('a cause that comes within the wait takes back its effects, and says what it covers', () => {
    const rig = new Rig({ rules: ring, channels: ['chat', 'hook'] });
    rig.fire(['link sw1 1', 'link sw2 1']).wait('1s').fire('ring sw1').fire('link sw1 2').wait('1h');
    expect(rig.told()).toEqual([
      '2s chat: +link sw2 1',
      '2s hook: +link sw2 1',
      '3s chat: +ring sw1',
      '3s hook: +ring sw1',
    ]);
    expect(rig.notices[3].alerts[0].covers).toEqual([
      { rule: 'link', alerts: 2, devices: 1, examples: ['link sw1 1', 'link sw1 2'] },
    ]);
    expect(rig.counts).toEqual({ alerts_fired: 4, suppressed: 2 });
  });

  test('a graver effect that came while its cause was silenced is told when the silence ends', () => {
    const rig = new Rig({ rules: ring }).fire('ring sw1', { severity: 'minor' }).wait('5s');
    rig.command({ type: 'silence', silence: { id: 'sw1', match: { device: ['sw1'] }, until: rig.now + 60_000 } });
    expect(rig.fire('link sw1 1').wait('1h').told()).toHaveLength(2);
    expect(rig.notices[1].alerts[0].covers).toMatchObject([{ rule: 'link', severity: 'major' }]);
  });

  test('a grave effect is told anew once its cause has been told as mild', () => {
    const rig = new Rig({ rules: ring }).fire(['ring sw1', 'link sw1 1', 'link sw1 3']).wait('5s');
    rig.fire(['ring sw1', 'link sw1 1', 'link sw1 3'], { severity: 'minor' }).wait('10s').told();
    expect(rig.fire('link sw1 2').wait('1h').told()).toHaveLength(1);
  });

  test('an effect that returns is told where its cause was last told without it', () => {
    const rig = new Rig({ rules: ring }).fire('ring sw1', { severity: 'minor' }).fire('link sw1 1').wait('5s');
    rig.clear('link sw1 1').acknowledge('ring sw1').wait('10s').told();
    expect(rig.fire('link sw1 1').wait('1h').told()).toHaveLength(1);
  });

  test('what still fires when the cause clears is sent, across restarts; what clears with it is not', () => {
    const rig = new Rig({ rules: ring }, true).fire(['ring sw1', 'link sw1 1', 'link sw1 2', 'link sw1 3']).wait('10m');
    rig.clear('link sw1 1').clear('ring sw1').wait('1s').clear('link sw1 2').wait('1h');
    expect(rig.told()).toEqual(['2s chat: +ring sw1', '602s chat: -ring sw1', '602s chat: +link sw1 3']);
  });

  test('the resolution of an alert that was sent is not swallowed', () => {
    const rig = new Rig({ rules: ring }).fire('link sw1').wait('10s').fire('ring sw1').wait('50s');
    expect(rig.causeOf('link sw1')).toBe('ring sw1');
    expect(rig.clear('link sw1').wait('1m').told().at(-1)).toBe('62s chat: -link sw1');
  });

  test('effects that come after the message are told as the cause again, ever more rarely', () => {
    const rig = new Rig({ rules: ring, config: 'routes: [{ groupWait: 0s }]' }).fire('ring sw1');
    for (const port of many(48, (nth) => `link sw1 ${nth}`)) rig.fire(port);
    expect(rig.notices.map(({ alerts }) => alerts[0].covers?.[0].alerts)).toEqual([undefined, 1, 3, 7, 15, 31]);
  });

  test('"within" leaves alone what began long before or after', () => {
    const rig = new Rig({ rules: ring }).fire('link sw1 1').wait('1s').fire('link sw1 2').wait('30s').fire('ring sw1');
    rig.wait('30s').fire('link sw1 3').wait('1s').fire('link sw1 4');
    expect(many(4, (nth) => `link sw1 ${nth}`).filter((name) => rig.causeOf(name))).toEqual([
      'link sw1 2',
      'link sw1 3',
    ]);
  });

  test('another cause takes over, with no message', () => {
    const rig = new Rig({ rules: ring }).fire(['ring sw1 1', 'ring sw1 2', 'link sw1']).wait('1m').clear('ring sw1 1');
    expect(rig.causeOf('link sw1')).toBe('ring sw1 2');
    expect(rig.wait('1h').told().join()).not.toContain('link');
  });

  test.each(['as they came', 'in reverse'])('when 64 causes clear %s, an effect changes hands a few times', (order) => {
    const causes = many(64, (nth) => `ring sw1 ${nth}`);
    const rig = new Rig({ rules: ring }).fire([...causes, 'link sw1']);
    const holders = (order === 'in reverse' ? causes.reverse() : causes).map((one) =>
      rig.clear(one).causeOf('link sw1'),
    );
    expect(new Set(holders).size).toBeLessThanOrEqual(9);
  });

  test('whoever would have heard of an effect hears of its cause, and is escalated to', () => {
    const config = 'routes: [{ minSeverity: major, to: chat, escalate: { after: 5m, to: hook } }]';
    const rig = new Rig({ rules: ring, config, channels: ['chat', 'hook'] }, true);
    rig.fire(['ring sw1', 'ring sw2'], { severity: 'minor' }).fire('link sw1').wait('1h');
    expect(rig.told()).toEqual(['2s chat: +ring sw1', '302s hook escalation: +ring sw1']);
  });

  test('the top of a chain covers all of it, and a circle leaves one alert to be heard', () => {
    const rules = `inhibit:
  - { id: a, cause: { rule: ring }, effect: { rule: link }, equal: [device] }
  - { id: b, cause: { rule: link }, effect: { rule: peer }, equal: [device] }
  - { id: c, cause: { rule: peer }, effect: { rule: ring }, equal: [device] }`;
    const rig = new Rig({ rules }).fire(['ring', 'link', 'peer']).wait('1m');
    expect(rig.told()).toEqual(['2s chat: +ring']);
    expect(rig.notices[0].alerts[0].covers?.map(({ rule }) => rule)).toEqual(['link', 'peer']);
  });

  test('alerts that are both cause and effect are equals', () => {
    const rig = new Rig({ rules: 'inhibit: [{ id: worst, cause: { severity: critical }, equal: device }]' });
    rig.fire(['link sw1 1', 'link sw1 2'], { severity: 'critical' }).fire('link sw1 3');
    expect(rig.wait('2s').told()).toEqual(['2s chat: +link sw1 1, +link sw1 2']);
  });

  test('a label that both lack is not equal, and any address stands for its device', () => {
    const rules = `inhibit:
  - { id: a, cause: { rule: ring }, effect: { rule: link }, equal: [site] }
  - { id: b, cause: { rule: restart }, effect: { rule: peer }, equal: [{ cause: address, effect: port }] }`;
    const rig = new Rig({ rules, devices });
    rig.fire(['ring lone', 'link lone', 'restart core', 'peer lone 10.9.0.1', 'peer lone 10.0.0.2']);
    const causes = ['link lone', 'peer lone 10.9.0.1', 'peer lone 10.0.0.2'].map((name) => rig.causeOf(name));
    expect(causes).toEqual([undefined, 'restart core', undefined]);
  });

  test('a reload keeps a suppression, and one that switches it off sends what it held', () => {
    const rig = new Rig({ rules: ring }).fire(['ring sw1', 'link sw1']).wait('1m');
    rig.told();
    expect(rig.reload({ rules: ring, devices }).wait('1m').told()).toEqual([]);
    const off = 'inhibit: [{ id: ring-link, enabled: false }]';
    expect(
      rig
        .reload({ rules: [ring, off] })
        .wait('1m')
        .told(),
    ).toEqual(['122s chat: +link sw1']);
  });

  test('a later file changes only the keys that it gives, and an unmet "requires" none', () => {
    const rules = [
      ring,
      'inhibit: [{ id: ring-link, equal: [] }]',
      'requires: X\ninhibit: [{ id: ring-link, enabled: no }]',
    ];
    expect(new Rig({ rules }).fire(['ring sw1', 'link sw2']).causeOf('link sw2')).toBe('ring sw1');
  });
});

describe('parents', () => {
  const others = ['link core', 'link edge', 'link leaf', 'link lone'];

  test('a device that is down suppresses all below it, those that are down too', () => {
    const rig = new Rig({ devices }).fire('device-down edge').fire('ping core', { labels: { down: 'true' } });
    rig.wait('1h').fire(others);
    expect(['device-down edge', ...others].map((name) => rig.causeOf(name))).toEqual([
      'ping core',
      undefined,
      'ping core',
      'ping core',
      undefined,
    ]);
  });

  test('a critical alert on a parent explains only lesser ones from about the same time', () => {
    const rig = new Rig({ devices }).fire(['ring core', 'ring leaf'], { severity: 'critical' }).fire('link edge');
    rig.wait('3m').fire('link leaf');
    expect(['link edge', 'ring leaf', 'link leaf'].filter((name) => rig.causeOf(name))).toEqual(['link edge']);
  });

  test('a probe on another device can say which is down', () => {
    const rules = 'inhibit: [{ id: unreachable, cause: { rule: ping }, descendantsOf: port }]';
    const rig = new Rig({ devices, rules }).fire(['ping lone 10.0.0.2', ...others]);
    expect(others.filter((name) => rig.causeOf(name))).toEqual(['link leaf']);
  });
});

describe('aggregates', () => {
  const sites = `address,name,site\n${many(9, (nth) => `10.0.0.${nth},sw${nth},${nth < 9 ? 'a' : 'b'}`).join('\n')}`;
  const rules = `aggregates:
  - { id: site-down, match: { rule: link }, by: site, devices: 4, within: 1m, severity: critical, summary: "{{devices}} at {{site}}" }`;
  const on = (...numbers: number[]) => numbers.map((nth) => `link sw${nth}`);

  test('enough devices of one site become one alert, until fewer than half of that number are left', () => {
    const rig = new Rig({ rules, devices: sites }, true).fire([...on(1, 2, 3, 4, 5, 9), 'link sw1 2']).wait('1m');
    expect(rig.told()).toEqual(['2s chat: +5 at a', '2s chat: +link sw9']);
    expect(rig.notices[0].alerts[0]).toMatchObject({
      rule: 'site-down',
      severity: 'critical',
      count: 6,
      labels: { site: 'a' },
      covers: [{ rule: 'link', alerts: 6, devices: 5 }],
    });
    expect(
      rig
        .clear(on(2, 3, 4))
        .wait('1m')
        .told(),
    ).toEqual([]);
    expect(rig.clear(on(5)).wait('1m').told().sort()).toEqual([
      '122s chat: +link sw1, +link sw1 2',
      '122s chat: -5 at a',
    ]);
  });

  test('one whose members expire does too, which is no news for people', () => {
    const rig = new Rig({ rules, devices: sites }).fire(on(1, 2, 3, 4)).wait('10m');
    expect(
      rig
        .clear(on(1, 2, 3, 4), 'expired')
        .wait('1m')
        .told(),
    ).toEqual(['2s chat: +4 at a']);
  });

  test('too slow, cleared or silenced alerts do not count', () => {
    const rig = new Rig({ rules, devices: sites, config: 'silences: [{ match: { device: sw2 } }]' });
    rig
      .fire(on(1))
      .wait('61s')
      .fire(on(2, 3))
      .clear(on(3))
      .fire(on(4, 5, 6));
    expect(rig.view.alerts.size).toBe(6);
    expect(rig.fire(on(7)).viewed('6 at a')?.status).toBe('firing');
  });

  test('an alert that comes long after is not hidden under it', () => {
    const rig = new Rig({ rules, devices: sites })
      .fire(on(1, 2, 3, 4))
      .wait('50s')
      .fire(on(5))
      .wait('10m');
    expect(rig.fire(on(6)).wait('1m').told()).toEqual(['2s chat: +4 at a', '652s chat: +link sw6']);
  });

  test('with suppress: false its members are sent too', () => {
    const rig = new Rig({ rules: [rules, 'aggregates: [{ id: site-down, suppress: no }]'], devices: sites });
    expect(
      rig
        .fire(on(1, 2, 3, 4))
        .wait('1m')
        .told(),
    ).toEqual([`2s chat: +${on(1, 2, 3, 4).join(', +')}`, '2s chat: +4 at a']);
  });

  test('a reload that removes it resolves it, and sends its members', () => {
    const rig = new Rig({ rules, devices: sites })
      .fire(on(1, 2, 3, 4))
      .wait('1m')
      .reload({ devices: sites })
      .wait('1m');
    expect(rig.viewed('4 at a')?.resolution).toBe('rule-removed');
    expect(rig.told()).toHaveLength(3);
  });
});

test.each([
  ['inhibit: [{ id: a, cause: { rule: ring } }]', 'rules-0.yaml:1: inhibit[0]: give "equal"'],
  ['inhibit: [{ id: a, equal: device }]', 'missing: "cause"'],
  ['inhibit: [{ id: a, cause: { rule: rnig }, equal: device }]', 'no rule has the id "rnig"; did you mean "ring"?'],
  ['inhibit: [{ id: parent-dwn, enabled: false }]', 'did you mean "parent-down"?'],
  ['inhibit: [{ id: parent-down, within: 1m }, { id: parent-down, within: 2m }]', 'is given twice'],
  ['aggregates: [{ id: a, match: {}, within: 1m }]', 'missing: "alerts" or "devices"'],
  ['aggregates: [{ id: link, match: {}, within: 1m, alerts: 2 }]', 'a rule has the id "link" too'],
  ['aggregates: [{ id: a, match: {}, within: 1m, alerts: 2, summary: "{{site}}" }]', 'the summary has {{site}}'],
])('%s is refused', (rules, message) => {
  expect(() => setUp({ rules })).toThrow(message);
});
