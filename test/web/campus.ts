import { freePort } from '../snmp/support.ts';
import { Agent, type SimulatedPort, switchTable } from '../support/agent.ts';
import { link, send } from '../support/udp.ts';

interface Switch {
  address: string;
  site: string;
  role: string;
  ports: SimulatedPort[];
}

/** Two core routers. Each site has two distribution switches on both, and access switches on both of those. */
export function campusPlan(sites: string[], accessPerSite: number) {
  const switches = new Map<string, Switch>();
  const add = (name: string, site: string, role: string) => {
    const address = `127.8.${Math.floor(switches.size / 250)}.${(switches.size % 250) + 1}`;
    const ports = role === 'access' ? [1, 2, 3].map((desk) => ({ name: `Gi1/0/${desk}`, alias: `desk ${desk}` })) : [];
    switches.set(name, { address, site, role, ports });
    return name;
  };
  const cable = (a: string, b: string) => {
    const [near, far] = [a, b].map((name) => switches.get(name)?.ports ?? []);
    const [nearName, farName] = [near, far].map(({ length }) => `Te1/1/${length + 1}`);
    near.push({ name: nearName, to: [b, farName] });
    far.push({ name: farName, to: [a, nearName] });
  };
  const cores = ['core-1', 'core-2'].map((name) => add(name, 'hq', 'core'));
  cable('core-1', 'core-2');
  for (const site of sites) {
    const pair = [1, 2].map((number) => add(`${site}-dist-${number}`, site, 'distribution'));
    cable(pair[0], pair[1]);
    for (const name of pair) for (const core of cores) cable(core, name);
    for (let number = 1; number <= accessPerSite; number++) {
      const name = add(`${site}-sw-${number}`, site, 'access');
      for (const above of pair) cable(above, name);
    }
  }
  return switches;
}

/** The switches of a plan, as agents on loopback that also send traps. */
export async function startCampus(switches: Map<string, Switch>) {
  const port = await freePort();
  const agents = new Map<string, Agent>();
  for (const [name, { address, ports }] of switches) {
    agents.set(name, await new Agent(address, switchTable(name, ports)).listen(port));
  }
  const rows = [...switches].map(([name, { address, site, role }]) => `${address},${name},${site},${role}\n`);

  async function setPort(trapPort: number, name: string, ifIndex: number, state: 'down' | 'up') {
    const { address, ports } = switches.get(name) as Switch;
    const agent = agents.get(name) as Agent;
    ports[ifIndex - 1].down = state === 'down';
    agent.values = switchTable(name, ports);
    if (!agent.silent) await send(trapPort, link(state, ifIndex), address);
  }
  async function setCable(trapPort: number, a: string, b: string, state: 'down' | 'up') {
    const portTo = (name: string, far: string) =>
      (switches.get(name) as Switch).ports.findIndex(({ to }) => to?.[0] === far) + 1;
    await setPort(trapPort, a, portTo(a, b), state);
    await setPort(trapPort, b, portTo(b, a), state);
  }
  return {
    agents,
    inventory: `address,name,site,role\n${rows.join('')}`,
    poll: { community: 'reading', port },
    setPort,
    setCable,
    close: () => agents.forEach((agent) => void agent.close()),
  };
}
