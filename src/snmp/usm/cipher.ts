import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import type { PrivKey } from './keys.ts';

const SALT_LENGTH = 8;
const DES_BLOCK = 8;

/** An engine's boot count, and its seconds since that boot. */
export interface EngineTime {
  boots: number;
  time: number;
}

let saltCounter = randomBytes(SALT_LENGTH).readBigUInt64BE();

function parameters({ protocol, key }: PrivKey, { boots, time }: EngineTime, salt: Buffer): [string, Buffer, Buffer] {
  if (protocol === 'des') {
    // RFC 3414 §8.1.1.1. OpenSSL 3 hides single DES; triple DES with one key three times is the same cipher.
    const single = key.subarray(0, DES_BLOCK);
    const iv = Buffer.allocUnsafe(DES_BLOCK);
    for (let at = 0; at < DES_BLOCK; at++) iv[at] = (key[DES_BLOCK + at] ?? 0) ^ (salt[at] ?? 0);
    return ['des-ede3-cbc', Buffer.concat([single, single, single]), iv];
  }
  // RFC 3826 §3.1.2.1.
  const iv = Buffer.allocUnsafe(16);
  iv.writeUInt32BE(boots, 0);
  iv.writeUInt32BE(time, 4);
  iv.set(salt, 8);
  return [`aes-${key.length * 8}-cfb`, key, iv];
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
  const decipher = createDecipheriv(...parameters(priv, clock, salt));
  if (isDes) decipher.setAutoPadding(false);
  return decipher.update(encrypted);
}
