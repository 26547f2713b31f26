import type { Records, Writes } from '../../core/records.ts';

export const SIGHTINGS_PREFIX = '~seen:';

/** Fingerprints that one partition remembers of each kind; past it the oldest are forgotten early. */
const MAX_SIGHTINGS = 200_000;

/** A 53-bit hash of a sender and some bytes. It is not secure: only an accepted sender could aim at a collision. */
export function fingerprint(sender: string, port: number, bytes: Buffer): number {
  let low = 0x9e3779b1 ^ port;
  let high = 0x85ebca6b;
  for (let at = -sender.length; at < bytes.length; at++) {
    const unit = at < 0 ? sender.charCodeAt(at + sender.length) : (bytes[at] ?? 0);
    low = Math.imul(low ^ unit, 0x2c1b3c6d);
    low ^= low >>> 15;
    high = Math.imul(high ^ unit, 0x297a2d39);
    high ^= high >>> 13;
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}

interface Chunk {
  at: number;
  witness: string;
  prints: number[];
}

/** Counts how often each fingerprint was seen lately, by each socket. It is stored, so a restart forgets nothing. */
export class DedupWindow {
  private readonly prefix: string;
  private readonly window: number;
  /** Oldest first, by record key. */
  private readonly chunks = new Map<string, Chunk>();
  private readonly fresh = new Map<string, Chunk>();
  private readonly counts = new Map<string, Map<number, number>>();
  private readonly forgotten: string[] = [];
  private size = 0;
  private serial = 0;

  constructor(kind: string, window: number, records: Records) {
    this.prefix = `${SIGHTINGS_PREFIX}${kind}:`;
    this.window = window;
    const stored: [string, Chunk][] = [];
    for (const [key, value] of records) {
      if (!key.startsWith(this.prefix)) continue;
      stored.push([key, JSON.parse(value)]);
      this.serial = Math.max(this.serial, Number.parseInt(key.slice(this.prefix.length), 10));
    }
    for (const [key, chunk] of stored.sort((a, b) => a[1].at - b[1].at)) {
      this.chunks.set(key, chunk);
      for (const print of chunk.prints) this.count(chunk.witness, print, 1);
    }
  }

  seenBy(witness: string, print: number): number {
    return this.counts.get(witness)?.get(print) ?? 0;
  }

  /** The most that any one socket has seen it. */
  mostSeen(print: number): number {
    let most = 0;
    for (const counts of this.counts.values()) most = Math.max(most, counts.get(print) ?? 0);
    return most;
  }

  add(witness: string, print: number, at: number): void {
    const chunk = this.fresh.get(witness);
    if (chunk) chunk.prints.push(print);
    else this.fresh.set(witness, { at, witness, prints: [print] });
    this.count(witness, print, 1);
  }

  /** Forgets what is older than the window at the time of a batch's first trap. */
  forgetBefore(at: number): void {
    for (const [key, chunk] of this.chunks) {
      if (at - chunk.at <= this.window && this.size <= MAX_SIGHTINGS) return;
      for (const print of chunk.prints) this.count(chunk.witness, print, -1);
      this.chunks.delete(key);
      this.forgotten.push(key);
    }
  }

  moveWritesTo(writes: Writes): void {
    for (const key of this.forgotten.splice(0)) writes.set(key, null);
    for (const chunk of this.fresh.values()) {
      const key = this.prefix + ++this.serial;
      this.chunks.set(key, chunk);
      writes.set(key, JSON.stringify(chunk));
    }
    this.fresh.clear();
  }

  private count(witness: string, print: number, by: 1 | -1): void {
    const counts = this.counts.get(witness) ?? new Map<number, number>();
    const count = (counts.get(print) ?? 0) + by;
    this.size += by;
    if (count > 0) counts.set(print, count);
    else counts.delete(print);
    if (counts.size > 0) this.counts.set(witness, counts);
    else this.counts.delete(witness);
  }
}
