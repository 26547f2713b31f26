import { describe, expect, test } from 'vitest';
import { loadMibs } from '../../src/mib/load.ts';
import { suggestRules } from '../../src/rules/automatic/suggest.ts';
import { readModule } from '../../src/rules/infer/read-module.ts';
import { compile, mibs, Rig } from './rig.ts';

const UNKNOWN = '1.3.6.1.4.1.32473.99';
const keys = (rig) => rig.firing.map(({ key }) => key);

describe('with no rule', () => {
  test('counters, times, event numbers and sentences make no new alert, while another unit does', () => {
    const rig = new Rig();
    for (const [at, unitId] of [1, 1, 1, 2].entries()) {
      rig.send(at, 'unitReport', { unitId, unitErrors: at, unitSince: at, unitEventId: at, unitText: `at ${at}` });
    }
    expect(keys(rig)).toEqual([{ unitId: '1' }, { unitId: '2' }]);
    expect(rig.until(4000).story.slice(2)).toEqual(['3602 expired', '3603 expired']);
  });

  test('the row of a log table is no thing', () => {
    const rig = new Rig().send(0, 'unitLogged', { 'acmeLogPort.1': 5 }).send(0, 'unitLogged', { 'acmeLogPort.2': 5 });
    expect(keys(rig)).toEqual([{ acmeLogPort: '5' }]);
  });

  test('an unknown trap goes by the instance of its varbinds', () => {
    const row = (instance, raw) =>
      [2, 3].map((column) => ({ oid: `${UNKNOWN}.1.${column}.${instance}`, type: 'Integer', raw }));
    const rig = new Rig().send(0, `${UNKNOWN}.0.1`, row('4.1', 1)).send(0, `${UNKNOWN}.0.1`, row('4.1', 2));
    rig
      .send(0, `${UNKNOWN}.0.1`, row('5.1', 1))
      .send(0, `${UNKNOWN}.0.2`, [{ oid: `${UNKNOWN}.2.0`, type: 'Counter32', raw: 1 }]);
    expect(keys(rig)).toEqual([{ instance: '4.1' }, { instance: '5.1' }, {}]);
    expect(rig.firing[2]).toMatchObject({
      rule: `auto:${UNKNOWN}.0.2`,
      summary: `Trap ${UNKNOWN}.0.2 on 192.0.2.1: ${UNKNOWN}.2.0=1`,
    });
  });

  test('varbinds of different tables that happen to end alike are no row', () => {
    const varbinds = (row) =>
      ['1.1', `2.1.3.${row}.1`].map((end) => ({ oid: `${UNKNOWN}.${end}`, type: 'Integer', raw: 1 }));
    expect(new Rig().send(0, `${UNKNOWN}.0.1`, varbinds(7)).send(0, `${UNKNOWN}.0.1`, varbinds(8)).firing).toHaveLength(
      2,
    );
  });

  test('annotations give the summary and the severity', () => {
    expect(new Rig().send(0, 'unitHot', { unitText: '91 C', unitId: 4 }).firing).toMatchObject([
      { severity: 'critical', summary: 'Unit 4 is hot: 91 C' },
    ]);
  });

  test('a stated severity counts and only rises, until it is "cleared"', () => {
    const rig = new Rig();
    for (const unitSeverity of ['minor', 'critical', 'minor', 'cleared'])
      rig.send(0, 'unitState', { unitId: 1, unitSeverity });
    expect(rig.changes.map(({ alert }) => alert.resolution ?? alert.severity)).toEqual([
      'minor',
      'critical',
      'cleared',
    ]);
  });

  test('a secret is in no part of the alert', () => {
    const rig = new Rig().send(0, 'unitReport', { unitPassword: 'hunter2', 'snmpTrapCommunity.0': 'hunter2' });
    expect(rig.firing).toHaveLength(1);
    expect(JSON.stringify(rig.firing)).not.toContain('hunter2');
  });

  test('a recovery clears its own row, also after a restart', () => {
    const rig = new Rig()
      .send(0, 'fanFail', { 'fanSpeed.1.1': 0 })
      .send(0, 'fanFail', { 'fanSpeed.2.1': 0 })
      .reload('');
    expect(keys(rig.send(5000, 'fanOk', { 'fanSpeed.1.1': 900 }))).toEqual([{ fanIndex: '2', fanSide: 'front' }]);
  });

  test('a recovery stands alone where a rule has its problem, or pairs are off', () => {
    for (const rig of [
      new Rig('rules: [{ id: r, raise: fanFail }]'),
      new Rig('', { settings: { automatic: { pairs: false } } }),
    ]) {
      expect(rig.send(0, 'fanOk').firing).toMatchObject([{ rule: 'auto:fanOk', severity: 'info' }]);
    }
  });
});

