import { createSocket, type Socket } from 'node:dgram';
import { type Answer, answerId, readAnswer } from '../../snmp/answer.ts';
import { newRequestId } from '../../snmp/encode.ts';
import type { Keys } from '../../snmp/usm/keys.ts';
import { Pacer } from './pacer.ts';

const RECEIVE_BUFFER = 2 ** 21;

export interface Patience {
  /** It may be lowered while the request is out. */
  tries: number;
  /** For each try, in milliseconds. An answer to an earlier try still counts. */
  wait: number;
  /** Bulk reading, which gets at most half of the rate. */
  background?: boolean;
  onRetry?(tried: number): void;
}

export interface Request {
  address: string;
  port: number;
  keys: Keys;
  encode(id: number): Buffer;
}

interface Pending {
  keys: Keys;
  timer?: NodeJS.Timeout;
  resolve(answer: Answer | null): void;
}

/** Sends all polls, within one rate, and matches their answers. Once it is closed, no request ever ends. */
export class Transport {
  private readonly sockets = new Map<string, Socket>();
  private readonly pending = new Map<number, Pending>();
  private readonly all: Pacer;
  private readonly background: Pacer;
  private closed = false;

  constructor(rate: number) {
    this.all = new Pacer(rate);
    this.background = new Pacer(rate / 2);
  }

  /** Null where no answer came. */
  exchange({ address, port, keys, encode }: Request, patience: Patience): Promise<Answer | null> {
    return new Promise((resolve) => {
      if (this.closed) return;
      let id = newRequestId();
      while (this.pending.has(id)) id = newRequestId();
      const datagram = encode(id);
      const pending: Pending = { keys, resolve };
      this.pending.set(id, pending);
      let tried = 0;
      const after = (wait: number, step: () => void): void => {
        if (wait > 0) pending.timer = setTimeout(step, wait);
        else step();
      };
      const send = (): void => {
        // With no route to the device this fails, which is silence like any other.
        this.socketFor(address).send(datagram, port, address, () => {});
        tried++;
        after(patience.wait, retry);
      };
      const queue = (): void =>
        after(patience.background ? this.background.take() : 0, () => after(this.all.take(), send));
      const retry = (): void => {
        if (tried < patience.tries) {
          patience.onRetry?.(tried);
          queue();
        } else {
          // After a stall of this process, timers run before the answers that came meanwhile are read.
          setImmediate(() => this.finish(id, null));
        }
      };
      queue();
    });
  }

  close(): void {
    this.closed = true;
    for (const { timer } of this.pending.values()) clearTimeout(timer);
    this.pending.clear();
    for (const socket of this.sockets.values()) socket.close();
    this.sockets.clear();
  }

  private finish(id: number, answer: Answer | null): void {
    const pending = this.pending.get(id);
    this.pending.delete(id);
    clearTimeout(pending?.timer);
    pending?.resolve(answer);
  }

  /** Routers may answer from another of their addresses, so only the id tells whose answer it is. */
  private receive(datagram: Buffer): void {
    const id = answerId(datagram);
    const pending = this.pending.get(id);
    const answer = pending && readAnswer(datagram, pending.keys);
    if (answer) this.finish(id, answer);
  }

  private socketFor(address: string): Socket {
    const type = address.includes(':') ? 'udp6' : 'udp4';
    let socket = this.sockets.get(type);
    if (!socket) {
      socket = createSocket({ type, recvBufferSize: RECEIVE_BUFFER });
      socket.on('message', (datagram) => this.receive(datagram)).on('error', () => {});
      this.sockets.set(type, socket);
    }
    return socket;
  }
}
