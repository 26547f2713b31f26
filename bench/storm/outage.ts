import { join } from 'node:path';
import { RedisServer } from '../../test/support/redis.ts';
import { link, send as sendOne } from '../../test/support/udp.ts';
import { until } from '../../test/support/wait.ts';
import { cpuSeconds, residentMemory, using } from './measure.ts';
import { trapline, webhook } from './receivers.ts';
import { record, send, WORK } from './sender.ts';
import { links } from './workloads.ts';

export const ALERTS = 200_000;
const DEVICES = 2000;
const PATIENCE_MS = 240_000;

const outage = () => record([...links(DEVICES, ALERTS / DEVICES)].slice(0, ALERTS));

async function secondsFor(work: () => Promise<unknown>) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** Every port of every device goes down once. The time is until the webhook has them all. */
async function fire(receiver: Awaited<ReturnType<typeof trapline>>, rate: number) {
  const [file, wanted, cpu] = [outage(), webhook.firings + ALERTS, cpuSeconds(receiver.pids)];
  let memory = 0;
  const sampler = setInterval(() => {
    memory = Math.max(memory, residentMemory(receiver.pids));
  }, 200);
  const seconds = await secondsFor(async () => {
    await send(file, receiver.port, 'paced', rate, ALERTS / rate);
    const { dropped, kernelDrops } = await receiver.server.api('/stats');
    if (kernelDrops > 0 || Object.keys(dropped).length > 0) throw new Error(`traps were lost at ${rate}/s`);
    await until('every alert', () => webhook.firings >= wanted, PATIENCE_MS);
  });
  clearInterval(sampler);
  return { rate: ALERTS / seconds, memory, microseconds: ((cpuSeconds(receiver.pids) - cpu) / ALERTS) * 1e6 };
}

/** Until a further alert has reached the webhook. */
async function told(port: number, ifIndex: number) {
  const wanted = webhook.firings + 1;
  await sendOne(port, link('down', ifIndex), '127.2.0.1');
  await until('a further alert', () => webhook.firings >= wanted, PATIENCE_MS);
}

/** Fires the alerts, and then starts again on them. */
export async function newAlerts(rate: number) {
  const receiver = await trapline();
  return using(Promise.resolve(receiver), async ({ server }) => {
    const fired = await fire(receiver, rate);
    await server.stop();
    const ready = await secondsFor(() => server.start());
    return { ...fired, ready, working: ready + (await secondsFor(() => told(server.udpPort, 1))) };
  });
}

/** Seconds from the stop of the process that holds the alerts until one that stood by has sent a further one. */
export async function takeover(rate: number) {
  const redis = await new RedisServer(join(WORK, 'shared-redis')).start();
  const config = { redis: redis.url, history: { keep: 0 } };
  const first = await trapline(config);
  await fire(first, rate);
  const seconds = await using(trapline(config), (second) =>
    secondsFor(() => first.stop().then(() => told(second.port, 2))),
  );
  await redis.stop();
  return seconds;
}
