import { expect, test } from 'vitest';
import { encodeCommunityMessage } from '../../src/snmp/encode.ts';
import { scratch } from '../support/scratch.ts';
import { serve } from '../support/serve.ts';
import { link, linkTrap, send } from '../support/udp.ts';
import { ACME, SAMPLE } from './support.ts';

test('SIGHUP reads a large new set while traps come in, and loses none', async () => {
  const server = await serve();
  const mibs = scratch({ acme: SAMPLE + '-- padding\n'.repeat(100_000) });
  const reload = { done: false };
  const reloaded = server.reload({ mibs: [mibs] }).finally(() => Object.assign(reload, { done: true }));
  let sent = 0;
  do {
    await send(server.udpPort, Array(50).fill(link('down', 1)));
    sent += 50;
    await server.settled(sent);
  } while (!reload.done);
  expect(await reloaded).toBe(true);

  const alarm = { ...linkTrap('down', 1), trapOid: `${ACME}.0.1`, varbinds: [] };
  await send(server.udpPort, encodeCommunityMessage(alarm, 'public', 1));
  expect((await server.settled(sent + 1)).processed).toBe(sent + 1);
  await expect.poll(async () => JSON.stringify(await server.alerts()), { timeout: 60_000 }).toContain('sensorAlarm');
});
