import { expect, test } from 'vitest';
import { many, Rig } from './rig.ts';

const routine = { routine: true, judgement: 'a desk port' } as const;
const channels = ['chat', 'hook'];

test('a routine alert reaches trackers and no people, until it stops being routine', () => {
  const rig = new Rig({ channels }).fire('link', routine).wait('1m');
  expect(rig.told()).toEqual(['2s hook: +link']);
  expect(rig.viewed('link').incident).toBeUndefined();
  expect(rig.fire('link', { routine: undefined }).wait('1m').told()).toContain('62s chat: +link');
});

test.each([
  ['a route that names its rule', 'routes: [{ match: { rule: link } }]'],
  ['routine: false', 'routine: false'],
  ['a tuning', 'tunings: [{ match: { device: sw1 }, treat: important }]'],
])('%s brings it to people', (_, config) => {
  expect(new Rig({ config }).fire('link', routine).wait('1m').told()).toEqual(['2s chat: +link']);
});

test('an ignored alert reaches no channel, and is told once the tuning is undone', () => {
  const rig = new Rig({ channels }, true);
  rig.command({ type: 'tune', tuning: { id: 'x', match: { rule: ['link'] }, treat: 'ignore' } });
  expect(rig.fire('link').wait('1m').told()).toEqual([]);
  expect(rig.command({ type: 'untune', id: 'x' }).wait('1m').told()).toEqual(['62s chat: +link', '62s hook: +link']);
});

test('who heard of an alert before it was made routine hears of its end', () => {
  const rig = new Rig().fire('link').wait('1m');
  rig.command({ type: 'tune', tuning: { id: 'x', match: { rule: ['link'] }, treat: 'routine' } }).wait('1m');
  expect(rig.clear('link').wait('1m').fire('link').wait('1h').told()).toEqual(['2s chat: +link', '122s chat: -link']);
});

test("the day's routine alerts are summed up in one message, and a day with none in no message", () => {
  const rig = new Rig({ config: 'routineSummary: { to: [chat], at: "08:00", timeZone: Europe/Paris }' }, true);
  rig
    .fire(
      many(30, (nth) => `link sw${nth % 3} ${nth}`),
      routine,
    )
    .fire('peer', routine);
  expect(rig.wait('3d').told()).toEqual([expect.stringMatching(/^75600s chat: \+31 routine alerts/)]);
  expect(rig.notices[0].alerts[0].covers).toMatchObject([{ rule: 'link', alerts: 30, devices: 3 }, { rule: 'peer' }]);
});

test('news on an acknowledged alert takes the acknowledgement off', () => {
  const rig = new Rig().fire('link').acknowledge('link').wait('30d');
  expect(rig.fire('link', { reason: 'reported again after 30d' }).viewed('link').acknowledged).toBeUndefined();
});
