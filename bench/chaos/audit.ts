import type { AlertJson } from '../../src/core/model/json.ts';
import type { Stats } from '../../src/pipeline/stats.ts';
import type { Posted } from '../../test/support/hook.ts';
import { type Agent, PORTS } from './load.ts';

export interface Evidence {
  agents: Agent[];
  firing: AlertJson[];
  messages: Posted[];
  stats: Stats;
  /** Whether a listener was down for a time, so that plain traps may have met a closed port. */
  listenerDied: boolean;
  /** How many times a process died or stalled with a message perhaps under way. */
  allowedRepeats: number;
}

const sum = (numbers: number[]) => numbers.reduce((a, b) => a + b, 0);

export function repeatsIn(messages: Posted[]) {
  return messages.length - new Set(messages.map(({ id }) => id)).size;
}

/** Holds what Trapline shows against what the agents sent. Returns each thing that is wrong. */
export function audit({ agents, firing, messages, stats, listenerDied, allowedRepeats }: Evidence) {
  const faults: string[] = [];
  const expect = (what: string, found: unknown, wanted: unknown) => {
    if (found !== wanted) faults.push(`${what}: ${found}, not ${wanted}`);
  };
  const told = new Map<string, string[]>();
  for (const { alerts } of new Map(messages.map((message) => [message.id, message])).values()) {
    for (const { device, rule, key, status } of alerts) {
      const name = `${device} ${key.ifIndex ?? rule}`;
      told.set(name, [...(told.get(name) ?? []), status]);
    }
  }

  let counted = 0;
  for (const { address, informs, traps, bounces } of agents) {
    const own = firing.filter(({ device }) => device === address);
    const countOf = (port: number) => own.find(({ key }) => key.ifIndex === String(port))?.count ?? 0;
    expect(`${address}: informs counted`, countOf(PORTS.informs), informs);
    if (!listenerDied || countOf(PORTS.traps) > traps) expect(`${address}: traps counted`, countOf(PORTS.traps), traps);
    expect(`${address}: timers fired`, own.filter(({ rule }) => rule === 'timer').length, 1);
    expect(
      `${address}: cleared ports still firing`,
      own.filter(({ key }) => Number(key.ifIndex) >= PORTS.bounces).length,
      0,
    );
    for (const name of [PORTS.informs, PORTS.traps, 'timer']) {
      expect(`${address} ${name}: told`, told.get(`${address} ${name}`)?.join(), 'firing');
    }
    for (let port = PORTS.bounces; port < PORTS.bounces + bounces; port++) {
      expect(`${address} ${port}: told`, told.get(`${address} ${port}`)?.join(), 'firing,resolved');
    }
    counted += informs + countOf(PORTS.traps) + 2 * bounces + 1;
  }

  expect('processed', stats.processed, counted);
  const refused = sum(Object.values(stats.rejected)) + sum(Object.values(stats.dropped));
  expect('processed + rejected + dropped', stats.processed + refused, stats.received);
  if (!listenerDied) expect('received', stats.received, sum(agents.map(({ datagrams }) => datagrams)));
  if (repeatsIn(messages) > allowedRepeats) expect('repeated messages', repeatsIn(messages), allowedRepeats);
  return faults;
}
