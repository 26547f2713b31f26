import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadConfig } from '../../../src/config/config.ts';
import { compileConfig } from '../../../src/config/loaded-config.ts';
import { parseDuration } from '../../../src/core/duration.ts';
import { alertId, ownAlert, resolved } from '../../../src/core/model/alert.ts';
import { composeTrap } from '../../../src/mib/compose/compose.ts';
import { loadMibs } from '../../../src/mib/load.ts';
import { Simulation } from '../../../src/pipeline/simulate/simulation.ts';
import { START } from '../rig.ts';

const mibs = await loadMibs({ systemPaths: [] });

export function configure(files: Record<string, string> = {}, config = '') {
  const channels = config.includes('channels:') ? '' : 'channels: { chat: { type: terminal, timeZone: UTC } }';
  const devices = 'devices.csv' in files ? 'devices: devices.csv' : '';
  const folder = mkdtempSync(join(tmpdir(), 'trapline-test-'));
  try {
    const all = { ...files, 'trapline.yaml': [channels, devices, config].join('\n') };
    for (const [name, content] of Object.entries(all)) writeFileSync(join(folder, name), content);
    return compileConfig(loadConfig(join(folder, 'trapline.yaml')), mibs);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Devices that send real traps through the shipped rules, and what people then read. */
export class Network {
  readonly simulation: Simulation;
  readonly messages = [];
  private heard = 0;

  constructor(
    private readonly loaded,
    facts = [],
  ) {
    this.simulation = new Simulation(loaded, START, {
      alert() {},
      notice: (notice) => this.messages.push({ ...loaded.channels.message(notice), notice }),
    });
    if (facts.length > 0) this.dispatch(() => this.simulation.learn(facts));
  }

  dispatch(act) {
    const { simulation } = this;
    // biome-ignore lint/complexity/useLiteralKeys: it is private
    act(simulation['dispatcher'], simulation.now);
    // biome-ignore lint/complexity/useLiteralKeys: it is private
    simulation['dispatch'](true);
    return this;
  }

  wait(duration: string) {
    this.simulation.advanceTo(this.simulation.now + parseDuration(duration));
    return this;
  }

  trap(from: string, name: string, values = {}) {
    const device = this.loaded.inventory.lookUp(from);
    const written = Object.fromEntries(Object.entries(values).map(([key, value]) => [key, String(value)]));
    this.simulation.receive({ ...composeTrap(mibs, name, written), uptime: 0 }, device.address, device.address, device);
    return this;
  }

  link(from: string, ifIndex: number, ifName: string, state: 'up' | 'down') {
    const values = { ifIndex, ifAdminStatus: 'up', ifOperStatus: state, ifName };
    return this.trap(from, state === 'up' ? 'linkUp' : 'linkDown', values);
  }

  bgp(from: string, peer: string, state: 'up' | 'down') {
    const [name, now] =
      state === 'up' ? ['bgpEstablishedNotification', 'established'] : ['bgpBackwardTransNotification', 'idle'];
    return this.trap(from, name, { [`bgpPeerRemoteAddr.${peer}`]: peer, [`bgpPeerState.${peer}`]: now });
  }

  ospf(from: string, neighbor: string, routerId: string, state: 'up' | 'down') {
    const values = { ospfNbrIpAddr: neighbor, ospfNbrAddressLessIndex: 0, ospfNbrRtrId: routerId };
    return this.trap(from, 'ospfNbrStateChange', { ...values, ospfNbrState: state === 'up' ? 'full' : 'down' });
  }

  /** As the poller tells it. */
  reachable(names: string[], answers: boolean) {
    return this.dispatch((dispatcher, now) => {
      const changes = names.map((name) => {
        const { address, labels } = this.loaded.inventory.lookUp(name);
        const rule = 'device-unreachable';
        const own = ownAlert({ rule, key: {}, severity: 'critical', summary: `${name} is unreachable` }, now);
        const firing = {
          ...own,
          id: alertId(rule, name, {}),
          device: name,
          address,
          labels,
          about: { kind: 'unreachable' },
        };
        const before = dispatcher.firing().find(({ id }) => id === firing.id);
        return {
          at: now,
          alert: answers ? resolved({ ...firing, firstSeen: before.firstSeen }, 'cleared', now) : firing,
        };
      });
      dispatcher.apply(changes, now);
    });
  }

  /** The texts since last asked. */
  read(): string[] {
    const fresh = this.messages.slice(this.heard);
    this.heard = this.messages.length;
    if (process.env.SHOW) for (const { text, notice } of fresh) console.log(`@${(notice.at - START) / 1000}s ${text}`);
    return fresh.map(({ text }) => text);
  }

  /** The first line of each, without its icon. */
  headlines(): string[] {
    return this.read().map((text) => text.trim().split('\n')[0].replace(/^\W+/, ''));
  }

  firing() {
    return this.simulation.firing().filter(({ routine }) => !routine);
  }
}
