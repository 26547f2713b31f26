import { createSocket, type Socket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { isIP } from 'node:net';
import { formatDuration } from '../../core/duration.ts';
import { type Endpoint, formatEndpoint } from '../../core/endpoint.ts';
import { errorCode, errorMessage, InputError } from '../../core/problem.ts';
import { type Answer, REFUSALS, readAnswer } from '../../snmp/answer.ts';
import { encodeCommunityMessage, MAX_DATAGRAM, newRequestId } from '../../snmp/encode.ts';
import type { Credentials } from '../../snmp/settings.ts';
import type { Trap } from '../../snmp/trap.ts';
import { type Keys, NO_KEYS } from '../../snmp/usm/keys.ts';
import { USM_STATS } from '../../snmp/usm/local-engine.ts';
import { discoveryProbe, UserSender } from '../../snmp/usm/sender.ts';

export interface ClientOptions {
  to: Endpoint;
  /** The local address to send from. */
  from?: string | undefined;
  /** For each try, in milliseconds. */
  timeout: number;
  retries: number;
}

/** The address of a host, IPv4 first, since most managers listen on nothing else. */
export async function resolveHost(host: string, family = 0): Promise<string> {
  if (isIP(host)) return host;
  return (await lookup(host, { family, verbatim: false })).address;
}

/** Sends single notifications to one receiver, and waits for the answer to informs. Failures are InputErrors. */
export class Client {
  private readonly socket: Socket;
  private readonly address: string;
  private readonly options: ClientOptions;

  static async open(options: ClientOptions): Promise<Client> {
    const { to, from } = options;
    const address = await resolveHost(to.host, isIP(from ?? '')).catch((error: unknown) => {
      throw new InputError(`cannot find the host ${to.host} (${errorCode(error)})`);
    });
    const socket = createSocket(isIP(address) === 6 ? 'udp6' : 'udp4').bind(0, from);
    await once(socket, 'listening').catch((error: unknown) => {
      socket.close();
      throw new InputError(`cannot send from ${from ?? 'this host'} to ${address}: ${errorMessage(error)}`);
    });
    return new Client(socket, address, options);
  }

  private constructor(socket: Socket, address: string, options: ClientOptions) {
    this.socket = socket;
    this.address = address;
    this.options = options;
  }

  async send(datagram: Buffer): Promise<void> {
    if (datagram.length > MAX_DATAGRAM) {
      throw new InputError(`the message has ${datagram.length} bytes, and UDP carries at most ${MAX_DATAGRAM}`);
    }
    const error = await new Promise((done) => this.socket.send(datagram, this.options.to.port, this.address, done));
    if (error) throw new InputError(`cannot send to ${this.name()}: ${errorMessage(error)}`);
  }

  async informWithCommunity(trap: Trap, community: string): Promise<void> {
    const id = newRequestId();
    this.check(await this.ask(encodeCommunityMessage(trap, community, id), id, NO_KEYS));
  }

  /** Learns the receiver's engine ID and time first (RFC 3414 §4). */
  async informAsUser(trap: Trap, credentials: Credentials): Promise<void> {
    const probeId = newRequestId();
    const { message: engine } = await this.ask(discoveryProbe(probeId), probeId, NO_KEYS);
    if (!engine) throw new InputError(`${this.name()} does not speak SNMPv3`);
    const sender = new UserSender(credentials, Buffer.from(engine.engineId, 'latin1'));
    const id = newRequestId();
    let answer = await this.ask(sender.encode(trap, engine, id), id, sender.keys);
    if (answer.report === USM_STATS.time_window && answer.message?.authenticated) {
      const nextId = newRequestId();
      answer = await this.ask(sender.encode(trap, answer.message, nextId), nextId, sender.keys);
    }
    this.check(answer);
  }

  close(): void {
    this.socket.close();
  }

  private async ask(request: Buffer, id: number, keys: Keys): Promise<Answer> {
    const { timeout, retries } = this.options;
    for (let tries = 0; tries <= retries; tries++) {
      await this.send(request);
      const answer = await this.nextAnswer(id, keys);
      if (answer) return answer;
    }
    throw new InputError(
      `no answer from ${this.name()} in ${formatDuration(timeout * (retries + 1))}: ` +
        'nothing listens there, a firewall is in the way, or the community or keys are wrong',
    );
  }

  private nextAnswer(id: number, keys: Keys): Promise<Answer | null> {
    return new Promise((resolve) => {
      const finish = (answer: Answer | null): void => {
        clearTimeout(timer);
        this.socket.off('message', onMessage);
        resolve(answer);
      };
      const onMessage = (datagram: Buffer): void => {
        const answer = readAnswer(datagram, keys);
        if (answer?.id === id) finish(answer);
      };
      const timer = setTimeout(finish, this.options.timeout, null);
      this.socket.on('message', onMessage);
    });
  }

  private check({ report, errorStatus }: Answer): void {
    if (report === null && errorStatus === 0) return;
    const cause = report === null ? `error-status ${errorStatus}` : (REFUSALS.get(report) ?? `Report ${report}`);
    throw new InputError(`${this.name()} refused the inform: ${cause}`);
  }

  private name(): string {
    return formatEndpoint(this.options.to);
  }
}
