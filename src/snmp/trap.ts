export type SnmpVersion = '1' | '2c' | '3';

export type Value =
  | { type: 'Integer' | 'Counter32' | 'Gauge32' | 'TimeTicks'; raw: number }
  /** Decimal. */
  | { type: 'Counter64'; raw: string }
  /** Lower-case hex. */
  | { type: 'OctetString' | 'Opaque' | 'Unknown'; raw: string }
  | { type: 'ObjectIdentifier'; raw: string }
  | { type: 'IpAddress'; raw: string | null }
  | { type: 'Null' | 'NoSuchObject' | 'NoSuchInstance' | 'EndOfMibView'; raw: null };

export type Varbind = { oid: string } & Value;

/** One decoded notification. A v1 trap has its OID as RFC 3584 §3.1 translates it. */
export interface Trap {
  version: SnmpVersion;
  pdu: 'trap' | 'inform';
  /** Hundredths of a second; null where the device sent none. */
  uptime: number | null;
  trapOid: string;
  /** Without sysUpTime.0 and snmpTrapOID.0. */
  varbinds: Varbind[];
  /** Only from a v1 Trap-PDU. */
  agentAddress?: string | null;
  enterprise?: string;
}
