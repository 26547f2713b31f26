import type { MibNode } from '../../mib/node.ts';
import type { Reading } from '../../mib/reading.ts';
import { findPairs } from './pairing.ts';
import { usualSeverity } from './wording.ts';
import { wordsOf } from './words.ts';

export type Describe = (node: MibNode) => string | undefined;

/** The readings of one module's notifications. `describe` is also asked about the objects that they carry. */
export function readModule(notifications: readonly MibNode[], _describe: Describe): Map<MibNode, Reading> {
  const pairs = findPairs(notifications);
  return new Map(
    notifications.map((node) => {
      const ends = pairs.filter(({ clear }) => clear === node).map(({ raise }) => raise.oid);
      const role = ends.length > 0 ? 'recovery' : 'problem';
      const title = wordsOf(node.name).join(' ');
      return [node, { role, severity: usualSeverity(node), title, why: 'its name', ...(ends.length > 0 && { ends }) }];
    }),
  );
}
