import { isIP } from 'node:net';
import { parseEndpoint } from '../../core/endpoint.ts';
import { addressBytes, addressText, unmapped } from '../address.ts';
import type { Datagram } from './datagram.ts';
import { hexBytes } from './hex.ts';

const ISO_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(Z|[+-]\d\d:?\d\d)?$/i;
const REMEMBERED_ADDRESSES = 65_536;

/** Lines of `{"at", "from", "hex"}`. Other fields are ignored, so that a richer export can be read back. */
export class JsonLines {
  private readonly addresses = new Map<string, string>();
  private lastTime: { written: unknown; at: number | null } = { written: null, at: null };

  /** The datagram, or what is wrong. */
  read(line: string): Datagram | string {
    let fields: { at?: unknown; from?: unknown; hex?: unknown };
    try {
      fields = JSON.parse(line.endsWith(',') ? line.slice(0, -1) : line);
    } catch {
      return 'not valid JSON; expected one {"at", "from", "hex"} object a line';
    }
    const { at: time = null, from: sender = null, hex } = fields;
    if (typeof hex !== 'string') return '"hex" is missing: expected the datagram, as text';
    const bytes = hexBytes(hex);
    if (typeof bytes === 'string') return `"hex": ${bytes}`;
    if (time !== this.lastTime.written) this.lastTime = { written: time, at: parseTime(time) };
    const { at } = this.lastTime;
    if (at === null && time !== null) return '"at": expected an ISO time such as 2026-01-05T10:00:00Z';
    const from = typeof sender === 'string' ? this.address(sender) : null;
    if (from === null && sender !== null) return '"from": expected an IP address';
    return { at, from, bytes };
  }

  /** As a socket would give it. */
  private address(written: string): string | null {
    const known = this.addresses.get(written);
    if (known !== undefined) return known;
    const host = parseEndpoint(written.trim(), 0)?.host ?? '';
    if (isIP(host) === 0) return null;
    const bytes = addressBytes(host);
    const address = unmapped(addressText(bytes, 0, bytes.length) ?? host);
    if (this.addresses.size >= REMEMBERED_ADDRESSES) this.addresses.clear();
    this.addresses.set(written, address);
    return address;
  }
}

/** A time with no zone is UTC, so that a file reads the same on every machine. */
function parseTime(written: unknown): number | null {
  const match = typeof written === 'string' ? ISO_TIME.exec(written) : null;
  const at = match ? Date.parse(match[1] ? match[0] : `${match[0]}Z`) : Number.NaN;
  return Number.isNaN(at) ? null : at;
}
