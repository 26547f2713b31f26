import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Receiver } from './receivers.ts';
import { send } from './sender.ts';

const HOLD_SECONDS = 10;
const DRAIN_MS = 2000;
const TICKS_A_SECOND = 100;

/** Seconds of CPU that these processes and their ended children have used. */
export function cpuSeconds(pids: number[]) {
  const ticks = pids.flatMap((pid) =>
    readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 15),
  );
  return ticks.reduce((sum, count) => sum + Number(count), 0) / TICKS_A_SECOND;
}

/** In MB, of 10⁶ bytes. */
export function residentMemory(pids: number[]) {
  const kibibytes = (pid: number) => Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]);
  return pids.reduce((sum, pid) => sum + kibibytes(pid) * 1.024e-3, 0);
}

/** Sends at a rate. It holds if the sender kept the pace and every trap is dealt with within two seconds of the last. */
export async function run(receiver: Receiver, file: string, rate: number, seconds: number) {
  const [before, cpuBefore] = [await receiver.done(), cpuSeconds(receiver.pids)];
  const memory: number[] = [];
  const sampler = setInterval(() => memory.push(residentMemory(receiver.pids)), 500);
  const sender = await send(file, receiver.port, 'paced', rate, seconds);
  const deadline = performance.now() + DRAIN_MS;
  let done = 0;
  while (done < sender.count && performance.now() < deadline) {
    await sleep(100);
    const count = (await receiver.done()) - before;
    if (performance.now() <= deadline) done = count;
  }
  clearInterval(sampler);
  return {
    rate,
    held: done === sender.count && sender.count === rate * seconds && sender.elapsed < seconds * 1.01,
    missing: rate * seconds - done,
    memory,
    microseconds: ((cpuSeconds(receiver.pids) - cpuBefore) / sender.count) * 1e6,
    senderMicroseconds: (sender.cpu / sender.count) * 1e6,
  };
}

export async function using<Started extends Receiver, Result>(
  start: Promise<Started>,
  work: (receiver: Started) => Promise<Result>,
) {
  const receiver = await start;
  try {
    return await work(receiver);
  } finally {
    await receiver.stop();
  }
}

/** The highest rate that a fresh receiver holds for ten seconds, to within 5%. */
export async function losslessRate(name: string, start: () => Promise<Receiver>, file: string, guess: number) {
  let best: Awaited<ReturnType<typeof run>> | undefined;
  let failed = Number.POSITIVE_INFINITY;
  for (let rate = guess; rate >= 1000 && failed > (best?.rate ?? 0) * 1.05; ) {
    const trial = await using(start(), (receiver) => run(receiver, file, rate, HOLD_SECONDS));
    console.error(`  ${name} at ${rate}/s: ${trial.held ? 'held' : `${trial.missing} lost or late`}`);
    if (trial.held) best = trial;
    else failed = rate;
    const next = best && Number.isFinite(failed) ? (best.rate + failed) / 2 : rate * (best ? 1.25 : 0.8);
    rate = Math.round(next / 100) * 100;
  }
  if (!best) throw new Error(`${name} held no rate`);
  return best;
}
