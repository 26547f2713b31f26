import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { chmodSync, existsSync, mkdtempSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { until } from '../support/wait.ts';

export const MANAGER = '10.99.0.2';
export const COMMUNITY = 'lab-reading';
const FRR = '/usr/lib/frr';
export const PROGRAMS = ['/usr/sbin/snmpd', '/usr/sbin/lldpd', `${FRR}/zebra`, `${FRR}/ospfd`, `${FRR}/bgpd`];

/** A network namespace, with the programs that were started in it. */
export class Host {
  private readonly children: ChildProcess[] = [];

  constructor(readonly namespace: string) {
    execFileSync('ip', ['netns', 'add', namespace]);
    this.ip('link set lo up');
    const kernel =
      'cd /proc/sys/net; echo 1 > ipv4/ip_forward; echo 0 | tee ipv4/conf/*/rp_filter; ' +
      '[ ! -d ipv6 ] || echo 1 > ipv6/conf/default/disable_ipv6';
    execFileSync('ip', [...this.prefix.slice(1), 'sh', '-c', kernel]);
  }

  /** What goes before a command that is to run here. */
  get prefix() {
    return ['ip', 'netns', 'exec', this.namespace];
  }

  ip(...commands: string[]) {
    execFileSync('ip', ['-n', this.namespace, '-batch', '-'], { input: `${commands.join('\n')}\n` });
  }

  spawn(command: string[], output: number | 'ignore' = 'ignore', env: Record<string, string> = {}) {
    const options = { env: { ...process.env, ...env }, detached: true };
    this.children.push(
      spawn('ip', [...this.prefix.slice(1), ...command], { ...options, stdio: ['ignore', output, output] }),
    );
  }

  /** With no time to say goodbye. Each program leads a process group, since lldpd forks. */
  halt() {
    for (const { pid, exitCode, signalCode } of this.children.splice(0)) {
      if (pid && exitCode === null && signalCode === null) process.kill(-pid, 'SIGKILL');
    }
  }

  remove() {
    this.halt();
    execFileSync('ip', ['netns', 'delete', this.namespace]);
  }
}

export interface Uplink {
  port: string;
  peer: Router;
  peerAddress: string;
}

/** FRR with OSPF and BGP, and lldpd, as subagents of Net-SNMP's snmpd. It is managed in-band, at its loopback address. */
export class Router extends Host {
  readonly uplinks: Uplink[] = [];
  readonly address: string;

  constructor(
    namespace: string,
    readonly name: string,
    readonly number: number,
    private readonly folder: string,
  ) {
    super(namespace);
    this.address = `10.255.0.${number}`;
    this.ip(`address add ${this.address}/32 dev lo`);
  }

  async boot() {
    const home = mkdtempSync(join(this.folder, `${this.name}-`));
    // FRR and lldpd give up root.
    chmodSync(home, 0o777);
    const at = (name: string) => join(home, name);
    const file = (name: string, lines: string[]) => {
      writeFileSync(at(name), `${lines.join('\n')}\n`);
      return at(name);
    };
    const log = openSync(at('log'), 'a');
    const start = (...command: string[]) =>
      this.spawn(command, log, { MIBS: '', SNMPCONFPATH: home, SNMP_PERSISTENT_DIR: at('snmp') });
    const frr = (daemon: string, lines: string[], ...more: string[]) => {
      const paths = ['--pid_file', at(`${daemon}.pid`), '--socket', at('zserv'), '--vty_socket', home];
      start(`${FRR}/${daemon}`, '--config_file', file(`${daemon}.frr`, lines), '--vty_port', '0', ...paths, ...more);
    };
    const master = at('master');
    // Net-SNMP's library looks for a file with the name of the application, which is "frr".
    file('frr.conf', [`agentXSocket ${master}`, 'agentxPingInterval 1']);
    start('/usr/sbin/snmpd', '-f', '-Lo', '-C', '-c', file('agent.conf', this.agentConfig(master)));
    frr('zebra', []);
    await until(`${this.name} to boot`, () => existsSync(master) && existsSync(at('zserv')));
    frr('ospfd', this.ospfConfig(), '-M', 'snmp');
    frr('bgpd', this.bgpConfig(), '-M', 'snmp');
    const lldp = [`system hostname ${this.name}`, 'lldp portidsubtype ifname', 'lldp tx-interval 2'];
    const commands = file(
      'lldp.cli',
      lldp.map((line) => `configure ${line}`),
    );
    start('/usr/sbin/lldpd', '-d', '-x', '-X', master, '-u', at('lldp'), '-O', commands, '-m', this.address);
  }

  /** Its traps are lost, and it still answers polls. */
  loseTraps(lost: boolean) {
    this.ip(`rule ${lost ? 'add' : 'delete'} from ${this.address} ipproto udp dport 162 prohibit`);
  }

  private agentConfig(master: string) {
    const [index, wanted, actual] = [1, 7, 8].map((column) => `.1.3.6.1.2.1.2.2.1.${column}`);
    // snmpd sends link traps only by watching its own table, for which it needs a user.
    const linkTrap = (name: string, arc: number, test: string) => [
      `notificationEvent ${name} .1.3.6.1.6.3.1.1.5.${arc} -o ${index} -o ${wanted} -o ${actual}`,
      `monitor -S -r 1 -e ${name} ${name}Watch ${actual} ${test} 1`,
    ];
    return [
      `sysName ${this.name}`,
      `rocommunity ${COMMUNITY}`,
      `[snmp] clientaddr ${this.address}`,
      `[snmpd] trap2sink ${MANAGER} public`,
      ...['master agentx', `agentXSocket ${master}`, 'agentXPerms 0777 0777'],
      ...['createUser self SHA watching-itself', 'rouser self', 'iquerySecName self'],
      ...linkTrap('fell', 3, '!='),
      ...linkTrap('rose', 4, '=='),
    ];
  }

  private ospfConfig() {
    const settings = ['network point-to-point', 'hello-interval 1', 'dead-interval 5'];
    return [
      'agentx',
      ...this.uplinks.flatMap(({ port }) => [`interface ${port}`, ...settings.map((line) => ` ip ospf ${line}`)]),
      ...['router ospf', ` ospf router-id ${this.address}`, ' network 10.0.0.0/8 area 0'],
    ];
  }

  private bgpConfig() {
    return [
      ...['agentx', `router bgp ${65_000 + this.number}`, ` bgp router-id ${this.address}`],
      ...this.uplinks.flatMap(({ peer, peerAddress }) =>
        [`remote-as ${65_000 + peer.number}`, 'timers 4 12', 'timers connect 2'].map(
          (line) => ` neighbor ${peerAddress} ${line}`,
        ),
      ),
    ];
  }
}
