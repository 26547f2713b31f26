import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { readRuleFiles } from '../../src/config/rule-files.ts';
import { loadMibs } from '../../src/mib/load.ts';
import { listRules } from '../../src/rules/listing.ts';
import { compileRules } from '../../src/rules/rule-set.ts';
import { ruleSettings } from '../../src/rules/settings.ts';
import { event, mibs, Rig } from '../rules/rig.ts';

const FAN = 'ciscoEnvMonFanStatusChangeNotif';
const BGP = 'aristaBgp4V2BackwardTransitionNotification';
const failed = { 'ciscoEnvMonFanState.2': 'critical' };
const peer = { 'aristaBgp4V2PeerState.1.1.4.10.0.0.2': 'idle' };
const rig = (rules = '', settings = {}) => new Rig(`rules: [${rules}]`, { shipped: true, settings });
const told = ({ firing }) => firing.map(({ rule, severity }) => `${rule} ${severity}`);

test('a pack is not read until its vendor is heard from', () => {
  const read = new Set();
  const watch = (file) =>
    new Proxy(file, {
      get(target, name) {
        if (name === 'rules' && target.pack) read.add(target.pack.ids[0].split('-')[0]);
        return target[name];
      },
    });
  const rules = compileRules(readRuleFiles([]).map(watch), mibs, z.object(ruleSettings).parse({}));
  rules.match(event(0, 'linkDown', { ifIndex: 1 }));
  expect(rules.has('apc-on-battery')).toBe(true);
  expect([...read]).toEqual([]);
  rules.match(event(0, FAN, failed));
  expect([...read]).toEqual(['cisco']);
});

test('the list has the rules of every pack, and the traps that packs add to other rules', () => {
  const listed = listRules(rig().rules);
  expect(listed.find(({ id }) => id === 'apc-on-battery')).toMatchObject({
    origin: 'shipped',
    raise: ['upsOnBattery'],
  });
  expect(listed.find(({ id }) => id === 'bgp-peer-down').raise).toContain(BGP);
  expect(new Set(listed.map(({ id }) => id)).size).toBe(listed.length);
});

test('after a restart, a standard trap ends the alert of a pack whose vendor has not been heard from since', () => {
  const running = rig().send(0, 'cErrDisableInterfaceEventRev1', { 'cErrDisableIfStatusCause.3.0': 'bpduGuard' });
  running.reload('', { shipped: true }).send(5, 'linkUp', { ifIndex: 3 });
  expect(running.story).toEqual(['0 firing', '5 cleared']);
});

test('a state that a pack leaves out becomes an automatic alert', () => {
  const values = { alertFQDD: 'Fan.1', alertCurrentStatus: 'critical' };
  const { firing } = rig().send(0, 'IDRAC-MIB-SMIv2::alertFanInformation', values);
  expect(firing.map(({ rule }) => rule)).toEqual(['auto:alertFanInformation']);
});

describe("a user's rules", () => {
  test.each([
    ['', ['cisco-fan-failed critical']],
    ['{ id: cisco-fan-failed, severity: minor }', ['cisco-fan-failed minor']],
    ['{ id: cisco-fan-failed, enabled: false }', []],
    ['{ id: cisco-fan-failed, where: { device.labels.site: oslo } }', []],
    [`{ id: cisco-fan-failed, trap: ${FAN}, severity: info }`, ['cisco-fan-failed info']],
    [`{ id: mine, trap: ${FAN}, severity: minor }`, ['mine minor']],
    ['{ id: mine, trap: 1.3.6.1.4.1.9.*, severity: minor, fallback: true }', ['mine minor']],
    ['{ id: mine, trap: "*", drop: true }', []],
  ])('outrank a pack: %s', (rules, alerts) => {
    expect(told(rig(rules).send(0, FAN, failed))).toEqual(alerts);
  });

  test.each([
    ['{ id: bgp-peer-down, severity: critical }', ['bgp-peer-down critical']],
    ['{ id: bgp-peer-down, enabled: false }', []],
    ['{ id: bgp-peer-down, where: { device.labels.site: oslo } }', []],
  ])('apply to the traps that a pack adds to a rule: %s', (rules, alerts) => {
    expect(told(rig(rules).send(0, BGP, peer))).toEqual(alerts);
  });

  test('that read the varbinds of the standard trap leave the added ones to automatic alerts', () => {
    const { firing } = rig('{ id: bgp-peer-down, where: { bgpPeerState: idle } }').send(0, BGP, peer);
    expect(firing.map(({ rule }) => rule)).toEqual([`auto:${BGP}`]);
  });

  test("get the nearest spelling of a pack's id", () => {
    expect(() => rig('{ id: cisco-fan-faild, severity: minor }')).toThrow(/cisco-fan-failed/);
  });
});

test.each([{ vendorPacks: false }, { shippedRules: false }])(
  'with %o, their traps are automatic alerts',
  (settings) => {
    const { firing } = rig('', settings).send(0, FAN, failed).send(0, BGP, peer);
    expect(firing.map(({ rule }) => rule)).toEqual([`auto:${FAN}`, `auto:${BGP}`]);
  },
);

test('with no catalogue, a pack loads and takes none of the traps that it cannot name', async () => {
  const bare = await loadMibs({ systemPaths: [], catalogue: false });
  const rules = compileRules(readRuleFiles([]), bare, z.object(ruleSettings).parse({}));
  const trap = { ...event(0, FAN), notification: null, trap: null };
  expect(rules.match(trap).map(({ rule }) => rule.id)).toEqual([`auto:${trap.trapOid}`]);
});
