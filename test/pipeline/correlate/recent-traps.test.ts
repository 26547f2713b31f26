import fc from 'fast-check';
import { expect, test } from 'vitest';
import { composeTrap } from '../../../src/mib/compose/compose.ts';
import { Enricher } from '../../../src/network/poll/enricher.ts';
import { RecentTraps } from '../../../src/pipeline/correlate/recent-traps.ts';
import { RuleEngine } from '../../../src/rules/engine.ts';
import { encodeNotification } from '../../../src/snmp/encode.ts';
import { decodePdu } from '../../../src/snmp/pdu.ts';
import { configure } from '../../dispatch/incidents/network.ts';
import { valueSets } from '../../packs/samples.ts';
import { SEEDED, v1Trap, v2Trap } from '../../snmp/arbitraries.ts';

const { mibs, rules } = configure();
const deviceAt = (address) => ({ name: address, address, labels: {} });

function arrive(trap, host = 1, receivedAt = 1, more = {}) {
  const address = `192.0.2.${host}`;
  const bytes = Buffer.from(encodeNotification(trap, host), 'hex');
  const arrival = { receivedAt, source: address, origin: address, device: { ...deviceAt(address), ...more } };
  return [{ bytes, version: trap.version, start: 0, end: bytes.length }, arrival] as const;
}

const afresh = ({ bytes, version }, arrival) => mibs.resolve(decodePdu(bytes, version), arrival);
const seen = ({ answers: _, varbinds, ...event }) => ({
  ...event,
  varbinds: varbinds.map(({ oid, type, raw, text }) => [oid, type, raw, text]),
});

test('a repeat from another device, at another uptime, is read once and gives the event that it would have', () => {
  fc.assert(
    fc.property(fc.oneof(v1Trap, v2Trap), fc.nat(), (trap, uptime) => {
      const recent = RecentTraps.of({ mibs });
      const first = recent.eventOf(...arrive(trap));
      const repeat = arrive({ ...trap, uptime, agentAddress: '192.0.2.2' }, 2, 5);
      const event = recent.eventOf(...repeat);
      expect(event.varbinds).toBe(first.varbinds);
      expect(seen(event)).toEqual(seen(afresh(...repeat)));
    }),
    { ...SEEDED, numRuns: 100 },
  );
});

test.each([
  ['its trap OID', { trapOid: '1.3.6.1.4.1.32473.0.2' }, {}],
  ['its enterprise', { trapOid: '1.3.6.1.4.1.32473.1.0.1' }, {}],
  ['a value', { varbinds: [{ oid: '1.3.6.1.4.1.32473.1.0', type: 'OctetString', raw: '4869' }] }, {}],
  ['being an inform', { version: '2c', pdu: 'inform' }, {}],
  ["its device's encoding", {}, { encoding: 'koi8-r' }],
])('a trap that differs in %s is no repeat', (_, change, device) => {
  const varbinds = [{ oid: '1.3.6.1.4.1.32473.1.0', type: 'OctetString', raw: '46616e20e1' }];
  for (const version of ['1', '2c']) {
    const trap = { version, pdu: 'trap', uptime: 1, trapOid: '1.3.6.1.4.1.32473.0.1', varbinds };
    const recent = RecentTraps.of({ mibs });
    const first = seen(recent.eventOf(...arrive(trap)));
    const other = arrive({ ...trap, ...change }, 1, 1, device);
    expect(seen(recent.eventOf(...other))).toEqual(seen(afresh(...other)));
    expect(seen(afresh(...other))).not.toEqual(first);
  }
});

test("what a poll adds to one device's trap is not in another's", () => {
  const trap = composeTrap(mibs, 'linkDown', { ifIndex: '1' });
  const recent = RecentTraps.of({ mibs });
  const polled = recent.eventOf(...arrive(trap));
  new Enricher(polled.device, { interfaces: [{ ifIndex: 1, name: 'Gi1' }] }).enrich(polled);
  const names = ({ varbinds }) => varbinds.map(({ name }) => name);
  expect(names(polled)).toContain('ifName');
  expect(polled.answers).toBeUndefined();
  expect(names(recent.eventOf(...arrive(trap, 2)))).not.toContain('ifName');
});

test('past its size it keeps no more', () => {
  const recent = RecentTraps.of({ mibs });
  const large = (number) => ({
    ...composeTrap(mibs, 'coldStart', {}),
    varbinds: [{ oid: `1.3.6.1.4.1.32473.${number}`, type: 'OctetString', raw: '41'.repeat(50_000) }],
  });
  const kept = Array.from({ length: 60 }, (_, number) => recent.eventOf(...arrive(large(number))).answers);
  expect(kept.filter(Boolean)).toHaveLength(41);
});

test("the rules make the same of vendors' traps, whether each is read afresh or not", () => {
  const composed = (node) => {
    try {
      return valueSets(node)
        .slice(0, 4)
        .map((values) => composeTrap(mibs, node.oid, values));
    } catch {
      // Its MIB names an index that it does not define.
      return [];
    }
  };
  const traps = fc.sample(fc.constantFrom(...mibs.notifications()), { seed: 162, numRuns: 150 }).flatMap(composed);
  const changesBy = (read) => {
    const engine = new RuleEngine(rules, new Map(), { deviceAt });
    let now = Date.UTC(2026, 0, 5);
    for (const host of [1, 2, 1]) for (const trap of traps) engine.process(read(...arrive(trap, host, now++)));
    return engine.takeChanges();
  };
  const recent = RecentTraps.of({ mibs });
  const changes = changesBy(afresh);
  expect(changes.filter(({ alert }) => alert.rule.startsWith('auto:')).length).toBeGreaterThan(200);
  expect(changesBy((...trap) => recent.eventOf(...trap))).toEqual(changes);
});
