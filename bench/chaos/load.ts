import { setTimeout as sleep } from 'node:timers/promises';
import { encodeCommunityMessage } from '../../src/snmp/encode.ts';
import { requestIdOf } from '../../src/snmp/pdu.ts';
import { switchTable } from '../../test/support/agent.ts';
import { device, link, linkInform, linkTrap } from '../../test/support/udp.ts';

/** On each device: the port that informs raise, the port that plain traps raise, and the first of those that bounce. */
export const PORTS = { informs: 1, traps: 2, bounces: 100 };
/** The ports that lead to a device's partner. One is cut before the failure and one after it. */
export const CABLES = { before: 3, after: 4 };
const TIMER_TRAP = '1.3.6.1.4.1.32473.0.1';
const RETRY_MS = 500;
/** Where the PDU starts in a short v2c message with the community "public". */
const PDU_AT = 13;

export const RULES = `
rules:
  - { id: cable, raise: { trap: linkDown, where: { ifIndex: [3, 4] } }, key: [ifIndex], about: { kind: link }, severity: critical }
  - { id: port, raise: { trap: linkDown, where: { ifIndex: { not: [3, 4] } } }, clear: linkUp, key: [ifIndex], severity: major }
  - { id: timer, raise: ${TIMER_TRAP}, for: 3s, expire: 1d, severity: major }
`;

export const addressOf = (at: number) => `127.2.0.${at + 1}`;

/** What a poll reads. Only LLDP says that the devices are cabled in pairs. */
export function tableOf(at: number) {
  const cable = (name: string) => ({ name, to: [`sw${at ^ 1}`, name] as [string, string] });
  return switchTable(`sw${at}`, [{ name: 'p1' }, { name: 'p2' }, cable('p3'), cable('p4')]);
}

/** A device that behaves as an agent does, and writes down what it sent. */
export class Agent {
  informs = 0;
  traps = 0;
  bounces = 0;
  /** Everything that it put on the wire, retries too. */
  datagrams = 0;
  private requestId = 0;
  private readonly waiting = new Map<number, () => void>();
  private running = true;
  private abandoned = false;
  private loops: Promise<void>[] = [];

  private constructor(
    readonly address: string,
    private readonly wire: Awaited<ReturnType<typeof device>>,
    private readonly port: number,
  ) {
    wire.socket
      .removeAllListeners('message')
      .on('message', (reply) => this.waiting.get(requestIdOf(reply, PDU_AT))?.());
  }

  static async start(address: string, port: number, pauseMs: number) {
    const agent = new Agent(address, await device(address), port);
    const repeat = async (step: () => Promise<unknown>, pause: number) => {
      while (agent.running) await step().then(() => sleep(pause));
    };
    agent.loops = [
      repeat(() => agent.inform('down', PORTS.informs).then(() => agent.informs++), pauseMs),
      repeat(() => agent.put(link('down', PORTS.traps)).then(() => agent.traps++), pauseMs),
      repeat(() => agent.bounce(), 10 * pauseMs),
    ];
    return agent;
  }

  /** Starts the three seconds of the rule `timer`. */
  setTimer() {
    const trap = { ...linkTrap('down', 0, 'inform'), trapOid: TIMER_TRAP, varbinds: [] };
    return this.untilAnswered((id) => encodeCommunityMessage(trap, 'public', id));
  }

  cut(cable: number) {
    return this.inform('down', cable);
  }

  /** Sends nothing new, and resolves once every inform has its answer. */
  async finish() {
    this.running = false;
    await Promise.all(this.loops);
  }

  async close() {
    this.abandoned = true;
    await this.finish();
    this.wire.socket.close();
  }

  /** A port of its own goes down and up at once. If the clear overtook the raise, its alert would stay. */
  private async bounce() {
    const port = PORTS.bounces + this.bounces++;
    await this.inform('down', port);
    await this.inform('up', port);
  }

  private inform(state: 'down' | 'up', port: number) {
    return this.untilAnswered((id) => linkInform(state, port, id));
  }

  private async untilAnswered(build: (requestId: number) => Buffer) {
    const id = ++this.requestId;
    const answered = new Promise<boolean>((resolve) => this.waiting.set(id, () => resolve(true)));
    do await this.put(build(id));
    while (!this.abandoned && !(await Promise.race([answered, sleep(RETRY_MS, false)])));
    this.waiting.delete(id);
  }

  private put(datagram: Buffer) {
    this.datagrams++;
    return this.wire.send(this.port, datagram);
  }
}
