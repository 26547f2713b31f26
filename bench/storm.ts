// npm run bench [-- PART…]: Trapline beside snmptrapd and a bare counter. docs/performance.md gives the method.
import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { hook } from '../test/support/hook.ts';
import { device, link } from '../test/support/udp.ts';
import { until } from '../test/support/wait.ts';
import { cpuSeconds, losslessRate, residentMemory, run, using } from './storm/measure.ts';
import { ALERTS, newAlerts, takeover } from './storm/outage.ts';
import { bareCounter, snmptrapd, trapline } from './storm/receivers.ts';
import { record, send, WORK } from './storm/sender.ts';
import { asInform, asV3, links, mixed, vendors } from './storm/workloads.ts';

const whole = (number: number) => Math.round(number).toLocaleString('en');
const mean = (numbers: number[]) => numbers.reduce((a, b) => a + b, 0) / numbers.length;
const percentile = (numbers: number[], share: number) =>
  numbers.toSorted((a, b) => a - b)[Math.floor((numbers.length - 1) * share)];

/** The last lossless v2c rate found, for the soak. */
let stormRate = Number(process.env.RATE ?? 60_000);

/** snmptrapd's lossless rate of link traps, found once. */
let theirRate = Number(process.env.THEIR_RATE ?? 0);

async function baseline() {
  theirRate ||= (await losslessRate('snmptrapd', snmptrapd, record(links()), 25_000)).rate;
  return theirRate;
}

/** New alerts are sent somewhat faster than the target, and slowly enough that the listener sheds none. */
const offered = (theirs: number) => [10_000, 20_000, 25_000, 40_000, 50_000].find((rate) => rate > theirs) ?? 100_000;

async function compare(title: string, file: string, guess: number, target: number, known?: number) {
  const theirs = known ? { rate: known } : await losslessRate('snmptrapd', snmptrapd, file, guess);
  const ours = await losslessRate('trapline', trapline, file, Math.round((theirs.rate * target) / 100) * 100);
  const cost = `${ours.microseconds.toFixed(1)} µs of CPU a trap, at most ${whole(Math.max(...ours.memory))} MB`;
  const ratio = (ours.rate / theirs.rate).toFixed(1);
  console.log(`${title}: Trapline ${whole(ours.rate)}/s (${cost}), snmptrapd ${whole(theirs.rate)}/s, ${ratio} ×`);
  return ours.rate;
}