describe('pairs', () => {
  const pairsOf = (names, objects = []) => {
    const nodes = names.map((name, at) => ({
      oid: `${at}`,
      name,
      module: 'M',
      kind: 'notification',
      objects: objects[at],
    }));
    return [...readModule(nodes, () => '')].flatMap(([{ name }, { endedBy = [] }]) =>
      endedBy.map((at) => [name, names[at]]),
    );
  };

  test.each([
    'linkDown linkUp',
    'xFanFail xFanOK',
    'xAlarmRaised xAlarmCleared',
    'pethMainPowerUsageOnNotification pethMainPowerUsageOffNotification',
    'xFanOff xFanOn',
    'xPowerOff xPowerOn',
    'xContactLost xContactRestored',
    'xOverloadTrap xOverloadClearedTrap',
    'xServerNotReachable xServerReachable',
    'xOnuOffLine xOnuOnLine',
    'xBypassOn xBypassOff',
  ])('%s', (text) => {
    const names = text.split(' ');
    expect(pairsOf(names)).toEqual([names]);
    expect(pairsOf(names.toReversed())).toEqual([names]);
  });

  test.each([
    'xLoginFailed xLoginOk',
    'xBackupFailed xBackupSuccess',
    'rebootAbnormal rebootNormal',
    'xSpeedDown xSpeedUp',
    'xBatteryOff xBatteryOn',
    'xOverPowerOff xOverPowerOn',
    'xUserDisconnected xUserConnected',
    'xCounters xCountersCleared',
    'xFailed xRecoveryFailed',
    'xControllerWarning xControllerNormal',
    'xTempHigh xTempLow',
    'xFanDown xPortUp',
  ])('not %s', (text) => {
    expect(pairsOf(text.split(' '))).toEqual([]);
  });

  test('not where the recovery does not say which one', () => {
    expect(pairsOf(['xFanFail', 'xFanOk'], [[{ name: 'fanSpeed', node: mibs.find('fanSpeed')[0] }], []])).toEqual([]);
  });
});

describe('suggestions', () => {
  const suggest = (module) => suggestRules(mibs, module, { expire: 3_600_000, expirePaired: 86_400_000 }, () => false);

  test('do what automatic alerts do', () => {
    const play = (rig) => {
      rig.send(0, 'fanFail', { 'fanSpeed.1.2': 0 }).send(1, 'fanOk', { 'fanSpeed.1.2': 9 });
      rig
        .send(2, 'unitHot', { unitText: 'x', unitId: 4 })
        .send(3, 'unitState', { unitId: 1, unitSeverity: 'critical' });
      return rig
        .until(9000)
        .changes.map(({ at, alert: { key, status, severity, summary } }) => ({ at, key, status, severity, summary }));
    };
    const suggested = new Rig(suggest('acme-mib'));
    expect(play(suggested)).toEqual(play(new Rig()));
    expect(suggested.changes[0].alert.rule).toBe('fan-fail');
  });

  test('are valid for every shipped module, and for some of the catalogue', async () => {
    const extracts = (await loadMibs({ systemPaths: [], catalogue: false }))
      .notifications()
      .map(({ module }) => module);
    const modules = [...new Set(extracts), 'CISCO-ENVMON-MIB', 'JUNIPER-MIB'];
    expect(modules.length).toBeGreaterThan(20);
    for (const module of modules) expect(compile(suggest(module)).ids).not.toEqual([]);
  });
});
