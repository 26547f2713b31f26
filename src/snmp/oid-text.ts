/** Ten bytes hold 64 bits, which some agents send for an arc that they meant as 32. */
const MAX_ARC_BYTES = 10;

// A storm repeats a few hundred OIDs. Each has a slot, chosen by a hash of its bytes, that holds its length, its
// bytes and its text. A newcomer takes the slot over, so the table never grows.
const SLOT_BITS = 15;
const SLOT_SIZE = 48;
const slotBytes = new Uint8Array(SLOT_SIZE << SLOT_BITS);
const slotTexts: string[] = new Array(1 << SLOT_BITS).fill('0.0');

/** Whether every arc ends, and is of a sane size. */
export function isOid(bytes: Buffer, start: number, end: number): boolean {
  let open = 0;
  for (let at = start; at < end; at++) {
    if ((bytes[at] ?? 0) < 0x80) open = 0;
    else if (++open === MAX_ARC_BYTES) return false;
  }
  return open === 0;
}

/** The dotted form of content that `isOid` has passed. The same bytes mostly give the very same string. */
export function oidText(bytes: Buffer, start: number, end: number): string {
  const length = end - start;
  if (length >= SLOT_SIZE) return spell(bytes, start, end);
  let hash = length;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ (bytes[at] ?? 0), 0x9e3779b1);
  const slot = hash >>> (32 - SLOT_BITS);
  const base = slot * SLOT_SIZE;
  if (slotBytes[base] === length) {
    let same = 0;
    while (same < length && slotBytes[base + 1 + same] === bytes[start + same]) same++;
    if (same === length) return slotTexts[slot] ?? '';
  }
  const text = spell(bytes, start, end);
  slotBytes[base] = length;
  for (let at = 0; at < length; at++) slotBytes[base + 1 + at] = bytes[start + at] ?? 0;
  slotTexts[slot] = text;
  return text;
}

function spell(bytes: Buffer, start: number, end: number): string {
  const arcs: (number | bigint)[] = [0];
  let arc: number | bigint = 0;
  for (let at = start; at < end; at++) {
    const byte = bytes[at] ?? 0;
    if (typeof arc === 'number' && arc < 2 ** 46) arc = arc * 128 + (byte & 0x7f);
    else arc = BigInt(arc) * 128n + BigInt(byte & 0x7f);
    if (byte >= 0x80) continue;
    arcs.push(arc);
    arc = 0;
  }
  // The first number holds two arcs, and the second has no upper limit under 2.
  const pair = arcs[1] ?? 0;
  const first = pair < 80 ? Math.floor(Number(pair) / 40) : 2;
  arcs[0] = first;
  arcs[1] = typeof pair === 'number' ? pair - 40 * first : pair - 80n;
  return arcs.join('.');
}
