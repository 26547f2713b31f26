export const SYS_UP_TIME = '1.3.6.1.2.1.1.3.0';
export const SNMP_TRAP_OID = '1.3.6.1.6.3.1.1.4.1.0';
export const SNMP_TRAP_ENTERPRISE = '1.3.6.1.6.3.1.1.4.3.0';
/** The object: instance 0 is the device, and higher ones are the relays that the trap came through. */
export const SNMP_TRAP_ADDRESS = '1.3.6.1.6.3.18.1.3';
export const SNMP_TRAP_COMMUNITY = '1.3.6.1.6.3.18.1.4.0';
/** coldStart and the other generic traps are 1 to 6 under it. */
export const SNMP_TRAPS = '1.3.6.1.6.3.1.1.5';
/** The generic-trap number of a v1 trap that its enterprise defines. */
export const ENTERPRISE_SPECIFIC = 6;

/** The OID without a leading dot; null unless BER can carry it. */
export function parseOid(written: string): string | null {
  const oid = written.replace(/^\./, '');
  if (!/^[0-2](\.\d{1,10})+$/.test(oid)) return null;
  const arcs = oid.split('.').map(Number);
  const [first = 0, second = 0] = arcs;
  return (first < 2 && second > 39) || arcs.some((arc) => arc >= 2 ** 32) ? null : arcs.join('.');
}
