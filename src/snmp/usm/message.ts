import { BerReader } from '../ber-reader.ts';
import { integer, octets, sequence } from '../ber-writer.ts';
import { MAX_DATAGRAM } from '../encode.ts';
import * as tags from '../tags.ts';
import { decrypt, type EngineTime, encrypt } from './cipher.ts';
import { sign, verify } from './digest.ts';
import { AUTH, type AuthKey, type Keys, type PrivKey } from './keys.ts';

export const USM = 3;

const AUTH_FLAG = 1;
const PRIV_FLAG = 2;
const REPORTABLE_FLAG = 4;

/** Twice what RFC 3411 allows: devices overstep, and these end up in caches and logs. */
const MAX_NAME_LENGTH = 64;

/** What an SNMPv3 message says of itself (RFC 3412 §6, RFC 3414 §2.4). Names are bytes, held as Latin-1 text. */
export interface Header extends EngineTime {
  id: number;
  /** The sender wants a Report if something is wrong. */
  reportable: boolean;
  engineId: string;
  user: string;
}

export interface Message extends Header {
  authenticated: boolean;
  encrypted: boolean;
  /** The whole message, with nothing after it. */
  bytes: Buffer;
  digestAt: number;
  digestLength: number;
  saltAt: number;
  saltEnd: number;
  /** Where the scoped PDU starts, plain or encrypted. */
  dataAt: number;
}

export interface ScopedPdu {
  /** The context's engine ID and name, still encoded. */
  context: Buffer;
  pdu: Buffer;
}

/** Reads on from the version field. Gives the number of a security model that is not USM, and null for damage. */
export function readMessage(reader: BerReader, end: number): Message | number | null {
  if (!reader.enter(tags.SEQUENCE, end)) return null;
  const globalEnd = reader.end;
  if (!reader.expect(tags.INTEGER, globalEnd)) return null;
  const id = reader.signed();
  if (!reader.expect(tags.INTEGER, globalEnd) || !reader.expect(tags.OCTET_STRING, globalEnd)) return null;
  const flags = reader.start < reader.end ? (reader.bytes[reader.start] ?? 0) : 0;
  const model = reader.count(globalEnd);
  if (model < 0 || !Number.isSafeInteger(id) || (flags & (AUTH_FLAG | PRIV_FLAG)) === PRIV_FLAG) return null;
  if (model !== USM) return model;

  reader.at = globalEnd;
  if (!reader.enter(tags.OCTET_STRING, end)) return null;
  const dataAt = reader.end;
  if (!reader.enter(tags.SEQUENCE, dataAt)) return null;
  const engineId = readName(reader, dataAt);
  const boots = reader.count(dataAt);
  const time = reader.count(dataAt);
  const user = readName(reader, dataAt);
  if (engineId === null || boots < 0 || time < 0 || user === null) return null;
  if (!reader.expect(tags.OCTET_STRING, dataAt)) return null;
  const { start: digestAt, end: digestEnd } = reader;
  if (!reader.expect(tags.OCTET_STRING, dataAt)) return null;
  return {
    id,
    reportable: (flags & REPORTABLE_FLAG) !== 0,
    engineId,
    boots,
    time,
    user,
    authenticated: (flags & AUTH_FLAG) !== 0,
    encrypted: (flags & PRIV_FLAG) !== 0,
    bytes: end === reader.bytes.length ? reader.bytes : reader.bytes.subarray(0, end),
    digestAt,
    digestLength: digestEnd - digestAt,
    saltAt: reader.start,
    saltEnd: reader.end,
    dataAt,
  };
}

function readName(reader: BerReader, end: number): string | null {
  const fits = reader.expect(tags.OCTET_STRING, end) && reader.end - reader.start <= MAX_NAME_LENGTH;
  return fits ? reader.text('latin1') : null;
}

export function isSignedWith(message: Message, auth: AuthKey): boolean {
  return message.digestLength === AUTH[auth.protocol].digestLength && verify(auth, message.bytes, message.digestAt);
}

/** Null where it is damaged, which is also how a wrong key shows. */
export function readScopedPdu(message: Message, priv: PrivKey | null): ScopedPdu | null {
  const { bytes, dataAt } = message;
  if (!message.encrypted) return readPlain(bytes, dataAt);
  const reader = new BerReader(bytes, dataAt);
  if (!priv || !reader.expect(tags.OCTET_STRING, bytes.length)) return null;
  const plain = decrypt(priv, message, bytes.subarray(message.saltAt, message.saltEnd), reader.content());
  return plain && readPlain(plain, 0);
}

function readPlain(bytes: Buffer, at: number): ScopedPdu | null {
  const reader = new BerReader(bytes, at);
  if (!reader.enter(tags.SEQUENCE, bytes.length)) return null;
  const { start, end } = reader;
  if (!reader.expect(tags.OCTET_STRING, end) || !reader.expect(tags.OCTET_STRING, end)) return null;
  const pduAt = reader.at;
  return reader.next(end) ? { context: bytes.subarray(start, pduAt), pdu: bytes.subarray(pduAt, reader.end) } : null;
}

/** The default context of an engine, in hex. */
export function defaultContext(engineId: string): string {
  return name(engineId) + octets('');
}

/** A message at the security level that `keys` allow. `scoped` is the context and the PDU, in hex. */
export function writeMessage(header: Header, { auth, priv }: Keys, scoped: string): Buffer {
  const sealed = priv && encrypt(priv, header, Buffer.from(sequence(scoped), 'hex'));
  const data = sealed ? octets(sealed.encrypted.toString('hex')) : sequence(scoped);
  const salt = octets(sealed ? sealed.salt.toString('hex') : '');
  const digestLength = auth ? AUTH[auth.protocol].digestLength : 0;
  const flags = (auth ? AUTH_FLAG : 0) | (priv ? PRIV_FLAG : 0) | (header.reportable ? REPORTABLE_FLAG : 0);
  const global = sequence(integer(header.id) + integer(MAX_DATAGRAM) + octets(`0${flags}`) + integer(USM));
  const sender = name(header.engineId) + integer(header.boots) + integer(header.time) + name(header.user);
  const security = octets(sequence(sender + octets('00'.repeat(digestLength)) + salt));
  const message = Buffer.from(sequence(integer(3) + global + security + data), 'hex');
  if (auth) sign(auth, message, message.length - (data.length + salt.length) / 2 - digestLength);
  return message;
}

function name(latin1: string): string {
  return octets(Buffer.from(latin1, 'latin1').toString('hex'));
}

/** A user name from the configuration, as a header holds it. */
export function wireName(user: string): string {
  return Buffer.from(user).toString('latin1');
}
