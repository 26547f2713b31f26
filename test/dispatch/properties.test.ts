import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Deadlines } from '../../src/core/deadlines.ts';
import { resolved } from '../../src/core/model/alert.ts';
import { Rig, setUp } from './rig.ts';

const runs = { seed: 162, numRuns: Number(process.env.PROPERTY_RUNS ?? 60) };

const devices = `address,name,parent,site
10.0.0.1,core,,a
10.0.0.2,edge,core,a
10.0.0.3,leaf,edge,b
10.0.0.4,lone,,`;
const channels = ['chat', 'hook', 'pager', 'hook2'];

const SETUPS = [
  setUp({
    devices,
    channels,
    config: `
routes:
  - { minSeverity: critical, to: [pager, chat], continue: true, groupWait: 0s }
  - { match: { site: b }, to: [chat, hook], groupBy: [site], groupInterval: 20s, remind: 1m }
  - { to: [chat, hook], escalate: [{ after: 30s, to: [pager, hook2] }] }
silences: [{ match: { device: lone, rule: ring }, hours: "10:01-10:03", timeZone: UTC }]`,
    rules: `
inhibit:
  - { id: ring-link, cause: { rule: ring }, effect: { rule: link }, equal: [device], within: 20s }
  - { id: link-peer, cause: { rule: link }, effect: { rule: peer }, equal: [device] }
  - { id: peer-ring, cause: { rule: peer }, effect: { rule: ring }, equal: [site] }
  - { id: worst, cause: { severity: critical }, equal: [device], within: 5s }
aggregates:
  - { id: links, match: { rule: link }, alerts: 3, within: 30s }
  - { id: sites, match: { severity: [major, critical] }, by: [site], devices: 2, within: 1m, suppress: false }`,
  }),
  setUp({
    devices,
    channels,
    config:
      'routes: [{ match: { rule: { not: peer } }, to: [hook], groupBy: [device] }, { to: [chat, hook], groupBy: [] }]',
    rules: `
inhibit: [{ id: many-explain, cause: { rule: links }, effect: { rule: [ring, link] }, equal: [] }]
aggregates: [{ id: links, match: { rule: [link, peer] }, devices: 2, within: 10s }]`,
  }),
  setUp({ devices, channels }),
];

const name = fc
  .tuple(
    fc.constantFrom('link', 'link', 'ring', 'peer', 'device-down'),
    fc.constantFrom('core', 'edge', 'leaf', 'lone'),
    fc.constantFrom('1', '1', '2'),
  )
  .map((parts) => parts.join(' '));
const change = fc.record({
  name,
  how: fc.constantFrom('fire', 'fire', 'toggle', 'toggle', 'clear', 'expire'),
  severity: fc.constantFrom('minor', 'major', 'major', 'critical'),
  flapping: fc.constantFrom(false, false, false, true),
});
const step = fc.oneof(
  { weight: 8, arbitrary: fc.record({ changes: fc.array(change, { minLength: 1, maxLength: 5 }) }) },
  { weight: 5, arbitrary: fc.record({ wait: fc.constantFrom(1, 700, 2000, 6000, 25_000, 70_000) }) },
  { weight: 2, arbitrary: fc.record({ on: fc.nat(30), command: fc.constantFrom('acknowledge', 'unacknowledge') }) },
  { weight: 1, arbitrary: fc.record({ on: fc.nat(30), count: fc.integer({ min: 2, max: 99 }) }) },
  { weight: 1, arbitrary: fc.record({ silence: fc.constantFrom('core', 'edge', 'leaf'), ms: fc.nat(40_000) }) },
  { weight: 1, arbitrary: fc.record({ reload: fc.nat(SETUPS.length - 1) }) },
);
const steps = fc.array(step, { maxLength: 60, size: 'max' });

