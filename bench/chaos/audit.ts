import type { AlertJson } from '../../src/core/model/json.ts';
import type { Stats } from '../../src/pipeline/stats.ts';
import type { Posted } from '../../test/support/hook.ts';
import { type Agent, CABLES, PORTS } from './load.ts';

interface Incident {
  id: string;
  alerts: number;
}

export interface Evidence {
  agents: Agent[];
  firing: AlertJson[];
  incidents: Incident[];
  /** Of the network model. */
  links: { from: string; to: string; fromPort: string }[];
  /** These two are from history. */
  episodes: { alert: string; resolvedAt?: string }[];
  pastIncidents: Incident[];
  messages: Posted[];
  stats: Stats;
  /** Whether a listener was down for a time, so that plain traps may have met a closed port. */
  listenerDied: boolean;
  /** How many times a process died or stalled with a message perhaps under way. */
  allowedRepeats: number;
}

type Expect = (what: string, found: unknown, wanted: unknown) => void;

const sum = (numbers: number[]) => numbers.reduce((a, b) => a + b, 0);

export function repeatsIn(messages: Posted[]) {
  return messages.length - new Set(messages.map(({ id }) => id)).size;
}

/** Holds what Trapline shows against what the agents sent. Returns each thing that is wrong. */
export function audit(evidence: Evidence) {
  const { agents, firing, messages, stats, listenerDied, allowedRepeats } = evidence;
  const faults: string[] = [];
  const expect: Expect = (what, found, wanted) => {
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
    for (const name of [PORTS.informs, PORTS.traps, CABLES.before, CABLES.after, 'timer']) {
      expect(`${address} ${name}: told`, told.get(`${address} ${name}`)?.join(), 'firing');
    }
    for (let port = PORTS.bounces; port < PORTS.bounces + bounces; port++) {
      expect(`${address} ${port}: told`, told.get(`${address} ${port}`)?.join(), 'firing,resolved');
    }
    counted += informs + countOf(PORTS.traps) + 2 * bounces + ['timer', ...Object.keys(CABLES)].length;
  }

  expect('processed', stats.processed, counted);
  const refused = sum(Object.values(stats.rejected)) + sum(Object.values(stats.dropped));
  expect('processed + rejected + dropped', stats.processed + refused, stats.received);
  if (!listenerDied) expect('received', stats.received, sum(agents.map(({ datagrams }) => datagrams)));
  if (repeatsIn(messages) > allowedRepeats) expect('repeated messages', repeatsIn(messages), allowedRepeats);
  auditCables(evidence, expect);
  auditHistory(evidence, expect);
  return faults;
}

/** The model has each cable, and the alerts of its two ends are one incident, in the list and in history. */
function auditCables({ agents, firing, incidents, pastIncidents, links }: Evidence, expect: Expect) {
  for (let at = 0; at < agents.length; at += 2) {
    const ends = [agents[at].address, agents[at + 1].address];
    for (const port of Object.values(CABLES)) {
      const cable = `the cable on port ${port} of ${ends.join(' and ')}`;
      const known = links.filter(
        ({ from, to, fromPort }) => fromPort === `p${port}` && ends.includes(from) && ends.includes(to),
      );
      expect(`${cable}: links in the model`, known.length, 1);
      const [one, other] = firing.filter(({ device, key }) => ends.includes(device) && key.ifIndex === String(port));
      const sizes = (list: Incident[]) => list.flatMap(({ id, alerts }) => (id === one?.incident ? alerts : [])).join();
      expect(`${cable}: the incident of its second end`, other?.incident, one?.incident);
      expect(`${cable}: alerts of its incident`, sizes(incidents), '2');
      expect(`${cable}: alerts of its incident in history`, sizes(pastIncidents), '2');
    }
  }
}

/** One episode for each alert that the webhook heard of, ended if the alert has. */
function auditHistory({ messages, episodes, agents }: Evidence, expect: Expect) {
  const addresses = new Set(agents.map(({ address }) => address));
  const told = messages.flatMap(({ alerts }) => alerts).filter(({ device }) => addresses.has(device));
  const last = new Map(told.map((alert) => [alert.id, alert]));
  const kept = new Map(episodes.map(({ alert, resolvedAt }) => [alert, resolvedAt ? 'resolved' : 'firing']));
  for (const { id, device, rule, key, status } of last.values()) {
    expect(`${device} ${key.ifIndex ?? rule}: in history`, kept.get(id), status);
  }
  expect('episodes in history', episodes.length, last.size);
}
