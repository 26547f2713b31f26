import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { until } from '../support/wait.ts';
import { relay } from './relay.mjs';
import { COMMUNITY, Host, MANAGER, PROGRAMS, Router } from './router.ts';

/** Why no lab can run here, if none can. */
export function obstacle() {
  if (process.getuid?.() !== 0) return 'it needs root';
  const missing = PROGRAMS.find((program) => !existsSync(program));
  if (missing) return `${missing} is not installed`;
  const probe = `trapline-${process.pid}-probe`;
  if (spawnSync('ip', ['netns', 'add', probe]).status !== 0) return 'network namespaces cannot be made here';
  spawnSync('ip', ['netns', 'delete', probe]);
  return undefined;
}

/**
 * Routers in network namespaces, and a manager's host on the first of them. Nothing leaves the namespaces.
 *
 * Each cable runs through a bridge in the namespace `panel`. Taking down its ends there is a loss of carrier for the
 * routers, where taking down an end of a plain veth pair would be a shutdown.
 */
export class Lab {
  readonly folder = mkdtempSync(join(tmpdir(), 'trapline-lab-'));
  readonly routers = new Map<string, Router>();
  readonly manager = new Host(`trapline-${process.pid}-manager`);
  private readonly panel = new Host(`trapline-${process.pid}-panel`);
  /** The panel's sockets, by the name of their cable. */
  private readonly sockets = new Map<string, string[]>();
  private readonly relays: { close(): void }[] = [];

  /** `a-b` is a cable on the next free ports, ge1 and so on. `a-desk1` leads to a computer. */
  async build(cables: string[]) {
    chmodSync(this.folder, 0o755);
    for (const cable of cables) this.lay(cable);
    const [first] = this.routers.values();
    first.ip(`link add noc type veth peer eth0 netns ${this.manager.namespace}`);
    first.ip('address add 10.99.0.1/24 dev noc', 'link set noc up');
    this.manager.ip(`address add ${MANAGER}/24 dev eth0`, 'link set eth0 up', 'route add default via 10.99.0.1');
    await Promise.all(Array.from(this.routers.values(), (router) => router.boot()));
    for (const router of this.routers.values()) {
      await until(`the sessions of ${router.name}`, () => this.isSettled(router), 90_000);
    }
  }

  get inventory() {
    return ['address,name', ...Array.from(this.routers.values(), ({ address, name }) => `${address},${name}`)].join(
      '\n',
    );
  }

  router(name: string) {
    const number = this.routers.size + 1;
    const router = this.routers.get(name) ?? new Router(`trapline-${process.pid}-${name}`, name, number, this.folder);
    this.routers.set(name, router);
    return router;
  }

  cut(...cables: string[]) {
    this.setSockets(cables, 'down');
  }

  mend(...cables: string[]) {
    this.setSockets(cables, 'up');
  }

  powerOff(name: string) {
    this.router(name).halt();
    this.cut(...this.cablesOf(name));
  }

  async powerOn(name: string) {
    this.router(name).ip('route flush proto ospf');
    this.mend(...this.cablesOf(name));
    await this.router(name).boot();
  }

  /** Makes a TCP port on one side's loopback, the test's or the manager's, answer on the other's too. */
  async share(port: number, owner: 'test' | 'manager') {
    const path = join(this.folder, `${port}.socket`);
    const script = fileURLToPath(new URL('relay.mjs', import.meta.url));
    const [inward, outward] = [
      [`${port}`, path],
      [path, `${port}`],
    ];
    const [here, there] = owner === 'manager' ? [inward, outward] : [outward, inward];
    this.relays.push(relay(here[0], here[1]));
    this.manager.spawn([process.execPath, script, ...there]);
    await until('the relay', () => existsSync(path));
  }

  remove() {
    for (const one of this.relays) one.close();
    for (const host of [...this.routers.values(), this.manager, this.panel]) host.remove();
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }

  private lay(cable: string) {
    const number = this.sockets.size + 1;
    const [near, far] = cable.split('-');
    const ends = (far.startsWith('desk') ? [near] : [near, far]).map((name) => this.router(name));
    // A bridge keeps LLDP's frames to itself unless it is told otherwise.
    this.panel.ip(`link add cable${number} up type bridge group_fwd_mask ${1 << 14}`);
    const sockets = ends.map((router, side) => {
      const peer = ends[1 - side];
      const [socket, port] = [`end${number}x${side}`, peer ? `ge${router.uplinks.length + 1}` : far];
      router.ip(`link add ${port} up type veth peer ${socket} netns ${this.panel.namespace}`);
      this.panel.ip(`link set ${socket} master cable${number} up`);
      if (peer) {
        router.ip(`address add 10.1.${number}.${side + 1}/30 dev ${port}`);
        router.uplinks.push({ port, peer, peerAddress: `10.1.${number}.${2 - side}` });
      }
      return socket;
    });
    this.sockets.set(cable, sockets);
  }

  private cablesOf(name: string) {
    return [...this.sockets.keys()].filter((cable) => cable.split('-').includes(name) && !cable.includes('-desk'));
  }

  private setSockets(cables: string[], state: string) {
    const sockets = cables.flatMap((cable) => this.sockets.get(cable) ?? cable);
    this.panel.ip(...sockets.map((socket) => `link set ${socket} ${state}`));
  }

  /** Whether every BGP peer is established and every OSPF neighbour full. */
  private isSettled({ address, uplinks }: Router) {
    const oids = uplinks.flatMap(({ peerAddress }) => [
      `1.3.6.1.2.1.15.3.1.2.${peerAddress}`,
      `1.3.6.1.2.1.14.10.1.6.${peerAddress}.0`,
    ]);
    const get = ['snmpget', '-m', '', '-v2c', '-c', COMMUNITY, '-Oqv', '-t', '1', '-r', '0', address, ...oids];
    const { stdout } = spawnSync('ip', [...this.manager.prefix.slice(1), ...get], { encoding: 'utf8' });
    if (stdout !== '6\n8\n'.repeat(uplinks.length)) return new Promise((resolve) => setTimeout(resolve, 500));
    return true;
  }
}
