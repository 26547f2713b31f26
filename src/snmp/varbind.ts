import { addressText } from './address.ts';
import type { BerReader } from './ber-reader.ts';
import { isOid, oidText } from './oid-text.ts';
import * as tags from './tags.ts';
import type { Value, Varbind } from './trap.ts';

/** Steps onto the value of a varbind that ends at `limit`. One with only a name has a Null. */
export function nextValue(reader: BerReader, limit: number): boolean {
  const { bytes, at } = reader;
  if (at === limit) {
    reader.tag = tags.NULL;
    return true;
  }
  const tag = bytes[at] ?? 0;
  const read = reader.next(limit);
  if ((tag & 0x1f) !== 0x1f || (read && reader.end === limit)) return read;
  // A tag of several bytes, such as the 9f78 of a float that lacks its Opaque wrapper.
  reader.at = at + 1;
  while (reader.at < limit && (bytes[reader.at] ?? 0) >= 0x80) reader.at++;
  const readLong = reader.next(limit);
  reader.tag = tag;
  return readLong;
}

/** The value that the reader is on. Content that its type cannot hold is kept as Unknown, and costs no trap. */
export function readVarbind(oid: string, reader: BerReader): Varbind {
  const { bytes, start, end } = reader;
  switch (reader.tag) {
    case tags.INTEGER:
      return numeric(oid, 'Integer', reader.signed(), reader);
    case tags.COUNTER32:
      return numeric(oid, 'Counter32', reader.unsigned(), reader);
    case tags.GAUGE32:
      return numeric(oid, 'Gauge32', reader.unsigned(), reader);
    case tags.TIME_TICKS:
      return numeric(oid, 'TimeTicks', reader.unsigned(), reader);
    case tags.COUNTER64: {
      const value = reader.unsigned();
      if (value > 2 ** 64) return unknown(oid, reader);
      return { oid, type: 'Counter64', raw: String(isShort(reader) ? value : BigInt(`0x${reader.text('hex')}`)) };
    }
    case tags.OCTET_STRING:
      return { oid, type: 'OctetString', raw: reader.text('hex') };
    case tags.OPAQUE:
      return { oid, type: 'Opaque', raw: reader.text('hex') };
    case tags.OBJECT_IDENTIFIER:
      if (!isOid(bytes, start, end)) return unknown(oid, reader);
      return { oid, type: 'ObjectIdentifier', raw: oidText(bytes, start, end) };
    case tags.IP_ADDRESS: {
      const raw = addressText(bytes, start, end);
      return raw === null && start < end ? unknown(oid, reader) : { oid, type: 'IpAddress', raw };
    }
    case tags.NULL:
      return { oid, type: 'Null', raw: null };
    case tags.NO_SUCH_OBJECT:
      return { oid, type: 'NoSuchObject', raw: null };
    case tags.NO_SUCH_INSTANCE:
      return { oid, type: 'NoSuchInstance', raw: null };
    case tags.END_OF_MIB_VIEW:
      return { oid, type: 'EndOfMibView', raw: null };
    default:
      return unknown(oid, reader);
  }
}

function isShort({ start, end }: BerReader): boolean {
  return end - start <= 4;
}

function numeric(oid: string, type: Extract<Value, { raw: number }>['type'], raw: number, reader: BerReader): Varbind {
  return Number.isSafeInteger(raw) ? { oid, type, raw } : unknown(oid, reader);
}

function unknown(oid: string, reader: BerReader): Varbind {
  return { oid, type: 'Unknown', raw: reader.text('hex') };
}
