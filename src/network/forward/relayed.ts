import { isIPv4 } from 'node:net';
import type { Arrival } from '../../mib/event.ts';
import { addressBytes } from '../../snmp/address.ts';
import { SNMP_TRAP_ADDRESS, SNMP_TRAP_ENTERPRISE } from '../../snmp/oids.ts';
import type { SnmpVersion, Trap, Varbind } from '../../snmp/trap.ts';

/** A trap that has been forwarded this often is taken to be going round in a loop. */
export const MAX_HOPS = 4;

const DEVICE = `${SNMP_TRAP_ADDRESS}.0`;

/**
 * The trap as it goes on, or null once it has made too many hops. The device goes in snmpTrapAddress.0, and in
 * agent-addr for v1. Each later hop adds an instance, with the relay that it heard from. What is added comes last,
 * since managers read varbinds by position.
 */
export function relayed(
  trap: Trap,
  { source, origin }: Pick<Arrival, 'source' | 'origin'>,
  version: SnmpVersion,
): Trap | null {
  let hops = 0;
  const varbinds = trap.varbinds.map((varbind) => {
    if (varbind.oid.startsWith(`${SNMP_TRAP_ADDRESS}.`)) hops++;
    // A claim that this receiver did not believe must not reach a manager that believes this receiver.
    return varbind.oid === DEVICE || varbind.oid === SNMP_TRAP_ADDRESS ? address(varbind.oid, origin) : varbind;
  });
  if (hops >= MAX_HOPS) return null;
  const has = (wanted: string): boolean => varbinds.some(({ oid }) => oid === wanted);
  varbinds.push(has(DEVICE) ? address(`${SNMP_TRAP_ADDRESS}.${hops}`, source) : address(DEVICE, origin));
  // RFC 3584 §3.1.
  if (version !== '1' && trap.enterprise !== undefined && !has(SNMP_TRAP_ENTERPRISE)) {
    varbinds.push({ oid: SNMP_TRAP_ENTERPRISE, type: 'ObjectIdentifier', raw: trap.enterprise });
  }
  return {
    ...trap,
    version,
    pdu: 'trap',
    varbinds: version === '1' ? varbinds.map(forV1) : varbinds,
    agentAddress: origin,
  };
}

/**
 * SNMPv1 has neither Counter64 nor the exceptions, and a strict manager drops a trap that has one. RFC 3584 §3.2 would
 * not send such a trap at all, which hides a fault, and leaving the varbind out would move the others.
 */
function forV1(varbind: Varbind): Varbind {
  const { oid, type, raw } = varbind;
  if (type === 'Counter64') return { oid, type: 'OctetString', raw: Buffer.from(raw).toString('hex') };
  return raw === null && type !== 'IpAddress' ? { oid, type: 'Null', raw } : varbind;
}

/** Managers refuse an IpAddress of 16 bytes, so an IPv6 address goes as a string of them. */
function address(oid: string, text: string): Varbind {
  if (isIPv4(text)) return { oid, type: 'IpAddress', raw: text };
  return { oid, type: 'OctetString', raw: addressBytes(text).toString('hex') };
}
