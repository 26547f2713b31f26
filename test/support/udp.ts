import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { encodeCommunityMessage } from '../../src/snmp/encode.ts';
import type { Trap } from '../../src/snmp/trap.ts';

/** A v2c linkDown or linkUp with its three usual varbinds. */
export function linkTrap(state: 'down' | 'up', port: number, pdu: Trap['pdu'] = 'trap'): Trap {
  const column = (number: number, raw: number) => ({
    oid: `1.3.6.1.2.1.2.2.1.${number}.${port}`,
    type: 'Integer' as const,
    raw,
  });
  return {
    version: '2c',
    pdu,
    uptime: 360_000,
    trapOid: `1.3.6.1.6.3.1.1.5.${state === 'down' ? 3 : 4}`,
    varbinds: [column(1, port), column(7, 1), column(8, state === 'down' ? 2 : 1)],
  };
}

export function link(state: 'down' | 'up', port: number) {
  return encodeCommunityMessage(linkTrap(state, port), 'public', 1);
}

export function linkInform(state: 'down' | 'up', port: number, requestId: number) {
  return encodeCommunityMessage(linkTrap(state, port, 'inform'), 'public', requestId);
}

/** A UDP socket with a loopback address of its own, as a device. */
export async function device(address = '127.0.0.1') {
  const v6 = address.includes(':');
  const socket = createSocket(v6 ? 'udp6' : 'udp4').unref();
  const replies: Buffer[] = [];
  socket.on('message', (reply) => replies.push(reply));
  await once(socket.bind(0, address), 'listening');
  return {
    socket,
    replies,
    /** Sends in small bursts, so that even a default socket buffer on a busy machine holds them. */
    async send(port: number, datagrams: Buffer | Buffer[]) {
      for (const [at, datagram] of [datagrams].flat().entries()) {
        await new Promise((resolve) => socket.send(datagram, port, v6 ? '::1' : '127.0.0.1', resolve));
        if (at % 50 === 49) await sleep(5);
      }
    },
  };
}

/** Sends from a socket that is closed afterwards. */
export async function send(port: number, datagrams: Buffer | Buffer[], from?: string) {
  const sender = await device(from);
  await sender.send(port, datagrams);
  sender.socket.close();
}
