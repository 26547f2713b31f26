import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packAlert, packAlerts, unpackAlert, unpackAlerts } from '../../src/core/model/packed.ts';

test('an alert is the same after packing and JSON, whichever fields it has', () => {
  const text = fc.string({ unit: 'grapheme', maxLength: 4 });
  const labels = fc.dictionary(fc.constantFrom('ifIndex', 'site', ''), text, { noNullPrototype: true });
  const time = fc.integer({ min: 0, max: 2 ** 45 });
  const always = {
    id: text,
    rule: text,
    device: text,
    key: labels,
    status: fc.constantFrom('firing' as const, 'resolved' as const),
    severity: fc.constantFrom('critical' as const, 'info' as const),
    summary: text,
    count: fc.nat(),
    flapping: fc.boolean(),
    firstSeen: time,
    lastSeen: time,
    labels,
  };
  const sometimes = {
    address: text,
    runbook: text,
    trap: text,
    varbinds: labels,
    resolvedAt: time,
    resolution: fc.constantFrom('cleared' as const, 'manual' as const),
    suppressedBy: text,
    silencedBy: text,
    acknowledged: fc.record({ at: time, by: text }),
    covers: fc.array(fc.record({ rule: text, alerts: fc.nat(), devices: fc.nat(), examples: fc.array(text) })),
  };
  const alerts = fc.record({ ...always, ...sometimes }, { requiredKeys: Object.keys(always) });
  const property = fc.property(alerts, (alert) => {
    expect(unpackAlert(JSON.parse(JSON.stringify(packAlert(alert))))).toEqual(alert);
  });
  fc.assert(property, { seed: 162, numRuns: 300 });

  // Few alerts in many places, so that neighbours are the same, alike and different.
  const lists = fc.tuple(fc.array(alerts, { minLength: 1, maxLength: 3 }), fc.array(fc.tuple(fc.nat(), fc.nat(2))));
  const inLists = fc.property(lists, ([some, picks]) => {
    const list = picks.map(([at, count]) => ({ ...some[at % some.length], count }));
    expect(unpackAlerts(JSON.parse(JSON.stringify(packAlerts(list))))).toEqual(list);
    // As format 1 wrote them.
    expect(unpackAlerts(list.map(packAlert))).toEqual(list);
  });
  fc.assert(inLists, { seed: 163, numRuns: 100 });
});
