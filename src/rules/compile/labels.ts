import { didYouMean } from '../../core/nearest.ts';
import type { MibNode } from '../../mib/node.ts';
import { report, type Scope } from './scope.ts';

export const INTEGER = /^[+-]?\d+$/;

/**
 * The labels that a written value means, in any of the definitions: letter case is free, and `down(2)` is `down`.
 * Reports a word that is no label of an enumeration.
 */
export function labelsFor(value: string, nodes: readonly MibNode[], scope: Scope): string[] {
  const known = [...new Set(nodes.flatMap((node) => [...(node.syntax?.labels?.values() ?? [])]))];
  const word = value.trim().replace(/\s*\(-?\d+\)$/, '');
  const labels = known.includes(word) ? [word] : known.filter((label) => label.toLowerCase() === word.toLowerCase());
  const isEnumeration = nodes.length > 0 && nodes.every((node) => node.syntax?.labels);
  if (labels.length === 0 && isEnumeration && !INTEGER.test(word)) {
    const hint = didYouMean(word, known) || `; its labels are ${known.join(', ')}`;
    report(scope, () => `${nodes[0]?.name} has no label "${value}"${hint}`);
  }
  return labels;
}
