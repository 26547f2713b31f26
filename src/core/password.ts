import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

/** scrypt with N = 2^15, r = 8 and p = 3, which takes 32 MiB. The hash has no `$`, so it survives shells and env files. */
const PREFIX = 'scrypt:15:8:3:';
const COST = { N: 2 ** 15, r: 8, p: 3, maxmem: 64 * 1024 * 1024 };
const HASH = new RegExp(`^${PREFIX}([\\w-]{22}):([\\w-]{43})$`);

export const isPasswordHash = (text: string): boolean => HASH.test(text);

function derive(password: string, salt: string): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    // Keyboards differ in how they compose an accent.
    scrypt(password.normalize('NFKC'), salt, 32, COST, (error, key) => (error ? reject(error) : resolve(key)));
  });
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('base64url');
  return `${PREFIX}${salt}:${(await derive(password, salt)).toString('base64url')}`;
}

/** Takes as long with no hash, so that the time does not tell which names exist. */
export async function passwordMatches(password: string, hash: string | undefined): Promise<boolean> {
  const [, salt = '', expected] = HASH.exec(hash ?? '') ?? [];
  const key = await derive(password, salt);
  return expected !== undefined && timingSafeEqual(key, Buffer.from(expected, 'base64url'));
}
