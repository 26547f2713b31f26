import { createSocket, type Socket } from 'node:dgram';
import { isIP } from 'node:net';
import { MINUTE } from '../../core/duration.ts';
import { type Endpoint, formatEndpoint } from '../../core/endpoint.ts';
import type { Log } from '../../core/log.ts';
import { errorMessage } from '../../core/problem.ts';
import { resolveHost } from './client.ts';
import { CLOSE_PATIENCE, Outlet, STOPPED } from './outlet.ts';
import { isOwn, OWN_ADDRESS } from './targets.ts';

const LOOKUP_EVERY = MINUTE;

/** Sends datagrams to another manager. A copy counts as sent once the kernel has taken it. */
export class ManagerOutlet extends Outlet {
  private readonly to: Endpoint;
  private readonly listen: readonly Endpoint[];
  private readonly sockets = new Map<number, Socket>();
  private readonly lookups: NodeJS.Timeout;
  /** Where to send, or why that is not known; undefined until the first look-up ends. */
  private route: { socket: Socket; address: string } | string | undefined;
  private early: Buffer[] = [];
  private onDrained: (() => void) | undefined;
  private closed = false;

  constructor(to: Endpoint, listen: readonly Endpoint[], log: Log) {
    super(formatEndpoint(to), log);
    this.to = to;
    this.listen = listen;
    void this.lookUp();
    this.lookups = setInterval(() => this.lookUp(), LOOKUP_EVERY).unref();
  }

  send(datagram: Buffer): void {
    this.waiting += datagram.length;
    this.dispatch(datagram);
  }

  protected async finish(): Promise<void> {
    clearInterval(this.lookups);
    if (this.waiting > 0) {
      await new Promise<void>((resolve) => {
        this.onDrained = resolve;
        setTimeout(resolve, CLOSE_PATIENCE).unref();
      });
    }
    this.closed = true;
    for (const socket of this.sockets.values()) socket.close();
    this.sockets.clear();
  }

  private dispatch(datagram: Buffer): void {
    const { route } = this;
    if (this.closed) this.settle(datagram, STOPPED);
    else if (route === undefined) this.early.push(datagram);
    else if (typeof route === 'string') this.settle(datagram, route);
    else route.socket.send(datagram, this.to.port, route.address, (error) => this.settle(datagram, error?.message));
  }

  private settle(datagram: Buffer, failure: string | undefined): void {
    if (failure === undefined) this.counts.sent++;
    else this.lose(failure);
    this.waiting -= datagram.length;
    if (this.waiting === 0) this.onDrained?.();
  }

  /** A name keeps its last address while the DNS is away. */
  private async lookUp(): Promise<void> {
    try {
      const address = await resolveHost(this.to.host);
      if (this.closed) return;
      const loops = isOwn({ host: address, port: this.to.port }, this.listen);
      this.route = loops ? OWN_ADDRESS : { socket: this.socketFor(isIP(address)), address };
    } catch (error) {
      this.route ??= errorMessage(error);
    }
    for (const datagram of this.early) this.dispatch(datagram);
    this.early = [];
  }

  private socketFor(family: number): Socket {
    let socket = this.sockets.get(family);
    if (!socket) {
      socket = createSocket(family === 6 ? 'udp6' : 'udp4').on('error', (error) => this.lose(error.message));
      this.sockets.set(family, socket.unref());
    }
    return socket;
  }
}
