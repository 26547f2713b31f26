import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { compileMatch } from '../../src/dispatch/policy/match.ts';
import { composeTrap } from '../../src/mib/compose/compose.ts';
import { loadMibs } from '../../src/mib/load.ts';
import { RuleEngine } from '../../src/rules/engine.ts';
import { compileRules } from '../../src/rules/rule-set.ts';
import { ruleSettings } from '../../src/rules/settings.ts';
import { mibs, Rig, START, unnamed } from './rig.ts';

const FAN = 'ciscoEnvMonFanStatusChangeNotif';
const FAN_OID = '1.3.6.1.4.1.9.9.13.3.0.8';
const STATE_OID = '1.3.6.1.4.1.9.9.13.1.4.1.3';
const fan = (index, state) => ({
  [`ciscoEnvMonFanStatusDescr.${index}`]: `Fan ${index}`,
  [`ciscoEnvMonFanState.${index}`]: state,
});
const bare = await loadMibs({ systemPaths: [], catalogue: false });

describe('a rule', () => {
  test("can use the catalogue's names and labels", () => {
    const rig = new Rig(
      `rules: [{ id: fan, trap: ${FAN}, where: { $2: Critical }, summary: "{{ciscoEnvMonFanState}} {{$2}}" }]`,
    );
    expect(rig.send(0, FAN, fan(1, 'critical')).firing).toMatchObject([{ rule: 'fan', summary: 'critical critical' }]);
  });

  test('by OIDs and positions gets the values that it got with no catalogue', () => {
    const rig = new Rig(`rules:
- id: fan
  trap: ${FAN_OID}
  where: { $2: { matches: "^3$" }, ${STATE_OID}: { ne: nonsense }, trap: ${FAN_OID} }
  key: [{ row: $2.* }, { state: $2 }]`);
    expect(rig.send(0, FAN, fan(7, 'critical')).firing).toMatchObject([
      { rule: 'fan', key: { row: `${STATE_OID}.7`, state: '3' } },
    ]);
  });
});

describe('a match written before the catalogue', () => {
  const alertOf = (yaml, options) => new Rig(yaml, options).send(0, FAN, fan(1, 'critical')).firing[0];
  const [automatic, packed] = [alertOf('', {}), alertOf('', { shipped: true })];
  const own = alertOf(`rules: [{ id: mine, trap: ${FAN_OID} }]`, {});

  test.for([
    [{ rule: [`auto:${FAN_OID}`] }, [true, true, false]],
    [{ rule: [`auto:${FAN}`] }, [true, true, false]],
    [{ rule: ['auto:1.3.6.1.4.1.9.*'] }, [true, true, false]],
    [{ rule: { not: [`auto:${FAN_OID}`] } }, [false, false, true]],
    [{ trap: [FAN_OID] }, [true, true, true]],
    [{ rule: ['auto:*'] }, [true, false, false]],
    [{ rule: [`auto:${FAN_OID}1`] }, [false, false, false]],
  ])("%j, on an automatic alert, a pack's and a user's", ([match, expected]) => {
    expect([automatic.rule, packed.rule]).toEqual([`auto:${FAN}`, 'cisco-fan-failed']);
    expect([automatic, packed, own].map(compileMatch(match))).toEqual(expected);
  });

  test('takes no alert of a standard trap', () => {
    const [alert] = new Rig('', { shipped: true }).send(0, 'coldStart').firing;
    expect(compileMatch({ rule: ['auto:1.*', 'auto:cold*'] })(alert)).toBe(false);
  });
});

describe.for([false, true])('an alert stored with no catalogue (shipped rules: %s)', (shipped) => {
  function stored(...traps) {
    const rig = new Rig();
    rig.engine = new RuleEngine(compileRules([], bare, z.object(ruleSettings).parse({})), rig.records, {
      deviceAt: unnamed,
    });
    const device = unnamed('192.0.2.1');
    for (const [name, values] of traps) {
      const arrival = { receivedAt: START, source: device.address, origin: device.address, device };
      rig.process(bare.resolve(composeTrap(mibs, name, values), arrival));
    }
    return rig.reload('', { shipped });
  }

  test('ends when its own fan is normal', () => {
    const rig = stored([FAN, fan(1, 'critical')], [FAN, fan(2, 'critical')]);
    const earlier = () => rig.firing.filter(({ rule }) => rule === `auto:${FAN_OID}`).map(({ key }) => key.instance);
    rig.send(1, FAN, fan(1, 'shutdown'));
    expect(earlier()).toEqual(['1', '2']);
    rig.send(2, FAN, fan(1, 'normal'));
    expect(earlier()).toEqual(['2']);
  });

  test('ends at its recovery trap and at no other', () => {
    const rig = stored(['PowerNet-MIB::upsOnBattery', {}]);
    expect(rig.send(1, 'PowerNet-MIB::returnFromLowBattery').firing[0].rule).toBe('auto:1.3.6.1.4.1.318.0.5');
    expect(rig.send(2, 'PowerNet-MIB::powerRestored').changes.at(-1).alert).toMatchObject({
      rule: 'auto:1.3.6.1.4.1.318.0.5',
      resolution: 'cleared',
    });
  });
});

describe('what comes whenever someone plugs in or walks past', () => {
  const alertOf = (trap) => new Rig('').send(0, trap).firing[0];

  test.each([
    'rldot1dStpPortStateNotForwarding',
    'hwMstpiPortStateDiscarding',
    'zyMstpTopologyChange',
    'lldpXMedTopologyChangeDetected',
    'hwPoePowerOff',
    'hmMACNotificationTrap',
    'hh3cCfgManEventlog',
    'panVPNIpsecKeyExpireTrap',
    'bsnDot11StationDeauthenticate',
    'bsnAPNoiseProfileFailed',
    'wlsxAPChannelChange',
  ])('%s is routine', (trap) => {
    expect(alertOf(trap)).toMatchObject({ routine: true, severity: 'info' });
  });

  test.each([
    ['hh3cPOEDisconnectNotification', 'a power module'],
    ['hwPoePowerOnFail', 'a port that gives no power'],
    ['wlsxNRogueAPDetected', 'a rogue on the wire'],
    ['wlsxMgmtUserAuthenticationFailed', "an administrator's login"],
    ['jnxMIMstMstiPortRootProtectStateChangeTrap', 'a guard'],
  ])('%s is not: it is %s', (trap) => {
    expect(alertOf(trap)).toMatchObject({ routine: undefined });
  });
});
