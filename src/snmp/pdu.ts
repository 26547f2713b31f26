import { addressText, unmapped } from './address.ts';
import { BerReader } from './ber-reader.ts';
import { oidText } from './oid-text.ts';
import { ENTERPRISE_SPECIFIC, parseOid, SNMP_TRAP_ADDRESS, SNMP_TRAP_OID, SNMP_TRAPS, SYS_UP_TIME } from './oids.ts';
import * as tags from './tags.ts';
import type { SnmpVersion, Trap, Varbind } from './trap.ts';
import { nextValue, readVarbind } from './varbind.ts';

const BARE_SYS_UP_TIME = SYS_UP_TIME.slice(0, -2);
const BARE_SNMP_TRAP_OID = SNMP_TRAP_OID.slice(0, -2);
const DEVICE_ADDRESS = `${SNMP_TRAP_ADDRESS}.0`;
const GENERIC_TRAPS = [1, 2, 3, 4, 5, 6].map((arc) => `${SNMP_TRAPS}.${arc}`);

/** Reads a PDU that `checkPdu` has passed, as every PDU from a Receiver has. */
export function decodePdu(bytes: Buffer, version: SnmpVersion, start = 0, end = bytes.length): Trap {
  const reader = new BerReader(bytes, start);
  reader.next(end);
  const pduEnd = reader.end;
  const trap = readHeader(reader, version);
  if (reader.enter(tags.SEQUENCE, pduEnd)) readVarbinds(reader, trap);
  if (trap.trapOid === '') trap.trapOid = '0.0';
  return trap;
}

/** From a reader that is on the PDU, which it leaves before the varbinds. */
function readHeader(reader: BerReader, version: SnmpVersion): Trap {
  const { tag, end } = reader;
  reader.at = reader.start;
  return tag === tags.TRAP_V1 ? readV1Header(reader, end, version) : readV2Header(reader, end, version);
}

function readV2Header(reader: BerReader, end: number, version: SnmpVersion): Trap {
  const pdu = reader.tag === tags.INFORM ? 'inform' : 'trap';
  for (let field = 0; field < 3; field++) reader.next(end);
  return { version, pdu, uptime: null, trapOid: '', varbinds: [] };
}

function readV1Header(reader: BerReader, end: number, version: SnmpVersion): Trap {
  reader.next(end);
  const enterprise = oidText(reader.bytes, reader.start, reader.end);
  reader.next(end);
  const agentAddress = addressText(reader.bytes, reader.start, reader.end);
  const generic = reader.count(end);
  const specific = reader.count(end);
  reader.next(end);
  const trapOid =
    generic === ENTERPRISE_SPECIFIC
      ? `${enterprise}.0.${specific}`
      : (GENERIC_TRAPS[generic] ?? `${SNMP_TRAPS}.${generic + 1}`);
  return { version, pdu: 'trap', uptime: readUptime(reader), trapOid, varbinds: [], agentAddress, enterprise };
}

/** sysUpTime and snmpTrapOID are known by name, wherever they stand and however often. The first of each counts. */
function readVarbinds(reader: BerReader, trap: Trap): void {
  const { bytes, end: listEnd } = reader;
  let secondOid = '';
  for (let position = 1; reader.enter(tags.SEQUENCE, listEnd); position++) {
    const { end } = reader;
    reader.next(end);
    const oid = oidText(bytes, reader.start, reader.end);
    nextValue(reader, end);
    reader.at = end;
    if (isEither(oid, SYS_UP_TIME, BARE_SYS_UP_TIME)) {
      trap.uptime ??= readUptime(reader);
      continue;
    }
    const varbind = readVarbind(oid, reader);
    const trapOid = isEither(oid, SNMP_TRAP_OID, BARE_SNMP_TRAP_OID) ? oidIn(varbind) : null;
    if (trapOid !== null) {
      trap.trapOid ||= trapOid;
      continue;
    }
    if (position === 2 && varbind.type === 'ObjectIdentifier') secondOid = varbind.raw;
    trap.varbinds.push(varbind);
  }
  trap.trapOid ||= secondOid;
}

/** Looks at lengths first, which spares most comparisons of text. */
function isEither(oid: string, full: string, bare: string): boolean {
  return oid.length === full.length ? oid === full : oid.length === bare.length && oid === bare;
}

