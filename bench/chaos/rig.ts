import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../../test/snmp/support.ts';
import { Agent as PolledAgent } from '../../test/support/agent.ts';
import { hook, type Posted } from '../../test/support/hook.ts';
import { RedisServer } from '../../test/support/redis.ts';
import { type LaunchOptions, Server } from '../../test/support/server.ts';
import { until } from '../../test/support/wait.ts';
import { audit, repeatsIn } from './audit.ts';
import { Agent, addressOf, CABLES, PORTS, RULES, tableOf } from './load.ts';

export interface Scale {
  devices: number;
  /** Between two informs of a device, and between two traps. */
  pauseMs: number;
  /** How long a fault lasts, and how long Redis's long absence does. */
  faultMs: number;
  outageMs: number;
}

export const FULL: Scale = { devices: 50, pauseMs: 20, faultMs: 5000, outageMs: 60_000 };
export const SHORT: Scale = { devices: 8, pauseMs: 20, faultMs: 1000, outageMs: 2000 };

export type Scenario = (rig: Rig) => Promise<void>;

/** Real processes under load, for a scenario to break, with a ledger to hold them against afterwards. */
export class Rig {
  readonly folder = mkdtempSync(join(tmpdir(), 'trapline-chaos-'));
  /** From each fault's end until traps were processed again, in milliseconds. */
  readonly resumptions: number[] = [];
  listenerDied = false;
  allowedRepeats = 0;
  /** How long the ledger has to come right, once the load has stopped. */
  patienceMs = 30_000;
  private readonly cleanUps: (() => unknown)[] = [];
  private readonly servers: Server[] = [];
  private agents: Agent[] = [];
  private messages: Posted[] = [];
  private hookUrl = '';
  private pollPort = 0;
  private api!: Server;

  constructor(readonly scale: Scale) {}

  /** Runs a scenario, and returns what the audit finds wrong. */
  static async run(scenario: Scenario, scale: Scale) {
    const rig = new Rig(scale);
    try {
      const receiver = await hook();
      rig.afterwards(receiver.close);
      [rig.messages, rig.hookUrl] = [receiver.messages, receiver.url];
      writeFileSync(join(rig.folder, 'rules.yaml'), RULES);
      await rig.answerPolls();
      await scenario(rig);
      return await rig.conclude();
    } finally {
      await Promise.all([...rig.agents.map((agent) => agent.close()), ...rig.servers.map((server) => server.stop())]);
      for (const cleanUp of rig.cleanUps.reverse()) await cleanUp();
      rmSync(rig.folder, { recursive: true, force: true });
    }
  }

  afterwards(cleanUp: () => unknown) {
    this.cleanUps.push(cleanUp);
  }

  redis(settings?: string[], args?: string[]) {
    const redis = new RedisServer(join(this.folder, `redis-${this.cleanUps.length}`), settings, args);
    this.afterwards(() => redis.stop());
    return redis.start();
  }

  serve(config: Record<string, unknown> = {}, roles?: string, options: LaunchOptions = {}) {
    const common = {
      rules: ['rules.yaml'],
      shippedRules: false,
      devices: 'devices.csv',
      poll: { community: 'reading', port: this.pollPort, checks: false },
      channels: { hook: { type: 'webhook', url: this.hookUrl } },
      routes: [{ to: ['hook'], groupWait: '0s' }],
    };
    const launch = { file: `${this.servers.length}.yaml`, args: roles ? ['--role', roles] : [], ...options };
    const server = new Server(this.folder, { ...common, ...config }, launch);
    this.servers.push(server);
    return server.start();
  }

  /** Starts the agents, and resolves once their traps flow and each has cut a cable and set a timer. */
  async load(listener: Server, api = listener) {
    this.api = api;
    const { addresses } = this;
    await until(
      'the network model',
      async () => (await api.api('/network/export')).devices.length === addresses.length,
    );
    this.agents = await Promise.all(
      addresses.map((address) => Agent.start(address, listener.udpPort, this.scale.pauseMs)),
    );
    await this.progress();
    await Promise.all(this.agents.map((agent) => agent.cut(CABLES.before).then(() => agent.setTimer())));
  }

  /** Waits until new traps of every device are being correlated and told, and notes how long that took. */
  async resumed() {
    const since = performance.now();
    await this.progress();
    this.resumptions.push(performance.now() - since);
  }

  hold(milliseconds = this.scale.faultMs) {
    return sleep(milliseconds);
  }

  private get addresses() {
    return Array.from({ length: this.scale.devices }, (_, at) => addressOf(at));
  }

  private async answerPolls() {
    this.pollPort = await freePort();
    writeFileSync(join(this.folder, 'devices.csv'), ['address', ...this.addresses].join('\n'));
    for (const [at, address] of this.addresses.entries()) {
      const agent = await new PolledAgent(address, tableOf(at)).listen(this.pollPort);
      this.afterwards(() => agent.close());
    }
  }

  /** What the API shows, and what history holds. */
  private async read() {
    const get = (path: string) => this.api.api(path);
    const [stats, firing, { incidents }, { links }, past] = await Promise.all([
      get('/stats'),
      this.api.alerts(),
      get('/incidents?status=firing&limit=1000'),
      get('/network/map'),
      get('/history/incidents?minSeverity=critical&limit=1000'),
    ]);
    const episodes = [];
    for (const address of this.addresses)
      episodes.push(...(await get(`/history?device=${address}&limit=10000`)).episodes);
    return { stats, firing, incidents, links, episodes, pastIncidents: past.incidents };
  }

  private async progress() {
    const from = this.messages.length;
    const next = new Map(this.agents.map(({ address, bounces }) => [address, bounces]));
    const told = () => this.messages.slice(from).flatMap(({ alerts }) => alerts);
    await until('new alerts from every device', () => {
      for (const { device, key } of told())
        if (Number(key.ifIndex) - PORTS.bounces >= (next.get(device) ?? 0)) next.delete(device);
      return next.size === 0;
    }).catch((error) => {
      throw new Error(`${error.message}\n${this.logs()}`);
    });
  }

  private async conclude() {
    await Promise.all(this.agents.map((agent) => agent.finish().then(() => agent.cut(CABLES.after))));
    const { agents, messages, listenerDied, allowedRepeats } = this;
    let faults = ['the API never answered'];
    const clean = async () => {
      faults = audit({ ...(await this.read()), agents, messages, listenerDied, allowedRepeats });
      return faults.length === 0;
    };
    // Twice, since a job that runs again after its lock has gone would spoil a ledger that was right.
    for (const pause of [this.scale.faultMs * 2, 0])
      await until('a clean ledger', clean, this.patienceMs).then(
        () => sleep(pause),
        (error) => faults.push(error.message),
      );
    const datagrams = agents.reduce((sum, agent) => sum + agent.datagrams, 0);
    return { faults, datagrams, repeats: repeatsIn(messages), resumptions: this.resumptions, logs: this.logs() };
  }

  private logs() {
    return this.servers
      .map(({ stderr }) =>
        stderr
          .split('\n')
          .filter((line) => /^\d/.test(line))
          .slice(-15)
          .join('\n'),
      )
      .join('\n--\n');
  }
}
