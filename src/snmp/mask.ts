import { BerReader } from './ber-reader.ts';
import { OCTET_STRING, SEQUENCE, TRAP_V1 } from './tags.ts';

/** snmpTrapCommunity (1.3.6.1.6.3.18.1.4), as BER spells it. */
const COMMUNITY_OID = Buffer.from('2b06010603120104', 'hex');
const { indexOf } = Uint8Array.prototype;

/** Proxies add a device's community as a varbind (RFC 3584 §3.1). Gives a checked PDU with stars in its place. */
export function maskCommunity(pdu: Buffer): Buffer {
  if (!mayHoldCommunity(pdu)) return pdu;
  const masked = Buffer.from(pdu);
  const reader = new BerReader(masked);
  reader.next(pdu.length);
  reader.at = reader.start;
  for (let fields = reader.tag === TRAP_V1 ? 5 : 3; fields > 0; fields--) reader.next(pdu.length);
  if (!reader.enter(SEQUENCE, pdu.length)) return pdu;
  for (const listEnd = reader.end; reader.enter(SEQUENCE, listEnd); ) {
    const { end } = reader;
    reader.next(end);
    const isCommunity = reader.content().indexOf(COMMUNITY_OID) === 0;
    if (isCommunity && reader.expect(OCTET_STRING, end)) reader.content().fill('*');
    reader.at = end;
  }
  return masked;
}

/** Looks for the arcs 3.18.1.4. Every trap passes here, and Buffer's own search takes longer to call than to run. */
function mayHoldCommunity(pdu: Buffer): boolean {
  for (let at = indexOf.call(pdu, 18); at >= 0; at = indexOf.call(pdu, 18, at + 1)) {
    if (pdu[at - 1] === 3 && pdu[at + 1] === 1 && pdu[at + 2] === 4) return true;
  }
  return false;
}