function oidIn(varbind: Varbind): string | null {
  if (varbind.type === 'ObjectIdentifier') return varbind.raw;
  return varbind.type === 'OctetString' ? parseOid(Buffer.from(varbind.raw, 'hex').toString('latin1')) : null;
}

function readUptime(reader: BerReader): number | null {
  const { tag } = reader;
  const isNumber = tag === tags.INTEGER || (tag >= tags.COUNTER32 && tag <= tags.TIME_TICKS) || tag === tags.COUNTER64;
  const ticks = isNumber ? reader.unsigned() : null;
  return Number.isSafeInteger(ticks) ? ticks : null;
}

export interface SplitTrap {
  pdu: Trap['pdu'];
  uptime: number;
  /** Its other bytes, less request-id and agent-addr: what the repeats of a trap have in common. */
  content: string;
}

/** Parts a PDU that `checkPdu` has passed. Null where its uptime is not in the usual place. */
export function splitUptime(bytes: Buffer, version: SnmpVersion, start: number, end: number): SplitTrap | null {
  const reader = new BerReader(bytes, start);
  reader.next(end);
  const { tag, end: pduEnd } = reader;
  const { pdu, trapOid, uptime: timeStamp } = readHeader(reader, version);
  if (tag === tags.TRAP_V1) {
    if (timeStamp === null) return null;
    // A v2 content starts with a SEQUENCE, and so never with this letter.
    return { pdu, uptime: timeStamp, content: `v${trapOid} ${bytes.toString('latin1', reader.at, pduEnd)}` };
  }
  if (!reader.enter(tags.SEQUENCE, pduEnd)) return null;
  const listEnd = reader.end;
  if (!reader.enter(tags.SEQUENCE, listEnd)) return null;
  const firstEnd = reader.end;
  reader.next(firstEnd);
  if (oidText(bytes, reader.start, reader.end) !== SYS_UP_TIME || !nextValue(reader, firstEnd)) return null;
  const uptime = readUptime(reader);
  return uptime === null ? null : { pdu, uptime, content: bytes.toString('latin1', firstEnd, listEnd) };
}

/** The device that a trap says it is from, in snmpTrapAddress.0 or else in its agent-addr. */
export function claimedAddress(trap: Trap): string | null {
  const named = trap.varbinds.find(({ oid }) => oid === DEVICE_ADDRESS || oid === SNMP_TRAP_ADDRESS);
  return usable(named && addressIn(named)) ?? usable(trap.agentAddress);
}

function addressIn({ type, raw }: Varbind): string | null {
  if (type === 'IpAddress') return raw;
  return type === 'OctetString' ? addressText(Buffer.from(raw, 'hex'), 0, raw.length / 2) : null;
}

function usable(claim: string | null | undefined): string | null {
  const address = unmapped(claim ?? '');
  return address === '' || address === '0.0.0.0' || address === '::' ? null : address;
}

/** What stays the same when a device sends one notification to two managers. */
export function withoutRequestId(pdu: Buffer): Buffer {
  const reader = new BerReader(pdu);
  if (!reader.next(pdu.length) || reader.tag === tags.TRAP_V1) return pdu;
  reader.at = reader.start;
  reader.next(pdu.length);
  return pdu.subarray(reader.at);
}

/** The request-id of a v2 PDU of any type; 0 where it has none that fits an INTEGER. */
export function requestIdOf(bytes: Buffer, start = 0): number {
  const reader = new BerReader(bytes, start);
  if (!reader.next(bytes.length)) return 0;
  reader.at = reader.start;
  const id = reader.expect(tags.INTEGER, reader.end) ? reader.signed() : 0;
  return Number.isSafeInteger(id) ? id : 0;
}

/**
 * A copy of `bytes` in which the inform at `start` is its own Response (RFC 3416 §4.2.7). Every other byte stays
 * as it came, so a sender that bends BER knows its request-id and varbinds again.
 */
export function asResponse(bytes: Buffer, start = 0): Buffer {
  const response = Buffer.from(bytes);
  const reader = new BerReader(response, start);
  reader.enter(tags.INFORM, response.length);
  response[start] = tags.RESPONSE;
  reader.next(response.length);
  for (let errorField = 0; errorField < 2; errorField++) {
    reader.next(response.length);
    for (let at = reader.start; at < reader.end; at++) response[at] = 0;
  }
  return response;
}
