import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { MINUTE } from '../../../src/core/duration.ts';
import { Inventory } from '../../../src/network/inventory/inventory.ts';
import { Poller } from '../../../src/network/poll/poller.ts';
import { pollEntries, pollSettings } from '../../../src/network/poll/settings.ts';
import { freePort } from '../../snmp/support.ts';
import { Agent, type SimulatedPort, switchTable } from '../../support/agent.ts';
import { until } from '../../support/wait.ts';

const becomes = (probe: () => unknown) => expect.poll(probe, { timeout: 30_000, interval: 50 });

/** A poller of these switches, with a clock that can be put forward. */
async function polling(switches: Record<string, SimulatedPort[]>) {
  const port = await freePort();
  const listed = Object.keys(switches).map((name, at) => ({ name, addresses: [`127.0.11.${at + 1}`], labels: {} }));
  const agents: Record<string, Agent> = {};
  for (const { name, addresses } of listed) {
    agents[name] = await new Agent(addresses[0], switchTable(name, switches[name])).listen(port);
  }
  const clock = { ahead: 0, now: () => Date.now() + clock.ahead };
  const entries = pollEntries(z.object(pollSettings).parse({ poll: { community: 'reading', port, timeout: '600ms' } }));
  const log = { debug() {}, info() {}, warn() {}, error() {} };
  const poller = new Poller({ inventory: new Inventory(listed), entries, log, now: clock.now }, new Map());
  const timer = setInterval(() => poller.advance(clock.now()), 20);
  onTestFinished(() => {
    clearInterval(timer);
    poller.close();
    for (const agent of Object.values(agents)) agent.close();
  });
  const { fleet } = poller;
  await until('the model', () => fleet.model.size === listed.length);
  const firing = () => fleet.alerts.firing().map(({ rule, device }) => `${rule} ${device}`);
  return { poller, fleet, agents, clock, firing };
}

test('a switch that is plugged into a spare port is found, however late LLDP hears it', async () => {
  const { poller, fleet, agents, clock } = await polling({ a: [{ name: 'Gi1' }] });
  const pass = async (minutes: number) => {
    const before = agents.a.requests;
    clock.ahead += minutes * MINUTE;
    await until('the polls that are due', () => agents.a.requests > before && agents.a.idleFor > 200);
  };
  // The looks that follow the first read come to an end.
  for (let look = 0; look < 9; look++) await pass(3);
  poller.notice({ address: agents.a.address, kind: 'link-up', at: clock.now() }, clock.now());
  await pass(1);
  agents.a.values = switchTable('a', [{ name: 'Gi1', to: ['new', 'Gi9'] }]);
  await pass(1);
  await becomes(() => fleet.model.farEnd('a', 1)).toMatchObject({ device: 'new', port: 'Gi9' });
});

test.each([
  ['its neighbour had lost it', true, ['device-unreachable gate', 'device-unreachable inner']],
  ['nobody had lost it', false, ['trapline-isolated trapline']],
])('all fall silent with the device that Trapline enters by, and %s', async (_, lost, expected) => {
  const { poller, fleet, agents, clock, firing } = await polling({
    gate: [{ name: 'Gi1', to: ['inner', 'Gi1'] }],
    inner: [{ name: 'Gi1', to: ['gate', 'Gi1'] }],
  });
  // Loopback is no subnet that a device can share with this host.
  Object.assign(fleet.devices.get('gate')?.links?.facts ?? {}, { entry: true });
  agents.gate.silent = agents.inner.silent = true;
  if (lost)
    poller.notice({ address: agents.inner.address, kind: 'link-down', ifIndex: 1, at: clock.now() }, clock.now());
  else clock.ahead += MINUTE;
  await becomes(() => firing().sort()).toEqual(expected);
});

test('a far end that comes back within the probe, as routes converge, is no outage', async () => {
  const { poller, fleet, agents, clock, firing } = await polling({
    near: [{ name: 'Gi1', to: ['far', 'Gi1'] }],
    far: [{ name: 'Gi1', to: ['near', 'Gi1'] }],
  });
  let lost = 3;
  agents.far.bend = (reply) => (lost-- > 0 ? undefined : reply);
  const at = clock.now();
  poller.notice({ address: agents.near.address, kind: 'link-down', ifIndex: 1, at }, at);
  await until('an answer', () => (fleet.devices.get('far')?.answeredAt ?? 0) > at && agents.far.idleFor > 1000);
  expect([firing(), fleet.alerts.changed]).toEqual([[], false]);
});
