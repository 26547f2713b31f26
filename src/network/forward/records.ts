import { isIPv6 } from 'node:net';
import type { Endpoint } from '../../core/endpoint.ts';
import type { TrapEvent } from '../../mib/event.ts';
import { TAGS } from '../../snmp/encode.ts';
import {
  SNMP_TRAP_ADDRESS,
  SNMP_TRAP_COMMUNITY,
  SNMP_TRAP_ENTERPRISE,
  SNMP_TRAP_OID,
  SYS_UP_TIME,
} from '../../snmp/oids.ts';
import type { Trap, Varbind } from '../../snmp/trap.ts';
import { type NetSnmpText, oneLine } from './net-snmp-text.ts';

/** A trap, with where it came from and came in. */
export interface Received {
  event: TrapEvent;
  trap: Trap;
  /** The sender's. */
  port: number;
  local: Endpoint | undefined;
}

/** A community is not kept, and is no business of a script's. */
const NO_COMMUNITY = Buffer.from('******').toString('hex');

/** What snmptrapd writes to the standard input of a `traphandle`. */
export function traphandleInput(received: Received, text: NetSnmpText): string {
  const varbinds = varbindsOf(received.trap).map((varbind) => `${text.oid(varbind.oid)} ${text.value(varbind)}`);
  return `${[oneLine(received.event.device.name), transportOf(received), ...varbinds].join('\n')}\n`;
}

/** What Zabbix's own receiver for snmptrapd appends to the SNMPTrapperFile. */
export function zabbixRecord(received: Received, text: NetSnmpText): string {
  const { event, trap } = received;
  const facts = {
    notificationtype: trap.pdu.toUpperCase(),
    version: { 1: '0', '2c': '1', 3: '3' }[trap.version],
    receivedfrom: transportOf(received),
  };
  const body = [
    'PDU INFO:',
    ...Object.entries(facts).map(([name, value]) => `  ${name.padEnd(30)} ${value}`),
    'VARBINDS:',
    ...varbindsOf(trap).map((varbind) => {
      const type = String(TAGS[varbind.type]).padEnd(2);
      return `  ${text.oid(varbind.oid).padEnd(30)} type=${type} value=${text.typedValue(varbind)}`;
    }),
  ].join('\n');
  // Zabbix starts a record wherever this word stands, even in the middle of a line.
  return `${localTime(event.receivedAt)} ZBXTRAP ${event.origin}\n${body.replaceAll('ZBXTRAP', 'ZBX_TRAP')}\n`;
}

/** Handlers find the device by this address, so behind a trusted relay it is the device's and not the relay's. */
function transportOf({ event: { origin }, port, local }: Received): string {
  if (isIPv6(origin)) return `UDP/IPv6: [${origin}]:${port}`;
  const host = local && !isIPv6(local.host) ? local.host : '0.0.0.0';
  return `UDP: [${origin}]:${port}->[${host}]:${local?.port ?? 162}`;
}

/** A v1 trap is translated as RFC 3584 §3.1 says. */
function varbindsOf({ uptime, trapOid, varbinds, agentAddress, enterprise }: Trap): Varbind[] {
  const all: Varbind[] = [
    { oid: SYS_UP_TIME, type: 'TimeTicks', raw: uptime ?? 0 },
    { oid: SNMP_TRAP_OID, type: 'ObjectIdentifier', raw: trapOid },
    ...varbinds,
  ];
  if (enterprise === undefined) return all;
  const added: Varbind[] = [
    { oid: SNMP_TRAP_COMMUNITY, type: 'OctetString', raw: NO_COMMUNITY },
    { oid: SNMP_TRAP_ENTERPRISE, type: 'ObjectIdentifier', raw: enterprise },
  ];
  if (agentAddress && agentAddress !== '0.0.0.0') {
    added.unshift({ oid: `${SNMP_TRAP_ADDRESS}.0`, type: 'IpAddress', raw: agentAddress });
  }
  return [...all, ...added.filter(({ oid }) => !varbinds.some((sent) => sent.oid === oid))];
}

/** `2026-01-05T11:00:00+0100`, in the host's zone. */
function localTime(time: number): string {
  const offset = -new Date(time).getTimezoneOffset();
  const zone = String(Math.trunc(Math.abs(offset) / 60) * 100 + (Math.abs(offset) % 60)).padStart(4, '0');
  return `${new Date(time + offset * 60_000).toISOString().slice(0, 19)}${offset < 0 ? '-' : '+'}${zone}`;
}
