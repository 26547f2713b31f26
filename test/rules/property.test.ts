import fc from 'fast-check';
import { expect, test } from 'vitest';
import { alertId } from '../../src/core/model/alert.ts';
import { applyWrites } from '../../src/core/records.ts';
import { RuleEngine } from '../../src/rules/engine.ts';
import { Reference } from './reference-model.ts';
import { compile, event, START, unnamed } from './rig.ts';

const DEVICES = ['192.0.2.1', '192.0.2.2'];
const KEYS = [1, 2];
const ticks = fc.integer({ min: 1, max: 14 });

const ruleOptions = fc.record(
  {
    for: ticks,
    expire: ticks,
    absent: ticks,
    threshold: fc.record({ count: fc.integer({ min: 1, max: 3 }), within: ticks }),
    flap: fc.record({ changes: fc.integer({ min: 2, max: 4 }), within: ticks }),
    after: fc.record({ within: ticks }),
  },
  { requiredKeys: [] },
);

// Most steps are about one key, so that windows fill.
const step = fc.record({
  wait: fc.constantFrom(0, 0, 0, 1, 1, 1, 2, 3, 9),
  kind: fc.constantFrom('bad', 'bad', 'bad', 'bad', 'bad', 'good', 'good', 'good', 'omen', 'omen', 'dismiss'),
  device: fc.constantFrom(0, 0, 0, 0, 1).map((at) => DEVICES[at]),
  unitId: fc.constantFrom(1, 1, 1, 2),
  unitPower: fc.constantFrom('on', 'on', 'on', 'off'),
  next: fc.constantFrom('same batch', 'same batch', 'new batch', 'restart'),
});

function ruleText(options, at) {
  const seconds = (name, value) => (/^(for|expire|absent|within)$/.test(name) ? `${value}s` : value);
  const severity = [{ where: { unitPower: 'off' }, is: 'major' }, 'minor'];
  const after = options.after && { trap: 'omen', ...options.after };
  const rule = { id: `r${at}`, raise: 'bad', clear: 'good', key: ['unitId'], severity, ...options, after };
  return JSON.stringify(rule, seconds);
}

function byEngine(rules, steps, end, cut) {
  const records = new Map();
  const changes = [];
  const counts = new Map();
  const start = () => new RuleEngine(rules, new Map([...records].reverse()), { deviceAt: unnamed });
  let engine = start();
  const commit = () => {
    for (const change of engine.takeChanges()) {
      changes.push(change);
      if (change.alert.status === 'firing') counts.set(change.alert.id, change.alert.count);
      else counts.delete(change.alert.id);
    }
    for (const [id, count] of engine.takeCounts()) counts.set(id, count);
    applyWrites(records, engine.takeWrites());
  };
  for (const { at, kind, device, unitId, unitPower, next } of steps) {
    if (kind === 'dismiss') engine.resolve(alertId('r0', device, { unitId: `${unitId}` }), START + at * 1000);
    else engine.process(event(at, kind, { unitId, unitPower }, unnamed(device)));
    if (cut && next !== 'same batch') commit();
    if (cut && next === 'restart') engine = start();
  }
  // As the pipeline does: sleep until the next deadline.
  const limit = START + end * 1000;
  while (cut && (engine.nextDeadline() ?? limit) < limit) engine.advance(engine.nextDeadline());
  engine.advance(limit);
  commit();
  return { changes, counts, records };
}

function byModel(allOptions, steps, end) {
  const stories = {};
  const models = allOptions.flatMap((options, at) =>
    DEVICES.flatMap((device) =>
      KEYS.map((unitId) => {
        const id = alertId(`r${at}`, device, { unitId: `${unitId}` });
        const model = new Reference(options, (change) => {
          stories[id] = [...(stories[id] ?? []), change];
        });
        return { id, at, device, unitId, model };
      }),
    ),
  );
  for (let now = 0; now <= end; now++) {
    for (const { model } of models) model.tick(now);
    for (const { kind, device, unitId, unitPower } of steps.filter(({ at }) => at === now)) {
      for (const { model, at } of models.filter((one) => one.device === device && one.unitId === unitId)) {
        if (kind === 'bad') model.raise(now, unitPower === 'off' ? 'major' : 'minor');
        if (kind === 'good') model.clear(now);
        if (kind === 'omen') model.omen(now);
        if (kind === 'dismiss' && at === 0) model.dismiss(now);
      }
    }
  }
  return {
    stories,
    counts: new Map(models.filter(({ model }) => model.firing).map(({ id, model }) => [id, model.count])),
  };
}

function storiesOf(changes) {
  const stories = {};
  const tick = (time) => (time - START) / 1000;
  for (const { at, alert } of changes) {
    const { id, resolution, flapping, severity, count, firstSeen, lastSeen } = alert;
    stories[id] ??= [];
    stories[id].push({
      at: tick(at),
      resolution,
      flapping,
      severity,
      count,
      firstSeen: tick(firstSeen),
      lastSeen: tick(lastSeen),
    });
  }
  return stories;
}

test('the engine equals the reference model, however the traps are cut into batches and wherever it restarts', () => {
  const seen = new Set();
  const property = fc.property(
    fc.array(ruleOptions, { minLength: 1, maxLength: 3 }),
    fc.array(step, { maxLength: 60, size: 'max' }),
    fc.constantFrom(0, 5, 60),
    (allOptions, waits, runOn) => {
      let now = 0;
      const steps = waits.map((one) => {
        now += one.wait;
        return { ...one, at: now };
      });
      const end = now + runOn;
      const rules = compile(`rules: [${allOptions.map(ruleText)}]`, { settings: { automatic: { enabled: false } } });
      const whole = byEngine(rules, steps, end, false);
      const cut = byEngine(rules, steps, end, true);
      const model = byModel(allOptions, steps, end);
      expect(storiesOf(whole.changes)).toEqual(model.stories);
      expect(cut.changes).toEqual(whole.changes);
      expect(cut.records).toEqual(whole.records);
      expect(cut.counts).toEqual(model.counts);
      const times = whole.changes.map(({ at }) => at);
      expect(times).toEqual(times.toSorted((a, b) => a - b));
      for (const { alert } of whole.changes) seen.add(alert.resolution ?? (alert.flapping ? 'flapping' : 'firing'));
    },
  );
  fc.assert(property, { seed: 162, numRuns: Number(process.env.PROPERTY_RUNS ?? 600) });
  expect([...seen].sort()).toEqual(['cleared', 'expired', 'firing', 'flapping', 'manual']);
}, 600_000);