const PARTS: Record<string, () => Promise<void>> = {
  async links() {
    stormRate = await compare('links, v2c', record(links()), 25_000, 4, await baseline());
  },

  async bare() {
    const { rate, senderMicroseconds } = await losslessRate('bare counter', bareCounter, record(links()), 140_000);
    console.log(`bare counter: ${whole(rate)}/s; the sender uses ${senderMicroseconds.toFixed(1)} µs a datagram`);
  },

  async mixed() {
    await compare('mixed vendors', record(await mixed()), 20_000, 4);
  },

  async vendors() {
    await compare('200 vendors of the catalogue', record(await vendors()), 20_000, 4);
  },

  async alerts() {
    const theirs = await baseline();
    const { rate, memory, microseconds, ready, working } = await newAlerts(offered(theirs));
    console.log(
      `${whole(ALERTS)} new alerts: ${whole(rate)}/s, ${(rate / theirs).toFixed(2)} × snmptrapd; ${whole(microseconds)} µs of CPU each, at most ${whole(memory)} MB`,
    );
    console.log(`a start with them: ready in ${ready.toFixed(1)} s, the next alert sent after ${working.toFixed(1)} s`);
  },

  async takeover() {
    console.log(
      `a takeover with ${whole(ALERTS)} alerts: the next sent after ${(await takeover(offered(await baseline()))).toFixed(1)} s`,
    );
  },

  async shedding() {
    const [theirs, seconds, file] = [await baseline(), 15, record(links())];
    await using(trapline(), async (receiver) => {
      for (const when of ['from a cold start', 'once every port flaps']) {
        const before = await receiver.done();
        await send(file, receiver.port, 'paced', 7 * theirs, seconds);
        const rate = ((await receiver.done()) - before) / seconds;
        console.log(
          `7 × snmptrapd's rate offered, ${when}: ${whole(rate)}/s correlated, ${(rate / theirs).toFixed(1)} ×`,
        );
        await receiver.server.settled(0, 300_000);
      }
    });
  },

  async v3() {
    await compare('links, v3 authPriv', record(links(200, 48, asV3())), 20_000, 2);
  },

  async informs() {
    const file = record(links(200, 48, asInform));
    const rates = [];
    for (const start of [trapline, snmptrapd]) {
      const { count, elapsed } = await using(start(), ({ port }) => send(file, port, 'informs', 200, 10));
      rates.push(whole(count / elapsed));
    }
    console.log(`informs answered, 200 in flight: Trapline ${rates[0]}/s, snmptrapd ${rates[1]}/s`);
  },

  async latency() {
    const sentAt: number[] = [];
    const delays: number[] = [];
    const receiver = await hook(({ alerts }) => {
      for (const { key } of alerts) delays.push(performance.now() - sentAt[Number(key.ifIndex)]);
    });
    const config = {
      channels: { hook: { type: 'webhook', url: receiver.url } },
      routes: [{ to: ['hook'], groupWait: '0s' }],
    };
    const traps = Array.from({ length: 20_000 }, (_, port) => link('down', port));
    const devices = await Promise.all(Array.from({ length: 200 }, (_, at) => device(`127.1.0.${at + 1}`)));
    await using(trapline(config), async ({ port }) => {
      for (const start = performance.now(); sentAt.length < traps.length; await sleep(1)) {
        while (sentAt.length < Math.min(performance.now() - start, traps.length)) {
          const number = sentAt.push(performance.now()) - 1;
          devices[number % devices.length].socket.send(traps[number], port, '127.0.0.1');
        }
      }
      await until('every alert', () => delays.length === traps.length);
    });
    const figures = (some: number[]) =>
      `median ${whole(percentile(some, 0.5))} ms, p99 ${whole(percentile(some, 0.99))} ms`;
    console.log(
      `trap to webhook at 1,000/s, each a new alert: ${figures(delays)}; first second ${figures(delays.slice(0, 1000))}; the rest ${figures(delays.slice(1000))}`,
    );
  },

  async scale() {
    const rules = join(WORK, 'rules.yaml');
    const rule = (at: number) => `  - { id: r${at}, raise: 1.3.6.1.4.1.32473.0.${at}, expire: 1h }\n`;
    writeFileSync(rules, `rules:\n${Array.from({ length: 5000 }, (_, at) => rule(at)).join('')}`);
    const cases = [
      ['200 devices × 48 ports', 200, 48, {}],
      ['2,000 devices × 48 ports', 2000, 48, {}],
      ['200 devices × 480 ports', 200, 480, {}],
      ['5,000 more rules', 200, 48, { rules }],
    ] as const;
    for (const [title, devices, ports, config] of cases) {
      const file = record(links(devices, ports));
      const { microseconds, held, memory } = await using(trapline(config), async (receiver) => {
        // Until every port is flapping and has been told, so that each case measures the same work.
        await run(receiver, file, 12_000, Math.ceil((devices * ports * 6) / 12_000));
        await receiver.server.settled(0, 300_000);
        await until(
          'the webhook',
          async () => (await receiver.server.api('/channels')).channels[0].pending === 0,
          300_000,
        );
        await sleep(15_000);
        return run(receiver, file, 30_000, 30);
      });
      console.log(
        `${title}: ${microseconds.toFixed(1)} µs of CPU a trap at 30,000/s, ${whole(Math.max(...memory))} MB${held ? '' : ', NOT held'}`,
      );
    }
  },

  async overload() {
    const floods = [
      ['one device', record(links(1, 48)), 350_000],
      ['200 devices', record(links()), 350_000],
      ['200 devices, v3', record(links(200, 48, asV3())), 250_000],
    ] as const;
    for (const [title, file, rate] of floods) {
      await using(trapline(), async (receiver) => {
        const quiet = await device('127.2.0.1');
        const flood = run(receiver, file, rate, 15);
        for (let port = 0; port < 100; port++)
          await sleep(140).then(() => quiet.send(receiver.port, link('down', port)));
        const { memory } = await flood;
        const { received, dropped, kernelDrops } = await receiver.server.settled(0, 60_000);
        const through = (await receiver.server.alerts('device=127.2.0.1')).length;
        const counts = `${whole(received)} read, ${whole((dropped.overload ?? 0) + (dropped.no_room ?? 0))} shed, ${whole(kernelDrops)} dropped by the kernel`;
        console.log(
          `${title} at ${whole(rate)}/s: ${counts}; ${through} of a quiet device's 100 got through; ${whole(Math.max(...memory))} MB`,
        );
      });
    }
  },

  async idle() {
    const times = [];
    for (let round = 0; round < 5; round++) {
      const start = performance.now();
      times.push(await using(trapline(), async () => performance.now() - start));
    }
    await using(trapline(), async ({ pids }) => {
      // V8 tidies its heap once, in the first half minute.
      await sleep(35_000);
      const before = cpuSeconds(pids);
      await sleep(30_000);
      const share = (((cpuSeconds(pids) - before) / 30) * 100).toFixed(2);
      console.log(
        `idle: ${share}% of a core, ${whole(residentMemory(pids))} MB; ready in ${whole(percentile(times, 0.5))} ms (median of 5)`,
      );
    });
  },

  async soak() {
    const [{ memory, missing }, { kernelDrops }] = await using(trapline(), async (receiver) => [
      await run(receiver, record(links()), stormRate, 600),
      await receiver.server.api('/stats'),
    ]);
    const minutes = Array.from({ length: 10 }, (_, minute) =>
      whole(mean(memory.slice(minute * 120, minute * 120 + 120))),
    );
    console.log(
      `ten minutes at ${whole(stormRate)}/s: ${whole(missing)} lost or late, ${whole(kernelDrops)} of them in the kernel; MB by minute ${minutes.join(' ')}, at most ${whole(Math.max(...memory))}`,
    );
  },
};

const asked = process.argv.slice(2);
if (asked.some((name) => !Object.hasOwn(PARTS, name))) {
  console.error(`The parts are ${Object.keys(PARTS).join(', ')}. With none named, all but soak run.`);
  process.exit(2);
}
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
for (const [name, part] of Object.entries(PARTS))
  if (asked.length > 0 ? asked.includes(name) : name !== 'soak') await part();
