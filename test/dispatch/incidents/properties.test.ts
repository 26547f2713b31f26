import fc from 'fast-check';
import { expect, test } from 'vitest';
import { resolved } from '../../../src/core/model/alert.ts';
import { Rig, setUp } from '../rig.ts';

const runs = {
  seed: Number(process.env.PROPERTY_SEED ?? 13),
  numRuns: Number(process.env.PROPERTY_RUNS ?? 80),
  endOnFailure: !process.env.SHRINK,
};

const PAGER = 'hookByIncident';
const NAMES = ['r1', 'r2', 'r3', 'r4'];
const devices = [
  'address,name,parent,site',
  ...NAMES.map((name, at) => `10.0.0.${at + 1},${name},${NAMES[at - 2] ?? ''},s${at % 2}`),
].join('\n');
const next = (device: string, step: number) => NAMES[(NAMES.indexOf(device) + step) % NAMES.length];

// A ring: port 1 leads to the next router, and port 2 to the one before.
const facts = NAMES.map((name, at) => ({
  name,
  address: `10.0.0.${at + 1}`,
  sysName: name,
  interfaces: [1, 2].map((port) => ({
    ifIndex: port,
    name: `p${port}`,
    neighbors: [{ protocol: 'lldp', name: next(name, port === 1 ? 1 : 3), port: `p${3 - port}` }],
  })),
}));

const SETUPS = [
  '',
  'routes: [{ groupBy: [site], remind: 2m }]',
  'routes: [{ minSeverity: major, groupWait: 0s }, { groupBy: [], groupInterval: 30s }]',
].map((config) =>
  setUp({
    devices,
    config,
    channels: ['chat', 'hook', PAGER],
    rules:
      'aggregates: [{ id: restarts, match: { rule: restart }, by: [site], devices: 2, within: 1m, suppress: false }]',
  }),
);

function aboutOf(rule: string, device: string, port: string) {
  const neighbor = `10.0.0.${NAMES.indexOf(next(device, port === '1' ? 1 : 3)) + 1}`;
  return {
    link: { kind: 'link', ifIndex: port, interface: `p${port}` },
    peer: { kind: 'session', neighbor },
    ring: { kind: 'ring', ring: '7' },
    ping: { kind: 'unreachable' },
    restart: { kind: 'restart' },
    unit: { kind: 'link', ifIndex: `10${port}`, interface: `p${port}.0` },
    line: { kind: 'link', interface: `p${port}` },
    bfd: { kind: 'session' },
    fan: { kind: 'hardware' },
    mains: { kind: 'mains' },
    root: { kind: 'takeover' },
  }[rule];
}

const change = fc.record({
  rule: fc.constantFrom(
    'link',
    'link',
    'link',
    'peer',
    'peer',
    'ring',
    'ping',
    'restart',
    'fan',
    'mains',
    'unit',
    'line',
    'bfd',
    'root',
    'other',
  ),
  device: fc.constantFrom(...NAMES),
  port: fc.constantFrom('1', '1', '2', '2', '3'),
  severity: fc.constantFrom('minor', 'major', 'major', 'critical'),
  routine: fc.constantFrom(false, false, false, false, true),
});
const step = fc.oneof(
  { weight: 6, arbitrary: fc.record({ fire: fc.array(change, { minLength: 1, maxLength: 5 }) }) },
  { weight: 4, arbitrary: fc.record({ clear: fc.array(fc.nat(30), { minLength: 1, maxLength: 4 }) }) },
  { weight: 6, arbitrary: fc.record({ wait: fc.constantFrom(1, 900, 4000, 12_000, 70_000, 400_000) }) },
  {
    weight: 1,
    arbitrary: fc.record({
      bounce: fc.array(change, { minLength: 1, maxLength: 4 }),
      down: fc.constantFrom(0, 900, 20_000),
      up: fc.constantFrom(4000, 70_000, 400_000),
    }),
  },
  { weight: 1, arbitrary: fc.record({ acknowledge: fc.nat(30) }) },
  { weight: 1, arbitrary: fc.record({ silence: fc.constantFrom(...NAMES), ms: fc.nat(200_000) }) },
  { weight: 1, arbitrary: fc.record({ reload: fc.nat(SETUPS.length - 1) }) },
  { weight: 1, arbitrary: fc.record({ restart: fc.constant(true) }) },
);
const story = fc.record({
  setup: fc.nat(SETUPS.length - 1),
  polled: fc.boolean(),
  steps: fc.array(step, { maxLength: 30, size: 'max' }),
});

function fire(rig: Rig, changes): string[] {
  const names = changes.map(({ rule, device, port, severity, routine }) => {
    const name = `${rule} ${device}${['link', 'peer', 'unit', 'line'].includes(rule) ? ` ${port}` : ''}`;
    const about = aboutOf(rule, device, port);
    rig.fire(name, { severity, about, clearable: true, routine: (rule === 'link' && routine) || undefined });
    return name;
  });
  return [...new Set<string>(names)];
}

