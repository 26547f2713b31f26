import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadConfig } from '../../src/config/config.ts';
import { readRuleFiles } from '../../src/config/rule-files.ts';
import { loadMibs } from '../../src/mib/load.ts';
import { RuleEngine } from '../../src/rules/engine.ts';
import { compileRules } from '../../src/rules/rule-set.ts';
import { device, eventOf, valueSets } from './samples.ts';

const files = readRuleFiles([]);
const mibs = await loadMibs({ systemPaths: [] });
const rules = compileRules(files, mibs, loadConfig(undefined), { strict: true });

/** Traps that end a fault in one state only. In the others they are left to their automatic reading. */
const SHARED_WITH_READING = /^alert\w+Information$/;

const trapsOf = (matchers = []) => matchers.flatMap((matcher) => matcher.trap ?? matcher);

/** A value that fits the condition of a clear. One that only excludes bits gets none set. */
function goodValue(condition) {
  const [first] = [condition].flat();
  return typeof first === 'string' ? first : '0x00';
}

function alertsOf(event) {
  const engine = new RuleEngine(rules, new Map(), { deviceAt: () => device });
  engine.process(event);
  // Past any rule's `for`.
  engine.advance(event.receivedAt + 120_000);
  return engine.takeChanges().flatMap(({ alert }) => (rules.ids.includes(alert.rule) ? alert : []));
}

describe.for(files.filter(({ pack }) => pack).map((file) => [basename(file.path), file]))('%s', ([, file]) => {
  const specs = [...file.rules, ...file.pack.additions];
  const isOwn = ({ oid, kind }) => kind === 'notification' && file.pack.under.some((start) => oid.startsWith(start));
  const isOnlyOwn = (name) => {
    const found = mibs.find(name, file.pack.under).filter(({ kind }) => kind === 'notification');
    return found.length > 0 && found.every(isOwn);
  };
  const names = new Set(specs.flatMap(({ raise, clear }) => [...trapsOf(raise), ...trapsOf(clear)]));
  const notifications = [...names].flatMap((name) => mibs.find(name, file.pack.under).filter(isOwn));
  const arriving = new Set(notifications.map(({ oid }) => mibs.notificationAt(oid)));
  const samples = [...arriving].flatMap((notification) =>
    [{}, ...valueSets(notification)].map((values) => ({
      notification,
      values,
      event: eventOf(mibs, notification, values),
    })),
  );
  const written = (event) => rules.classify(event).filter(({ rule }) => rules.ids.includes(rule));

  test('what is read from its text before it is loaded is true', () => {
    expect(file.pack.ids).toEqual(file.rules.map(({ id }) => id));
    const foreign = [...names].filter((name) => !/^\d|::/.test(name) && !isOnlyOwn(name));
    expect(foreign).toEqual([]);
    expect(file.pack.additions.filter(({ id }) => !rules.ids.includes(id))).toEqual([]);
  });

  test('a rule raises or clears on each of its traps, in every state, known or not, and with no varbinds', () => {
    const missed = samples.filter(({ event }) => written(event).length === 0).map(({ event }) => event.trap);
    expect(missed.filter((name) => !SHARED_WITH_READING.test(name))).toEqual([]);
  });

  test('every summary names the device and has no gap, whatever is missing', () => {
    const summaries = new Set(samples.flatMap(({ event }) => alertsOf(event).map(({ summary }) => summary)));
    const gap = / {2}| [,:)]|\(\)|[:,]$| (of|on|with|at|to|is|has)$/;
    expect([...summaries].filter((summary) => !summary.includes(device.name) || gap.test(summary))).toEqual([]);
    expect(summaries.size).toBeGreaterThanOrEqual(file.rules.length);
  });

  test('every alert that does not expire is cleared by some trap about the same thing', () => {
    const whole = samples.filter(
      ({ notification, values }) => Object.keys(values).length >= notification.objects.length,
    );
    const goodStates = specs.flatMap(({ clear = [] }) => clear).flatMap(({ where = {} }) => Object.entries(where));
    const recoveries = whole.flatMap(({ notification, values }) =>
      goodStates
        .filter(([name, good]) => name in values && !good.ne && (!good.not || good.present))
        .map(([name, good]) => eventOf(mibs, notification, { ...values, [name]: goodValue(good) })),
    );
    const classified = [...whole.map(({ event }) => event), ...recoveries].flatMap(written);
    const cleared = new Set(classified.filter(({ role }) => role === 'clear').map(({ alertId }) => alertId));
    const expiring = new Set(file.rules.filter(({ expire }) => expire).map(({ id }) => id));
    const stuck = classified.filter(({ rule, alertId }) => !expiring.has(rule) && !cleared.has(alertId));
    expect([...new Set(stuck.map(({ rule, key }) => `${rule} ${JSON.stringify(key)}`))]).toEqual([]);
  });
});
