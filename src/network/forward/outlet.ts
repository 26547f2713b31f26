import { createSocket, type Socket } from 'node:dgram';
import { isIP } from 'node:net';
import { MINUTE, SECOND } from '../../core/duration.ts';
import { type Endpoint, formatEndpoint } from '../../core/endpoint.ts';
import type { Log } from '../../core/log.ts';
import { errorMessage } from '../../core/problem.ts';
import { resolveHost } from './client.ts';
import { isOwn, OWN_ADDRESS } from './targets.ts';

/** Bytes not yet handed to the kernel, past which copies are dropped: a slow link must not fill the memory. */
const MAX_WAITING = 8 * 1024 * 1024;
const LOOKUP_EVERY = MINUTE;
const WARN_EVERY = MINUTE;
const CLOSE_PATIENCE = 2 * SECOND;

/** The way out to one manager. Nothing here waits or throws; what cannot be sent is counted. */
export class Outlet {
  /** Copies that the kernel took, and those that never got so far. */
  readonly counts = { sent: 0, lost: 0 };
  private readonly to: Endpoint;
  private readonly listen: readonly Endpoint[];
  private readonly log: Log;
  private readonly sockets = new Map<number, Socket>();
  private readonly lookups: NodeJS.Timeout;
  /** Where to send, or why that is not known; undefined until the first look-up ends. */
  private route: { socket: Socket; address: string } | string | undefined;
  private early: Buffer[] = [];
  private waiting = 0;
  private onDrained: (() => void) | undefined;
  private closed = false;
  private readonly losses = new Map<string, number>();
  private quiet: NodeJS.Timeout | undefined;

  constructor(to: Endpoint, listen: readonly Endpoint[], log: Log) {
    this.to = to;
    this.listen = listen;
    this.log = log;
    void this.lookUp();
    this.lookups = setInterval(() => this.lookUp(), LOOKUP_EVERY).unref();
  }

  send(datagram: Buffer): void {
    if (this.waiting + datagram.length > MAX_WAITING) {
      this.lose('they come faster than they can be sent');
      return;
    }
    this.waiting += datagram.length;
    this.dispatch(datagram);
  }

  /** Says so at once, and then at most once a minute. */
  lose(cause: string): void {
    this.counts.lost++;
    this.losses.set(cause, (this.losses.get(cause) ?? 0) + 1);
    if (!this.quiet) this.reportLosses();
  }

  async close(): Promise<void> {
    clearInterval(this.lookups);
    if (this.waiting > 0) {
      await new Promise<void>((resolve) => {
        this.onDrained = resolve;
        setTimeout(resolve, CLOSE_PATIENCE).unref();
      });
    }
    this.closed = true;
    clearTimeout(this.quiet);
    this.reportLosses();
    for (const socket of this.sockets.values()) socket.close();
    this.sockets.clear();
  }

  private dispatch(datagram: Buffer): void {
    const { route } = this;
    if (this.closed) this.settle(datagram, 'forwarding has stopped');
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

  private reportLosses(): void {
    this.quiet = this.losses.size > 0 ? setTimeout(() => this.reportLosses(), WARN_EVERY).unref() : undefined;
    for (const [cause, count] of this.losses) {
      this.log.warn(`traps were not forwarded to ${formatEndpoint(this.to)}: ${cause}`, { count });
    }
    this.losses.clear();
  }
}
