import { readFileSync } from 'node:fs';

/** The private Redis of a `serve`, by its parent's id. */
export function privateRedisOf(parent: number | undefined) {
  const children = readFileSync(`/proc/${parent}/task/${parent}/children`, 'utf8').trim().split(' ');
  const found = children.find((pid) => pid && /redis|valkey/.test(readFileSync(`/proc/${pid}/comm`, 'utf8')));
  if (!found) throw new Error(`process ${parent} has no Redis`);
  return Number(found);
}

export function isAlive(pid: number) {
  try {
    return !/\) Z/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
