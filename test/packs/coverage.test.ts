import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadConfig } from '../../src/config/config.ts';
import { readRuleFiles } from '../../src/config/rule-files.ts';
import { loadMibs } from '../../src/mib/load.ts';
import { RuleEngine } from '../../src/rules/engine.ts';
import { compileRules } from '../../src/rules/rule-set.ts';
import { hasShared, SHARED } from '../support/scratch.ts';
import { device, eventOf, valueSets } from './samples.ts';

const files = readRuleFiles([]);
const specs = files.flatMap((file) => file.rules);
const catalogue = (await loadMibs({ systemPaths: [], catalogue: false })).notifications();

/** Key parts that only some of a rule's traps carry. */
const OPTIONAL_PARTS = new Set(['stp-new-root vStpNumber', 'stack-unit-excluded alaStackMgrSlotNINumber']);

test('every alert has a severity, a summary and a way to end', () => {
  const incomplete = specs.filter(
    ({ severity, summary, clear, expire }) => !(severity && summary && (clear || expire)),
  );
  expect(incomplete.map(({ id }) => id)).toEqual([]);
});

describe.for([
  { title: 'the shipped MIBs', paths: [] },
  { title: "the vendors' own MIBs (skips without the shared MIBs)", paths: [join(SHARED, 'mibs/devices')] },
])('with $title', async ({ paths }) => {
  const absent = paths.length > 0 && !hasShared;
  const check = test.skipIf(absent);
  const mibs = await loadMibs({ paths: absent ? [] : paths, systemPaths: [] });
  const rules = compileRules(files, mibs, loadConfig(undefined), { strict: true });

  const samples = catalogue.flatMap(({ oid }) => {
    const notification = mibs.notificationAt(oid);
    if (!notification) throw new Error(`${oid} is gone`);
    return valueSets(notification).map((values) => ({
      notification,
      values,
      event: eventOf(mibs, notification, values),
    }));
  });
  const written = (event) => rules.classify(event).filter(({ rule }) => rules.ids.includes(rule));

  check('a rule raises or clears on every notification, in every state, known or not', () => {
    const missed = samples.filter(({ event }) => written(event).length === 0);
    expect(missed.map(({ notification, values }) => [notification.name, values])).toEqual([]);
    expect(samples.length).toBeGreaterThan(catalogue.length);
  });

  check('so it does where the device sends no varbinds', () => {
    const missed = catalogue.filter((notification) => written(eventOf(mibs, notification, {})).length === 0);
    expect(missed.map(({ name }) => name)).toEqual([]);
  });

  check('every key is whole, and every summary names the device and has no gap', () => {
    const faults = new Set<string>();
    for (const { event } of samples) {
      const engine = new RuleEngine(rules, new Map(), { deviceAt: () => device });
      engine.process(event);
      for (const { alert } of engine.takeChanges()) {
        if (!alert.summary.includes(device.name) || / {2}| [,:)]|\(\)|:$/.test(alert.summary))
          faults.add(alert.summary);
        for (const [part, value] of Object.entries(alert.key)) {
          if (value === '' && !OPTIONAL_PARTS.has(`${alert.rule} ${part}`)) faults.add(`${alert.rule} ${part}`);
        }
      }
    }
    expect([...faults]).toEqual([]);
  });

  check('every alert of a rule with a clear is cleared by some trap about the same thing', () => {
    const classified = samples.flatMap(({ event }) => written(event));
    const cleared = new Set(classified.filter(({ role }) => role === 'clear').map(({ alertId }) => alertId));
    const clearable = new Set(specs.filter(({ clear, expire }) => clear && !expire).map(({ id }) => id));
    const stuck = classified.filter(({ rule, alertId }) => clearable.has(rule) && !cleared.has(alertId));
    expect([...new Set(stuck.map(({ rule }) => rule))]).toEqual([]);
  });
});
