import { BerReader } from './ber-reader.ts';
import { oidText } from './oid-text.ts';
import { decodePdu, requestIdOf } from './pdu.ts';
import { checkPdu } from './pdu-check.ts';
import * as tags from './tags.ts';
import type { Varbind } from './trap.ts';
import type { Keys } from './usm/keys.ts';
import { USM_STATS } from './usm/local-engine.ts';
import { isSignedWith, type Message, readMessage, readScopedPdu } from './usm/message.ts';
import { nextValue, readVarbind } from './varbind.ts';

/** What each Report says of the request. */
export const REFUSALS = new Map<string, string>([
  [USM_STATS.security_level, 'it has another security level for this user'],
  [USM_STATS.time_window, 'the message is outside its time window'],
  [USM_STATS.unknown_user, 'it does not know this user'],
  [USM_STATS.unknown_engine, 'it does not know this engine ID'],
  [USM_STATS.wrong_digest, 'wrong auth passphrase or protocol'],
  [USM_STATS.decryption_failed, 'wrong priv passphrase or protocol'],
]);

/** What comes back for an inform or a poll. */
export interface Answer {
  /** The request-id of a v2c Response, or the message ID of a v3 one. */
  id: number;
  /** 0 for success. */
  errorStatus: number;
  /** The varbind at fault, from 1. */
  errorIndex: number;
  /** On the list of varbinds. */
  rest: BerReader;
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
    return !keys.auth && reader.expect(tags.OCTET_STRING, end)
      ? readPdu(datagram.subarray(reader.at, end), null)
      : null;
  }
  const message = readMessage(reader, end);
  if (message === null || typeof message === 'number') return null;
  if (message.authenticated && !(keys.auth && isSignedWith(message, keys.auth))) return null;
  const scoped = readScopedPdu(message, keys.priv);
  const answer = scoped && readPdu(scoped.pdu, message);
  return answer?.report === null && keys.auth && !message.authenticated ? null : answer;
}

/** The id that `readAnswer` would give, which tells whose keys it needs; 0 where there is none. */
export function answerId(datagram: Buffer): number {
  const reader = new BerReader(datagram);
  if (!reader.enter(tags.SEQUENCE, datagram.length)) return 0;
  const { end } = reader;
  const isV3 = reader.count(end) === 3;
  // The header of an SNMPv3 message starts with its id, as a PDU does.
  return isV3 || reader.expect(tags.OCTET_STRING, end) ? requestIdOf(datagram, reader.at) : 0;
}

export function varbindsOf({ rest: { bytes, at } }: Answer): Varbind[] {
  const reader = new BerReader(bytes, at);
  const varbinds: Varbind[] = [];
  if (!reader.enter(tags.SEQUENCE, bytes.length)) return varbinds;
  const { end: listEnd } = reader;
  while (reader.enter(tags.SEQUENCE, listEnd)) {
    const { end } = reader;
    reader.next(end);
    const oid = oidText(bytes, reader.start, reader.end);
    nextValue(reader, end);
    reader.at = end;
    varbinds.push(readVarbind(oid, reader));
  }
  return varbinds;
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
    errorIndex: reader.count(pdu.length),
    rest: reader,
    report: tag === tags.REPORT ? (decodePdu(pdu, '3').varbinds[0]?.oid ?? '') : null,
    message,
  };
}
