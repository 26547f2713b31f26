import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { z } from 'zod';
import { element } from '../../src/snmp/ber-writer.ts';
import { decodePdu } from '../../src/snmp/pdu.ts';
import { Receiver, type ReceiverOptions, type Verdict } from '../../src/snmp/receiver.ts';
import { snmpSettings } from '../../src/snmp/settings.ts';
import { AUTH_PROTOCOLS, PRIV_PROTOCOLS } from '../../src/snmp/usm/names.ts';

export const NOW = Date.UTC(2026, 0, 5, 10);
export const ENGINE = { id: Buffer.from('80000000050102030405', 'hex'), boots: 7, startedAt: NOW - 1_000_000 };

export function settingsOf(written: object = {}) {
  return z.strictObject(snmpSettings).parse(written);
}

export function receiverWith(written: object = {}, options: ReceiverOptions = { engine: ENGINE }) {
  return new Receiver(settingsOf(written), options);
}

export function accepted(verdict: Verdict) {
  if (!verdict.ok) throw new Error(`rejected as ${verdict.reason}: ${verdict.detail}`);
  return verdict;
}

export function outcome(verdict: Verdict) {
  return verdict.ok ? 'accepted' : verdict.reason;
}

const reader = receiverWith({}, { offline: true });

export function decode(datagram: Buffer, receiver = reader) {
  const { pdu, version } = accepted(receiver.accept(datagram, '192.0.2.1', NOW));
  return decodePdu(pdu, version);
}

/** A community message around a PDU in hex. */
export function message(pdu: string, version = 1) {
  return Buffer.from(element(0x30, `02010${version}04067075626c6963${pdu}`), 'hex');
}

export function userWith(auth?: string, priv?: string, name = [auth ?? 'open', priv].filter(Boolean).join('-')) {
  return {
    name,
    ...(auth && { auth: { protocol: auth, passphrase: 'auth passphrase' } }),
    ...(priv && { priv: { protocol: priv, passphrase: 'priv passphrase' } }),
  };
}

/** One user for each security level and each pair of protocols. */
export const EVERY_USER = [
  userWith(),
  ...AUTH_PROTOCOLS.flatMap((auth) => [undefined, ...PRIV_PROTOCOLS].map((priv) => userWith(auth, priv))),
];

/** A UDP port that was free a moment ago, for programs that cannot pick their own. */
export async function freePort() {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  const { port } = socket.address();
  await once(socket.close(), 'close');
  return port;
}

export function memoryLog() {
  const lines: string[] = [];
  const add = (text: string) => void lines.push(text);
  return { lines, debug: () => {}, info: add, warn: add, error: add };
}
