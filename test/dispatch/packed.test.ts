import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packAlert, unpackAlert } from '../../src/core/model/packed.ts';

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
});
