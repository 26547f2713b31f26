import { expect, test } from 'vitest';
import { jsonLines } from '../support/cli.ts';
import { type Server, serve } from '../support/serve.ts';
import { link, send } from '../support/udp.ts';

const QUIET = ['127.0.0.11', '127.0.0.12', '127.0.0.13', '127.0.0.14'];

async function everyTrap(server: Server) {
  const traps = [];
  for (let cursor = ''; cursor !== null; ) {
    const page = await server.api(`/traps?limit=70${cursor && `&cursor=${cursor}`}`);
    traps.push(...page.traps);
    cursor = page.next;
  }
  return traps;
}

const ports = (traps, device: string) =>
  traps.filter((trap) => trap.device === device).map(({ varbinds }) => Number(varbinds[0].text));

test("a flood pushes out its own traps and no other device's, in any partition and after a move", async () => {
  const server = await serve({ trapLog: { count: 300 } });
  const downs = (from: number, count: number) => Array.from({ length: count }, (_, at) => link('down', from + at));
  for (const address of QUIET) await send(server.udpPort, downs(1, 5), address);
  await Promise.all([
    send(server.udpPort, downs(1, 600), '127.0.0.66'),
    ...QUIET.map((address) => send(server.udpPort, downs(6, 5), address)),
  ]);
  await send(server.udpPort, downs(601, 600), '127.0.0.66');
  await server.settled(1240);

  const traps = await everyTrap(server);
  for (const address of QUIET) expect(ports(traps, address)).toEqual([10, 9, 8, 7, 6, 5, 4, 3, 2, 1]);
  expect(ports(traps, '127.0.0.66')).toEqual(Array.from({ length: 260 }, (_, at) => 1200 - at));
  for (const { id, device } of [traps[0], traps.at(-1)]) expect((await server.api(`/traps/${id}`)).device).toBe(device);
  expect(jsonLines(await (await fetch(`${server.url}/api/v1/trap-export`)).text())).toHaveLength(300);

  await server.stop();
  server.config.partitions = 1;
  await server.start();
  const moved = await everyTrap(server);
  for (const address of QUIET) expect(ports(moved, address)).toHaveLength(10);
  expect(ports(moved, '127.0.0.66')[0]).toBe(1200);
});
