import { hash, timingSafeEqual } from 'node:crypto';
import { AUTH, type AuthKey } from './keys.ts';

const LONGEST = 48;
const expected = Buffer.alloc(LONGEST);
const received = Buffer.alloc(LONGEST);

const LONGEST_BLOCK = 128;
const padded = Buffer.alloc(LONGEST_BLOCK + 65_536);

/**
 * RFC 2104, as text. `createHmac` makes an object, and a Buffer for the result, that cost several times the hashing.
 * A localised key is one digest long, so it always fits a block.
 */
function hmac({ protocol, key }: AuthKey, message: Buffer): string {
  const { hash: algorithm } = AUTH[protocol];
  const block = key.length > 32 ? LONGEST_BLOCK : LONGEST_BLOCK / 2;
  for (let at = 0; at < block; at++) padded[at] = (at < key.length ? (key[at] ?? 0) : 0) ^ 0x36;
  padded.set(message, block);
  const inner = hash(algorithm, new Uint8Array(padded.buffer, 0, block + message.length), 'binary');
  for (let at = 0; at < block; at++) padded[at] = (padded[at] ?? 0) ^ 0x36 ^ 0x5c;
  for (let at = 0; at < inner.length; at++) padded[block + at] = inner.charCodeAt(at);
  return hash(algorithm, new Uint8Array(padded.buffer, 0, block + inner.length), 'binary');
}

/** Fills in the digest of a message that has zeros in its place. */
export function sign(auth: AuthKey, message: Buffer, digestAt: number): void {
  message.write(hmac(auth, message), digestAt, AUTH[auth.protocol].digestLength, 'latin1');
}

/** Whether the digest at `digestAt` is right. The caller has checked its length. Leaves the message as it was. */
export function verify(auth: AuthKey, message: Buffer, digestAt: number): boolean {
  const length = AUTH[auth.protocol].digestLength;
  for (let at = 0; at < length; at++) {
    received[at] = message[digestAt + at] ?? 0;
    message[digestAt + at] = 0;
  }
  const digest = hmac(auth, message);
  for (let at = 0; at < length; at++) expected[at] = digest.charCodeAt(at);
  for (let at = 0; at < length; at++) message[digestAt + at] = received[at] ?? 0;
  for (let at = length; at < LONGEST; at++) received[at] = expected[at] = 0;
  return timingSafeEqual(expected, received);
}
