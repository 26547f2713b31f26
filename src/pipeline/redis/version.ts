export const NEWER_REDIS =
  'Trapline needs Redis 6.2 or later, or Valkey. Install one from packages.redis.io (on RHEL 8, the module redis:6), or set "redis" to a running one';

/** False for a version that is not known. */
export function isTooOld(version: string | undefined): boolean {
  const [major = 0, minor = 0] = (version ?? '').split('.').map(Number);
  return major > 0 && major * 100 + minor < 602;
}
