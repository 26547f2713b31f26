import { describe, expect, test } from 'vitest';
import { FAILURES, Skipped } from '../../bench/chaos/failures.ts';
import { Rig, SHORT } from '../../bench/chaos/rig.ts';
import { TOPOLOGIES } from '../../bench/chaos/topologies.ts';
import { link, send } from '../support/udp.ts';

describe('the ledger of informs, traps, timers, messages, incidents, the model and history is exact after', () => {
  test.for(Object.entries({ ...FAILURES, ...TOPOLOGIES }))(
    '%s',
    { timeout: 300_000 },
    async ([, scenario], { skip }) => {
      const { faults, logs } = await Rig.run(scenario, SHORT).catch((error) => {
        if (error instanceof Skipped) skip(error.message);
        throw error;
      });
      expect(faults.slice(0, 10), logs).toEqual([]);
    },
  );
});

test('the audit notices a trap that the agents did not send', async () => {
  const { faults } = await Rig.run(async (rig) => {
    const server = await rig.serve();
    await rig.load(server);
    await send(server.udpPort, link('down', 1), '127.2.0.1');
    rig.patienceMs = 1500;
  }, SHORT);
  expect(faults.join('\n')).toContain('127.2.0.1: informs counted');
});
