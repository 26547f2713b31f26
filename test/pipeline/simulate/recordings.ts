import { composeTrap } from '../../../src/mib/compose/compose.ts';
import type { MibTree } from '../../../src/mib/tree.ts';
import { encodeCommunityMessage } from '../../../src/snmp/encode.ts';
import { link } from '../../support/udp.ts';

export const START = Date.parse('2026-01-05T10:00:00Z');
export const DEVICES = 200;
export const PORTS = 48;
export const STORM_MS = 600_000;
export const RING_AT = START + STORM_MS / 2;

export interface Recorded {
  at: number;
  from: string;
  bytes: Buffer;
}

export function jsonLine({ at, from, bytes }: Recorded) {
  return `${JSON.stringify({ at: new Date(at).toISOString(), from, hex: bytes.toString('hex') })}\n`;
}

export function datagram(mibs: MibTree, name: string, values: Record<string, string> = {}, community = 'public') {
  return encodeCommunityMessage(composeTrap(mibs, name, values), community, 1);
}

/** Which port changes with the nth trap of a storm, as a number below DEVICES × PORTS. */
export const ORDERS = {
  'in turn': (nth: number) => nth % (DEVICES * PORTS),
  'at random': (nth: number) => scramble(nth) % (DEVICES * PORTS),
  'device after device': (nth: number, traps: number) =>
    Math.floor((nth / traps) * DEVICES) * PORTS + (scramble(nth) % PORTS),
  spreading: (nth: number, traps: number) => scramble(nth) % Math.ceil(((nth + 1) / traps) * DEVICES * PORTS),
};

function scramble(value: number) {
  const mixed = Math.imul(value ^ (value >>> 15), 0x2c1b3c6d);
  return Math.imul(mixed ^ (mixed >>> 13), 0x297a2d39) >>> 8;
}

/** Every port flapping for ten minutes, with a ring going into protection half way. `down` ends as the ports do. */
export function* storm(mibs: MibTree, traps: number, order: keyof typeof ORDERS, down: Set<string>) {
  const ports = Array.from({ length: PORTS }, (_, at) => ({ down: link('down', at + 1), up: link('up', at + 1) }));
  const ring = datagram(mibs, 'alaErpRingStateChanged', { alaErpRingId: '7', alaErpRingState: 'protection' });
  for (let nth = 0; nth < traps; nth++) {
    const at = START + Math.floor((nth * STORM_MS) / traps);
    if (nth === traps / 2) yield { at, from: '10.0.0.100', bytes: ring };
    const place = ORDERS[order](nth, traps);
    const from = `10.0.0.${Math.floor(place / PORTS) + 1}`;
    const name = `${from} ${(place % PORTS) + 1}`;
    const wasDown = down.delete(name);
    if (!wasDown) down.add(name);
    yield { at, from, bytes: ports[place % PORTS][wasDown ? 'up' : 'down'] };
  }
}

/** What a channel knows after the storm, from the messages that it is told of. */
export class StormReader {
  messages = 0;
  longest = 0;
  ringNamedAfter = Infinity;
  readonly down = new Set<string>();

  read(at: number, { text, alerts }: { text: string; alerts: { [field: string]: unknown }[] }) {
    this.messages++;
    this.longest = Math.max(this.longest, text.length);
    if (text.includes('Ring 7')) this.ringNamedAfter = Math.min(this.ringNamedAfter, at - RING_AT);
    for (const { rule, device, key, status } of alerts) {
      if (rule !== 'link-down') continue;
      const name = `${device} ${(key as Record<string, string>).ifIndex}`;
      if (status === 'firing') this.down.add(name);
      else this.down.delete(name);
    }
  }
}
