import type { MibNode } from '../../mib/tree.ts';

export interface Pair {
  raise: MibNode;
  clear: MibNode;
}

export function findPairs(notifications: readonly MibNode[]): Pair[] {
  const byName = new Map(notifications.map((node) => [node.name, node]));
  return notifications.flatMap((raise) => {
    const clear = raise.name.endsWith('Down') ? byName.get(raise.name.replace(/Down$/, 'Up')) : undefined;
    return clear ? [{ raise, clear }] : [];
  });
}

export function soundsLikeRecovery(name: string): boolean {
  return /(Up|Ok|Cleared|Restored)$/.test(name);
}