function take(rig: Rig, one) {
  const firing = [...rig.firing.keys()];
  const chosen = firing[one.on % firing.length];
  if (one.changes) {
    const alerts = one.changes.map(({ name, how, severity, flapping }) => {
      const fires = how === 'fire' || (how === 'toggle' && !rig.firing.has(name));
      const alert = fires
        ? rig.alert(name, { severity, flapping })
        : resolved(rig.alert(name), how === 'expire' ? 'expired' : 'cleared', rig.now);
      if (fires) rig.firing.set(name, alert);
      else rig.firing.delete(name);
      return alert;
    });
    rig.apply(alerts);
  }
  if (one.wait) rig.wait(one.wait);
  if (one.command && chosen) rig.command({ type: one.command, alerts: [rig.alert(chosen).id] });
  if (one.count && chosen) rig.count(chosen, one.count);
  if (one.silence) {
    const silence = { id: one.silence, match: { device: [one.silence] }, until: rig.now + one.ms };
    rig.command({ type: 'silence', silence });
  }
  if (one.reload !== undefined) rig.reload(SETUPS[one.reload]);
}

test('a restart between any two steps changes nothing', () => {
  const property = fc.property(steps, (all) => {
    const [steady, restarted] = [new Rig(SETUPS[0]), new Rig(SETUPS[0], true)];
    for (const rig of [steady, restarted]) {
      for (const one of all) take(rig, one);
      rig.wait('6m');
    }
    expect(restarted.notices).toEqual(steady.notices);
    expect(restarted.view.alerts).toEqual(steady.view.alerts);
    expect(restarted.counts).toEqual(steady.counts);
  });
  fc.assert(property, runs);
});

test('a resolution never goes without or before its firing, and every firing that was sent gets one', () => {
  const property = fc.property(steps, (all) => {
    const rig = new Rig(SETUPS[0]);
    for (const one of all) take(rig, one);
    rig.clear([...rig.firing.keys()]).wait('10m');
    const open = new Set<string>();
    for (const { channel, alerts } of rig.notices) {
      for (const { id, status } of alerts) {
        if (status === 'firing') open.add(`${channel} ${id}`);
        else expect(open.delete(`${channel} ${id}`)).toBe(true);
      }
    }
    // People are not told of an expiry.
    const changes = all.flatMap((one) => ('changes' in one ? one.changes : []));
    const expiring = new Set(changes.filter(({ how }) => how === 'expire').map(({ name }) => rig.alert(name).id));
    const mayExpire = (id: string) => expiring.has(id) || (expiring.size > 0 && !rig.view.alerts.get(id)?.address);
    expect([...open].filter((tie) => tie.startsWith('hook') || !mayExpire(tie.split(' ')[1]))).toEqual([]);
    expect(new Set(rig.notices.map(({ id }) => id)).size).toBe(rig.notices.length);
    expect(rig.counts.alerts_resolved).toBe(rig.counts.alerts_fired);
    expect([...rig.wait('8d').records.keys()].filter((key) => !key.startsWith('silence:'))).toEqual(['dispatcher']);
  });
  fc.assert(property, runs);
});

test('every firing alert is silenced, known to a channel, or under a cause that is', () => {
  const property = fc.property(steps, (all) => {
    const rig = new Rig(SETUPS[0]);
    for (const one of all) take(rig, one);
    rig.wait('10m');
    const known = new Map(
      rig.notices
        .filter(({ channel }) => channel === 'hook')
        .flatMap(({ alerts }) => alerts.map((one) => [one.id, one])),
    );
    for (const alert of rig.firing.values()) {
      let top = rig.view.alerts.get(alert.id);
      for (let depth = 0; top?.suppressedBy && depth < 40; depth++) top = rig.view.alerts.get(top.suppressedBy);
      expect(top?.status).toBe('firing');
      expect(top?.suppressedBy).toBeUndefined();
      if (!top?.silencedBy)
        expect(known.get(top?.id ?? '')).toMatchObject({ status: 'firing', severity: top?.severity });
    }
  });
  fc.assert(property, runs);
});

test('deadlines come out as a sorted list would give them', () => {
  const items = Array.from({ length: 12 }, (_, id) => ({ id }));
  const moves = fc.array(fc.tuple(fc.nat(11), fc.oneof(fc.nat(9), fc.constant(Infinity))), {
    maxLength: 80,
    size: 'max',
  });
  const property = fc.property(moves, (all) => {
    const deadlines = new Deadlines();
    for (const [id, at] of all) deadlines.set(items[id], at);
    const sorted = [...new Map(all)].filter(([, at]) => at < Infinity).sort((a, b) => a[1] - b[1] || a[0] - b[0]);
    expect(sorted.map(() => deadlines.take(9)?.id)).toEqual(sorted.map(([id]) => id));
    expect(deadlines.size).toBe(0);
  });
  fc.assert(property, runs);
});
