import { MEBIBYTE } from '../../core/text-file.ts';

const PAGE_BYTES = 128 * 1024;
const PAGES = (16 * MEBIBYTE) / PAGE_BYTES;
/** Kept for the next burst; the rest go back to the system. */
const SPARE_PAGES = 8;
/** A page takes no more datagrams than this, however small they are. */
const PAGE_DATAGRAMS = 2048;

/** Where and when a datagram came in. */
export interface Arrival {
  /** The socket's place in `listen`. */
  socket: number;
  address: string;
  port: number;
  receivedAt: number;
}

/** Columns, so that a waiting datagram is no object for the garbage collector to move. */
class Page {
  readonly bytes = Buffer.allocUnsafeSlow(PAGE_BYTES);
  /** Datagram `n` lies from `bounds[n]` to `bounds[n + 1]`. */
  readonly bounds = new Int32Array(PAGE_DATAGRAMS + 1);
  readonly sockets = new Uint8Array(PAGE_DATAGRAMS);
  readonly ports = new Uint16Array(PAGE_DATAGRAMS);
  readonly times = new Float64Array(PAGE_DATAGRAMS);
  readonly addresses: string[] = new Array(PAGE_DATAGRAMS).fill('');
  written = 0;
  taken = 0;

  fits(length: number): boolean {
    return this.written < PAGE_DATAGRAMS && (this.bounds[this.written] ?? 0) + length <= PAGE_BYTES;
  }
}

/**
 * Datagrams that have been read and not yet looked at. Reading costs far less than checking, so a burst waits here,
 * where it is known who sent it, and not in the socket buffer, which overflows on every sender alike.
 */
export class Inbox {
  private readonly pages: Page[] = [];
  private readonly spare: Page[] = [];

  get empty(): boolean {
    return this.pages.length === 0;
  }

  /** From 0 to 1. */
  get fill(): number {
    return this.pages.length / PAGES;
  }

  /** Keeps a copy. False where there is no room. */
  put(datagram: Buffer, { socket, address, port, receivedAt }: Arrival): boolean {
    let page = this.pages.at(-1);
    if (!page?.fits(datagram.length)) {
      if (this.pages.length === PAGES) return false;
      page = this.spare.pop() ?? new Page();
      this.pages.push(page);
    }
    const at = page.written++;
    const start = page.bounds[at] ?? 0;
    page.bytes.set(datagram, start);
    page.bounds[at + 1] = start + datagram.length;
    page.sockets[at] = socket;
    page.ports[at] = port;
    page.times[at] = receivedAt;
    page.addresses[at] = address;
    return true;
  }

  /** The oldest datagram, which is good until the next `put`. Fills in `arrival`. */
  take(arrival: Arrival): Buffer | undefined {
    const page = this.pages[0];
    if (!page) return undefined;
    const at = page.taken++;
    arrival.socket = page.sockets[at] ?? 0;
    arrival.port = page.ports[at] ?? 0;
    arrival.receivedAt = page.times[at] ?? 0;
    arrival.address = page.addresses[at] ?? '';
    if (page.taken === page.written) this.retire(page);
    return page.bytes.subarray(page.bounds[at], page.bounds[at + 1]);
  }

  private retire(page: Page): void {
    this.pages.shift();
    page.written = page.taken = 0;
    if (this.spare.length < SPARE_PAGES) this.spare.push(page);
  }
}

export function blankArrival(): Arrival {
  return { socket: 0, address: '', port: 0, receivedAt: 0 };
}
