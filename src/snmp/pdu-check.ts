import { BerReader } from './ber-reader.ts';
import { isOid } from './oid-text.ts';
import * as tags from './tags.ts';
import { nextValue } from './varbind.ts';
import { type Rejected, reject } from './verdict.ts';

const OTHER_PDUS = new Map([
  [0xa0, 'GetRequest'],
  [0xa1, 'GetNextRequest'],
  [0xa2, 'Response'],
  [0xa3, 'SetRequest'],
  [0xa5, 'GetBulkRequest'],
  [0xa8, 'Report'],
]);

/** Why the element at `start` is no notification, or null. What passes here, `decodePdu` can read. */
export function checkPdu(bytes: Buffer, start: number, limit: number): Rejected | null {
  const reader = new BerReader(bytes, start);
  if (!reader.next(limit)) return reject('malformed', 'the PDU is missing or cut short');
  const { tag, end } = reader;
  if (tag !== tags.TRAP_V2 && tag !== tags.TRAP_V1 && tag !== tags.INFORM) {
    const name = OTHER_PDUS.get(tag);
    if (name === undefined) return reject('malformed', 'the PDU is of no known type');
    return reject('not_a_notification', `a ${name} is not a trap or an inform`);
  }
  reader.at = reader.start;
  const hasHeader = tag === tags.TRAP_V1 ? skipV1Header(reader, end) : skipV2Header(reader, end);
  if (!hasHeader) return reject('malformed', 'the fields before the varbinds are damaged');
  // Some agents leave out an empty list.
  if (reader.at === end) return null;
  if (!reader.enter(tags.SEQUENCE, end)) return reject('malformed', 'the varbind list is damaged or cut short');
  const listEnd = reader.end;
  for (let number = 1; reader.at < listEnd; number++) {
    if (!skipVarbind(reader, listEnd)) return reject('malformed', `varbind ${number} is damaged or cut short`);
  }
  return null;
}

function skipV1Header(reader: BerReader, end: number): boolean {
  // agent-addr and time-stamp come with all sorts of tags.
  return (
    skipOid(reader, end) &&
    reader.next(end) &&
    reader.count(end) >= 0 &&
    reader.count(end) >= 0 &&
    skipTime(reader, end)
  );
}

function skipTime(reader: BerReader, end: number): boolean {
  return reader.next(end) && reader.tag !== tags.SEQUENCE;
}

function skipV2Header(reader: BerReader, end: number): boolean {
  return reader.expect(tags.INTEGER, end) && reader.expect(tags.INTEGER, end) && reader.expect(tags.INTEGER, end);
}

function skipOid(reader: BerReader, end: number): boolean {
  return reader.expect(tags.OBJECT_IDENTIFIER, end) && isOid(reader.bytes, reader.start, reader.end);
}

function skipVarbind(reader: BerReader, listEnd: number): boolean {
  if (!reader.enter(tags.SEQUENCE, listEnd)) return false;
  const { end } = reader;
  if (!skipOid(reader, end) || !nextValue(reader, end)) return false;
  reader.at = end;
  return true;
}
