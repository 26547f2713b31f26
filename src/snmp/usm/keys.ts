import { createHash } from 'node:crypto';
import type { Credentials, Secret } from '../settings.ts';
import { type AuthProtocol, KEY_LENGTHS, type PrivProtocol } from './names.ts';

/** The hash, and how many bytes of its HMAC a message carries (RFC 3414 §6 and §7, RFC 7860 §4). */
export const AUTH: Record<AuthProtocol, { hash: string; digestLength: number }> = {
  md5: { hash: 'md5', digestLength: 12 },
  sha: { hash: 'sha1', digestLength: 12 },
  sha224: { hash: 'sha224', digestLength: 16 },
  sha256: { hash: 'sha256', digestLength: 24 },
  sha384: { hash: 'sha384', digestLength: 32 },
  sha512: { hash: 'sha512', digestLength: 48 },
};

const STRETCHED_LENGTH = 1_048_576;

/** RFC 3414 §A.2: the hash of a megabyte of the passphrase. It takes milliseconds, so callers keep the result. */
export function masterKey(auth: AuthProtocol, passphrase: string | Buffer): Buffer {
  return createHash(AUTH[auth].hash).update(Buffer.alloc(STRETCHED_LENGTH, passphrase)).digest();
}

export function localiseKey(auth: AuthProtocol, master: Buffer, engineId: Buffer): Buffer {
  return createHash(AUTH[auth].hash).update(master).update(engineId).update(master).digest();
}

/** Cuts a localised key to the cipher's length, extending it first where the hash is too short. */
export function cipherKey(auth: AuthProtocol, priv: PrivProtocol, localised: Buffer, engineId: Buffer): Buffer {
  const length = KEY_LENGTHS[priv];
  if (localised.length >= length) return localised.subarray(0, length);
  // Cisco (draft-reeder) treats the key as a new passphrase; draft-blumenthal hashes it. One round is enough for
  // any hash here.
  const extension =
    priv === 'aes192c' || priv === 'aes256c'
      ? localiseKey(auth, masterKey(auth, localised), engineId)
      : createHash(AUTH[auth].hash).update(localised).digest();
  return Buffer.concat([localised, extension], length);
}

export interface AuthKey {
  protocol: AuthProtocol;
  key: Buffer;
}

export interface PrivKey {
  protocol: PrivProtocol;
  key: Buffer;
}

/** One user's keys for one engine; null for what the security level leaves out. */
export interface Keys {
  auth: AuthKey | null;
  priv: PrivKey | null;
}

export const NO_KEYS: Keys = { auth: null, priv: null };

/** A user's passphrases, each stretched once, on first use. */
export class Keyring {
  private readonly credentials: Credentials;
  private readonly masters = new Map<Secret, Buffer>();

  constructor(credentials: Credentials) {
    this.credentials = credentials;
  }

  authKey(engineId: Buffer): AuthKey | null {
    const { auth } = this.credentials;
    if (!auth) return null;
    return { protocol: auth.protocol, key: this.localised(auth.protocol, auth, engineId) };
  }

  /** Costs milliseconds with Cisco's extension, so ask only for a sender that has authenticated. */
  privKey(engineId: Buffer): PrivKey | null {
    const { auth, priv } = this.credentials;
    if (!auth || !priv) return null;
    const localised = this.localised(auth.protocol, priv, engineId);
    return { protocol: priv.protocol, key: cipherKey(auth.protocol, priv.protocol, localised, engineId) };
  }

  keys(engineId: Buffer): Keys {
    return { auth: this.authKey(engineId), priv: this.privKey(engineId) };
  }

  private localised(auth: AuthProtocol, secret: Secret, engineId: Buffer): Buffer {
    if (secret.key) return Buffer.from(secret.key, 'hex');
    const master =
      this.masters.get(secret) ??
      (secret.masterKey ? Buffer.from(secret.masterKey, 'hex') : masterKey(auth, secret.passphrase ?? ''));
    this.masters.set(secret, master);
    return localiseKey(auth, master, engineId);
  }
}
