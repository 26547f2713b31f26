/** A whole number below the limit. */
export type Random = (limit: number) => number;

/** xorshift32: the same seed gives the same run. */
export function seeded(seed: number): Random {
  let state = Math.imul(seed, 0x9e3779b1) || 1;
  return (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % limit;
  };
}

export function pick<Item>(random: Random, items: readonly Item[]): Item {
  return items[random(items.length)] as Item;
}

/** Tags, lengths and edges. */
const TELLING = [
  0, 1, 2, 4, 5, 6, 0x0a, 0x1f, 0x30, 0x40, 0x43, 0x46, 0x7f, 0x80, 0x81, 0x82, 0x84, 0xa4, 0xa6, 0xa7, 0xff,
];

/** A copy with one to three changes. Most keep the length, or few would get past the first check. */
export function mutate(random: Random, original: Buffer, others: readonly Buffer[]): Buffer {
  let bytes = Buffer.from(original);
  for (let changes = 1 + random(3); changes > 0 && bytes.length > 0; changes--) {
    const at = random(bytes.length);
    const byte = bytes.readUInt8(at);
    const kind = random(16);
    if (kind < 3) bytes[at] = byte ^ (1 << random(8));
    else if (kind < 6) bytes[at] = pick(random, TELLING);
    else if (kind < 8) bytes[at] = byte + random(5) - 2;
    else if (kind < 10) bytes[at] = random(256);
    else if (kind < 11) bytes.fill(pick(random, TELLING), at, Math.min(bytes.length, at + random(24)));
    else if (kind < 13) pieceOf(random, pick(random, others)).copy(bytes, at);
    else if (kind < 14) bytes = Buffer.concat([bytes.subarray(0, at), pieceOf(random, bytes), bytes.subarray(at)]);
    else if (kind < 15) bytes = Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + 1 + random(8))]);
    else bytes = bytes.subarray(0, at);
  }
  return bytes;
}

function pieceOf(random: Random, bytes: Buffer): Buffer {
  const start = random(bytes.length);
  return bytes.subarray(start, start + 1 + random(32));
}
