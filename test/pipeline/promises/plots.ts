import fc from 'fast-check';
import { HOUR, MINUTE } from '../../../src/core/duration.ts';
import { watch } from './promises.ts';
import { DEVICES, FAULTS, SETUPS } from './setups.ts';
import { Story } from './story.ts';

const CHANNELS = ['chat', 'hook', 'pager'];
const device = fc.constantFrom(...DEVICES);
const setup = fc.nat(SETUPS.length - 1);
const trap = fc.record({
  rule: fc.constantFrom(...Object.keys(FAULTS), 'link-down', 'link-down', 'link-down', 'bgp-peer-down'),
  device,
  part: fc.constantFrom(1, 1, 2, 2, 3),
  down: fc.constantFrom(true, true, true, false),
  grave: fc.boolean(),
});
const traps = fc.array(trap, { minLength: 1, maxLength: 5 });
const flapping = trap.map((one) => [true, false, true, false, true, one.down].map((down) => ({ ...one, down })));
const tuning = fc.constantFrom(
  null,
  ...['routine', 'important', 'ignore'].map((treat) => ({ treat })),
  ...['warning', 'critical'].map((severity) => ({ severity })),
);
const weighted = (weight: number, fields) => ({ weight, arbitrary: fc.record(fields) });
const step = fc.oneof(
  weighted(12, { traps }),
  weighted(1, { traps: flapping }),
  weighted(6, { mend: fc.array(fc.nat(30), { minLength: 1, maxLength: 4 }) }),
  weighted(14, { wait: fc.constantFrom(10, 900, 4000, 12_000, 40_000, 100_000, 400_000) }),
  weighted(1, { wait: fc.constant(70 * MINUTE) }),
  weighted(3, { reload: setup, traps: fc.array(trap, { maxLength: 2 }) }),
  weighted(3, { restart: fc.constant(true) }),
  weighted(2, { silence: device, ms: fc.constantFrom(0, 5000, 200_000, HOUR) }),
  weighted(2, { tune: device, as: tuning }),
  weighted(2, { resolve: fc.nat(30) }),
  weighted(1, { acknowledge: fc.nat(30) }),
  weighted(3, {
    channel: fc.constantFrom(...CHANNELS),
    outage: fc.constantFrom(null, 'is away', 'refuses', 'is back, with dead letters'),
  }),
);
export const plots = fc.record({ setup, polled: fc.boolean(), steps: fc.array(step, { maxLength: 40, size: 'max' }) });

/** Plays the steps, then mends the channels and at last the network. Throws where a promise is broken. */
export async function play(plot) {
  const story = new Story(plot.setup, plot.polled, watch());
  for (const one of plot.steps) await story.play(one);
  for (const channel of CHANNELS) await story.play({ channel, outage: 'is back, with dead letters' });
  await story.play({ mend: [0, 1], wait: 2 * MINUTE });
  for (const channel of CHANNELS) await story.play({ channel, outage: null });
  await story.play({ wait: 8 * MINUTE });
  const faults = [...story.faults.values()].filter(({ rule }) => rule !== 'cold-start');
  await story.play({ traps: faults.map(({ rule, device, part }) => ({ rule, device, part, down: false })) });
  await story.play({ wait: 2 * HOUR });
  return [...story.pipeline.view.alerts.values()].filter(({ status }) => status === 'firing');
}