function play({ setup, polled, steps }, rig = new Rig(SETUPS[setup])) {
  if (polled) rig.command({ type: 'learn', devices: facts });
  for (const one of steps) {
    const firing = [...rig.firing.values()];
    fire(rig, one.fire ?? []);
    for (let times = one.bounce ? 6 : 0; times > 0; times--) {
      const names = fire(rig.wait(one.up), one.bounce);
      rig.wait(one.down).clear(names);
    }
    const ending = new Set(firing.length > 0 ? one.clear?.map((at) => firing[at % firing.length]) : []);
    if (ending.size > 0) rig.apply([...ending].map((alert) => resolved(alert, 'cleared', rig.now)));
    if (one.wait) rig.wait(one.wait);
    if ('acknowledge' in one && firing.length > 0) rig.acknowledge(firing[one.acknowledge % firing.length].summary);
    if (one.silence) {
      const silence = { id: one.silence, match: { device: [one.silence] }, until: rig.now + one.ms };
      rig.command({ type: 'silence', silence });
    }
    if ('reload' in one) rig.reload(SETUPS[one.reload]);
    if (one.restart) rig.restart();
  }
  return rig.wait('20m');
}

/** The last that people heard of each alert and each incident. */
function heard(rig: Rig, on = 'chat') {
  const last = new Map();
  for (const { channel, alerts, incidents = [] } of rig.notices) {
    if (channel === on) for (const told of [...alerts, ...incidents]) last.set(told.id, told);
  }
  return last;
}

const RANKS = ['info', 'warning', 'minor', 'major', 'critical'];

test('no alert that is not routine or silenced goes untold, whatever the grouping', () => {
  fc.assert(
    fc.property(story, (one) => {
      const rig = play(one);
      const last = heard(rig);
      const all = [...rig.view.alerts.values()];
      for (const alert of all.filter(({ status, routine }) => status === 'firing' && !routine)) {
        // Itself, or its incident by a message about that or about another of its alerts.
        const ids = [alert.incident, ...all.filter(({ incident }) => incident === alert.incident).map(({ id }) => id)];
        const open = ids.map((id) => last.get(id)).filter((told) => told?.status === 'firing');
        const severities = open
          .flatMap((told) => [told, ...(told.covers ?? [])])
          .map(({ severity }) => RANKS.indexOf(severity));
        const isOver = rig.view.incidents.get(alert.incident)?.incident.status === 'resolved';
        // A restart is named in the message that ends its incident.
        if (isOver && alert.about?.kind === 'restart') continue;
        expect(Math.max(-1, ...severities), alert.summary).toBeGreaterThanOrEqual(RANKS.indexOf(alert.severity));
        if (alert.about?.kind === 'hardware') expect(last.get(alert.id)?.status).toBe('firing');
      }
    }),
    runs,
  );
});

test('once all is well, people know of nothing that fires, and nothing stays stored', () => {
  fc.assert(
    fc.property(story, (one) => {
      const rig = play(one);
      rig.clear([...rig.firing.keys()]).wait('20m');
      const last = heard(rig);
      const isOver = (id: string) => last.get(id)?.status === 'resolved';
      const open = [...rig.view.alerts.values()].filter(
        ({ id, incident }) => last.has(id) && !isOver(id) && !isOver(incident),
      );
      expect(open.map(({ summary }) => summary)).toEqual([]);
      expect(rig.dispatcher.firingIncidents()).toEqual([]);
      expect([...rig.wait('9d').records.keys()].filter((key) => !/^(silence|device):/.test(key))).toEqual([
        'dispatcher',
      ]);
    }),
    runs,
  );
});

function pages(rig: Rig) {
  return [...heard(rig, PAGER).values()].filter(({ status }) => status === 'firing').map(({ id }) => id);
}

function expectPagesToBeRight(rig: Rig) {
  const firing = [...rig.view.alerts.values()].filter(({ status }) => status === 'firing');
  expect(pages(rig)).toEqual(expect.arrayContaining(rig.dispatcher.firingIncidents().map(({ id }) => id)));
  // An alert that is made routine keeps its page until it ends.
  const others = pages(rig).filter((id) => !firing.some(({ incident }) => incident === id));
  expect(others.length).toBeLessThanOrEqual(firing.filter(({ routine }) => routine).length);
  expect(pages(rig.clear([...rig.firing.keys()]).wait('20m'))).toEqual([]);
}

test('a pager that goes by incident has one open page for each incident that fires, and no other', () => {
  fc.assert(
    fc.property(story, (one) => expectPagesToBeRight(play(one))),
    runs,
  );
});

test('no page opens while all is silenced, and the pages are right afterwards', () => {
  fc.assert(
    fc.property(story, story, (before, during) => {
      const rig = play(before);
      const open = pages(rig);
      const from = rig.notices.length;
      rig.command({ type: 'silence', silence: { id: 'all', match: { device: ['*'] } } });
      play({ ...during, polled: false }, rig);
      const sent = rig.notices.slice(from).flatMap(({ channel, alerts }) => (channel === PAGER ? alerts : []));
      expect(open).toEqual(
        expect.arrayContaining(sent.filter(({ status }) => status === 'firing').map(({ id }) => id)),
      );
      expectPagesToBeRight(rig.command({ type: 'unsilence', id: 'all' }).wait('20m'));
    }),
    runs,
  );
});

test.each([true, false])(
  'an alert made routine while its acknowledgement waits opens no page, silenced: %s',
  (muted) => {
    const rig = new Rig({ channels: [PAGER] }).fire('link sw1 1', { clearable: true }).wait('1m');
    const open = pages(rig);
    if (muted) rig.command({ type: 'silence', silence: { id: 'all', match: { device: ['*'] } } });
    rig.acknowledge('link sw1 1').fire('link sw1 1', { severity: 'minor', routine: true }).wait('20m');
    expect(open).toHaveLength(1);
    expect(pages(rig)).toEqual(open);
    expect(heard(rig, PAGER).get(open[0]).acknowledged).toBeDefined();
    expect(pages(rig.clear('link sw1 1').wait('20m'))).toEqual([]);
  },
);
