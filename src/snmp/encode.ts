import { randomInt } from 'node:crypto';
import { isIPv4 } from 'node:net';
import { addressBytes } from './address.ts';
import { element, integer, objectIdentifier, octets, sequence } from './ber-writer.ts';
import { ENTERPRISE_SPECIFIC, SNMP_TRAP_ENTERPRISE, SNMP_TRAP_OID, SNMP_TRAPS, SYS_UP_TIME } from './oids.ts';
import * as tags from './tags.ts';
import type { SnmpVersion, Trap, Value, Varbind } from './trap.ts';

/** The most that UDP over IPv4 carries. */
export const MAX_DATAGRAM = 65_507;

export const TAGS: Record<Value['type'], number> = {
  Integer: tags.INTEGER,
  Counter32: tags.COUNTER32,
  Gauge32: tags.GAUGE32,
  TimeTicks: tags.TIME_TICKS,
  Counter64: tags.COUNTER64,
  OctetString: tags.OCTET_STRING,
  Opaque: tags.OPAQUE,
  // Its own tag is not kept, and other managers would drop the trap for it.
  Unknown: tags.OPAQUE,
  ObjectIdentifier: tags.OBJECT_IDENTIFIER,
  IpAddress: tags.IP_ADDRESS,
  Null: tags.NULL,
  NoSuchObject: tags.NO_SUCH_OBJECT,
  NoSuchInstance: tags.NO_SUCH_INSTANCE,
  EndOfMibView: tags.END_OF_MIB_VIEW,
};

export function newRequestId(): number {
  return randomInt(1, 2 ** 31);
}

/** A v1 or v2c datagram, as `trap.version` and `trap.pdu` say. */
export function encodeCommunityMessage(trap: Trap, community: string, requestId: number = newRequestId()): Buffer {
  return withCommunity(trap.version, community, encodeNotification(trap, requestId));
}

/** A v1 or v2c datagram around a PDU in hex. */
export function withCommunity(version: SnmpVersion, community: string, pdu: string): Buffer {
  const header = integer(version === '1' ? 0 : 1) + octets(Buffer.from(community).toString('hex'));
  return Buffer.from(sequence(header + pdu), 'hex');
}

/** A Get, a GetNext, or a GetBulk with its max-repetitions, in hex. */
export function encodeRequest(tag: number, requestId: number, oids: readonly string[], repetitions: number): string {
  const varbinds = encodeVarbinds(oids.map((oid) => ({ oid, type: 'Null', raw: null })));
  return element(tag, integer(requestId) + integer(0) + integer(repetitions) + varbinds);
}

/** The PDU, in hex. */
export function encodeNotification(trap: Trap, requestId: number): string {
  if (trap.version === '1' && trap.pdu === 'trap') return encodeV1Trap(trap);
  return encodePdu(trap.pdu === 'inform' ? tags.INFORM : tags.TRAP_V2, requestId, [
    { oid: SYS_UP_TIME, type: 'TimeTicks', raw: trap.uptime ?? 0 },
    { oid: SNMP_TRAP_OID, type: 'ObjectIdentifier', raw: trap.trapOid },
    ...trap.varbinds,
  ]);
}

/** Any PDU but a v1 trap, in hex. */
export function encodePdu(tag: number, requestId: number, varbinds: readonly Varbind[]): string {
  return element(tag, integer(requestId) + integer(0) + integer(0) + encodeVarbinds(varbinds));
}

function encodeV1Trap(trap: Trap): string {
  const { enterprise, generic, specific } = v1Identity(trap);
  const agentAddress = trap.agentAddress && isIPv4(trap.agentAddress) ? trap.agentAddress : '0.0.0.0';
  return element(
    tags.TRAP_V1,
    objectIdentifier(enterprise) +
      encodeValue({ type: 'IpAddress', raw: agentAddress }) +
      integer(generic) +
      integer(specific) +
      integer(trap.uptime ?? 0, tags.TIME_TICKS) +
      encodeVarbinds(trap.varbinds),
  );
}

/** RFC 3584 §3.2. */
function v1Identity(trap: Trap): { enterprise: string; generic: number; specific: number } {
  const cut = trap.trapOid.lastIndexOf('.');
  const parent = trap.trapOid.slice(0, cut);
  const last = Number(trap.trapOid.slice(cut + 1));
  // No specific-trap number holds such an arc.
  if (last >= 2 ** 32) return { enterprise: trap.trapOid, generic: ENTERPRISE_SPECIFIC, specific: 0 };
  if (parent !== SNMP_TRAPS || last < 1 || last > ENTERPRISE_SPECIFIC) {
    return { enterprise: parent.replace(/\.0$/, ''), generic: ENTERPRISE_SPECIFIC, specific: last };
  }
  const named = trap.varbinds.find(({ oid }) => oid === SNMP_TRAP_ENTERPRISE);
  const enterprise = trap.enterprise ?? (named?.type === 'ObjectIdentifier' ? named.raw : SNMP_TRAPS);
  return { enterprise, generic: last - 1, specific: 0 };
}

function encodeVarbinds(varbinds: readonly Varbind[]): string {
  let content = '';
  for (const varbind of varbinds) content += sequence(objectIdentifier(varbind.oid) + encodeValue(varbind));
  return sequence(content);
}

function encodeValue({ type, raw }: Value): string {
  if (raw === null) return element(TAGS[type], '');
  if (typeof raw === 'number') return integer(raw, TAGS[type]);
  if (type === 'Counter64') return integer(BigInt(raw), TAGS[type]);
  if (type === 'ObjectIdentifier') return objectIdentifier(raw);
  return element(TAGS[type], type === 'IpAddress' ? addressBytes(raw).toString('hex') : raw);
}
