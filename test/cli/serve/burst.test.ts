import { expect, test } from 'vitest';
import { serve } from '../../support/serve.ts';
import { device, link, linkInform } from '../../support/udp.ts';
import { until } from '../../support/wait.ts';

const ONE_AT_A_TIME = 'datagrams are read one at a time';
const REQUEST_IDS = Array.from({ length: 80 }, (_, at) => 1000 + at);

/** A Response is the inform with another tag. */
function responseTo(inform: Buffer) {
  const response = Buffer.from(inform);
  response[response.indexOf(0xa6)] = 0xa2;
  return response;
}

test.for([
  ['in bulk', {}],
  ['where no native addon loads', { NODE_OPTIONS: '--no-addons' }],
] as const)('a burst is read %s, in order, and each inform gets its own answer', async ([how, env]) => {
  const server = await serve({}, { env });
  const senders = [await device('127.0.0.2'), await device('127.0.0.3')];
  const informs = senders.map((_, at) => REQUEST_IDS.map((id) => linkInform('down', id + at * 1000, id)));
  // Stopped, so that all of it waits in the socket buffer.
  server.child.kill('SIGSTOP');
  for (const at of REQUEST_IDS.keys())
    for (const [number, sender] of senders.entries()) await sender.send(server.udpPort, informs[number][at]);
  await senders[0].send(
    server.udpPort,
    REQUEST_IDS.slice(1).map((id) => link('up', id)),
  );
  server.child.kill('SIGCONT');

  expect(await server.settled(239)).toMatchObject({ processed: 239, kernelDrops: 0 });
  await until('the answers', () => senders.every(({ replies }) => replies.length === REQUEST_IDS.length));
  expect(senders.map(({ replies }) => replies)).toEqual(informs.map((sent) => sent.map(responseTo)));
  expect(await server.alerts('status=firing&device=127.0.0.2')).toMatchObject([{ key: { ifIndex: '1000' } }]);
  expect(await server.alerts('status=firing&device=127.0.0.3')).toHaveLength(80);
  if (process.platform === 'linux') expect(server.stderr.includes(ONE_AT_A_TIME)).toBe(how !== 'in bulk');
});
