import { counted } from '../core/counted.ts';
import type { MibTree } from './tree.ts';

const CAUSES_NAMED = 5;

export function lostCount({ lost }: Pick<MibTree, 'lost'>): number {
  return lost.reduce((sum, { count }) => sum + count, 0);
}

/** What did not load from the user's files and why, in one line; nothing where all did. */
export function lossesInWords({ losses, lost }: Pick<MibTree, 'losses' | 'lost'>): string | undefined {
  if (losses === 0) return undefined;
  if (lost.length === 0) {
    return `${counted(losses, 'fault')} in MIB files left definitions out; \`trapline mib check\` lists them`;
  }
  const causes = lost
    .slice(0, CAUSES_NAMED)
    .map(({ count, missing }) => `${count} for ${missing ? `the missing module ${missing}` : 'faults in the files'}`);
  const others = lostCount({ lost: lost.slice(CAUSES_NAMED) });
  if (others > 0) causes.push(`${others} for other causes`);
  return `${counted(lostCount({ lost }), 'notification')} did not load: ${causes.join(', ')}; \`trapline mib check\` says more`;
}
