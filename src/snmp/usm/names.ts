export const AUTH_PROTOCOLS = ['md5', 'sha', 'sha224', 'sha256', 'sha384', 'sha512'] as const;
export const PRIV_PROTOCOLS = ['des', 'aes128', 'aes192', 'aes256', 'aes192c', 'aes256c'] as const;

export type AuthProtocol = (typeof AUTH_PROTOCOLS)[number];
export type PrivProtocol = (typeof PRIV_PROTOCOLS)[number];

/** In bytes, which is the length of a key too. */
export const HASH_LENGTHS: Record<AuthProtocol, number> = {
  md5: 16,
  sha: 20,
  sha224: 28,
  sha256: 32,
  sha384: 48,
  sha512: 64,
};

/** DES takes 8 bytes of key and 8 towards its IV. */
export const KEY_LENGTHS: Record<PrivProtocol, number> = {
  des: 16,
  aes128: 16,
  aes192: 24,
  aes256: 32,
  aes192c: 24,
  aes256c: 32,
};

/** RFC 3411 §5: the variable-length form, no enterprise, and octets of our own choosing. */
export const ENGINE_ID_PREFIX = '8000000005';

/** Our spelling of a protocol as devices and Net-SNMP write it: `SHA-256`, `SHA1`, `AES`, `AES-256-C`. */
export function protocolName(written: string): string {
  const name = written.toLowerCase().replace(/[\s_-]/g, '');
  if (name === 'sha1') return 'sha';
  return name === 'aes' ? 'aes128' : name;
}

/** Lower-case hex from `0x8000…`, `80:00:…` or `80 00 …`; null unless that is 5 to 32 bytes. */
export function parseEngineId(written: string): string | null {
  const hex = written.toLowerCase().replace(/^0x|[\s:]/g, '');
  return /^([0-9a-f]{2}){5,32}$/.test(hex) ? hex : null;
}
