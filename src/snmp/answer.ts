import { BerReader } from './ber-reader.ts';
import { decodePdu, requestIdOf } from './pdu.ts';
import { checkPdu } from './pdu-check.ts';
import * as tags from './tags.ts';
import type { Keys } from './usm/keys.ts';
import { isSignedWith, type Message, readMessage, readScopedPdu } from './usm/message.ts';

/** What a receiver sends back for an inform. */
export interface Answer {
  /** The request-id of a v2c Response, or the message ID of a v3 one. */
  id: number;
  /** 0 for success. */
  errorStatus: number;
  /** The counter that a Report names; null in a Response. */
  report: string | null;
  /** Only in SNMPv3. */
  message: Message | null;
}

/** Null for anything else, and for a Response that is not secured as `keys` demand. */
export function readAnswer(datagram: Buffer, keys: Keys): Answer | null {
  const reader = new BerReader(datagram);
  if (!reader.enter(tags.SEQUENCE, datagram.length)) return null;
  const { end } = reader;
  if (reader.count(end) !== 3) {
    return reader.expect(tags.OCTET_STRING, end) ? readPdu(datagram.subarray(reader.at, end), null) : null;
  }
  const message = readMessage(reader, end);
  if (message === null || typeof message === 'number') return null;
  if (message.authenticated && !(keys.auth && isSignedWith(message, keys.auth))) return null;
  const scoped = readScopedPdu(message, keys.priv);
  const answer = scoped && readPdu(scoped.pdu, message);
  return answer?.report === null && keys.auth && !message.authenticated ? null : answer;
}

function readPdu(bytes: Buffer, message: Message | null): Answer | null {
  const [tag] = bytes;
  if (tag !== tags.RESPONSE && tag !== tags.REPORT) return null;
  // Both are laid out like a trap.
  const pdu = Buffer.concat([Buffer.of(tags.TRAP_V2), bytes.subarray(1)]);
  if (checkPdu(pdu, 0, pdu.length)) return null;
  const reader = new BerReader(pdu);
  reader.enter(tags.TRAP_V2, pdu.length);
  reader.next(pdu.length);
  return {
    id: message?.id ?? requestIdOf(pdu),
    errorStatus: reader.count(pdu.length),
    report: tag === tags.REPORT ? (decodePdu(pdu, '3').varbinds[0]?.oid ?? '') : null,
    message,
  };
}
