import { type Cipher, createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { PrivKey } from './keys.ts';

const SALT_LENGTH = 8;
const DES_BLOCK = 8;
const AES_BLOCK = 16;

/** An engine's boot count, and its seconds since that boot. */
export interface EngineTime {
  boots: number;
  time: number;
}

let saltCounter = randomBytes(SALT_LENGTH).readBigUInt64BE();

function parameters({ protocol, key }: PrivKey, clock: EngineTime, salt: Buffer): [string, Buffer, Buffer] {
  if (protocol === 'des') {
    // RFC 3414 §8.1.1.1. OpenSSL 3 hides single DES; triple DES with one key three times is the same cipher.
    const single = key.subarray(0, DES_BLOCK);
    const iv = Buffer.allocUnsafe(DES_BLOCK);
    for (let at = 0; at < DES_BLOCK; at++) iv[at] = (key[DES_BLOCK + at] ?? 0) ^ (salt[at] ?? 0);
    return ['des-ede3-cbc', Buffer.concat([single, single, single]), iv];
  }
  return [`aes-${key.length * 8}-cfb`, key, writeAesIv(Buffer.allocUnsafe(AES_BLOCK), clock, salt)];
}

/** RFC 3826 §3.1.2.1. */
function writeAesIv(target: Buffer, { boots, time }: EngineTime, salt: Buffer): Buffer {
  target.writeUInt32BE(boots, 0);
  target.writeUInt32BE(time, 4);
  target.set(salt, 8);
  return target;
}

export function encrypt(priv: PrivKey, clock: EngineTime, plain: Buffer): { salt: Buffer; encrypted: Buffer } {
  saltCounter = BigInt.asUintN(64, saltCounter + 1n);
  const salt = Buffer.allocUnsafe(SALT_LENGTH);
  salt.writeBigUInt64BE(saltCounter);
  const padded =
    priv.protocol === 'des' ? Buffer.concat([plain], Math.ceil(plain.length / DES_BLOCK) * DES_BLOCK) : plain;
  return { salt, encrypted: createCipheriv(...parameters(priv, clock, salt)).update(padded) };
}

/** Null where the sizes do not fit the cipher. A wrong key gives noise. */
export function decrypt(priv: PrivKey, clock: EngineTime, salt: Buffer, encrypted: Buffer): Buffer | null {
  const isDes = priv.protocol === 'des';
  if (salt.length !== SALT_LENGTH || (isDes && encrypted.length % DES_BLOCK !== 0)) return null;
  if (!isDes) return decryptAes(priv, clock, salt, encrypted);
  return createDecipheriv(...parameters(priv, clock, salt))
    .setAutoPadding(false)
    .update(encrypted);
}

const blockCiphers = new LRUCache<PrivKey, Cipher>({ max: 4096 });
const feedback = Buffer.alloc(65_536 + AES_BLOCK);

/**
 * CFB's key stream is the block cipher applied to the IV and the ciphertext. So one ECB context serves all of a
 * sender's messages, where `createDecipheriv` would set one up for each, at several times the cost of using it.
 */
function decryptAes(priv: PrivKey, clock: EngineTime, salt: Buffer, encrypted: Buffer): Buffer {
  let cipher = blockCiphers.get(priv);
  if (!cipher) {
    cipher = createCipheriv(`aes-${priv.key.length * 8}-ecb`, priv.key, null);
    blockCiphers.set(priv, cipher);
  }
  writeAesIv(feedback, clock, salt);
  feedback.set(encrypted, AES_BLOCK);
  const plain = cipher.update(new Uint8Array(feedback.buffer, 0, Math.ceil(encrypted.length / AES_BLOCK) * AES_BLOCK));
  for (let at = 0; at < encrypted.length; at++) plain[at] = (plain[at] ?? 0) ^ (encrypted[at] ?? 0);
  return plain.subarray(0, encrypted.length);
}
