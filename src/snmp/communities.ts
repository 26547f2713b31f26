import { Subnets } from './address.ts';
import type { SnmpSettings } from './settings.ts';
import { type Rejected, reject } from './verdict.ts';

interface Community {
  secret: Buffer;
  sources: Subnets | undefined;
}

// A wrong community is often a right one for somewhere else, so it is never shown.
const WRONG = reject('wrong_community', 'its community is not among "communities"');
const NOT_FROM_THERE = reject('source_not_allowed', 'the sender is not among the "sources" of its community');

export class Communities {
  private readonly byLength = new Map<number, Community[]>();
  /** The senders of each entry that takes any community. */
  private readonly open: (Subnets | undefined)[] = [];

  constructor(settings: SnmpSettings['communities']) {
    for (const { name, sources } of settings) {
      if (name === undefined) {
        this.open.push(sources && new Subnets(sources));
        continue;
      }
      const secret = Buffer.from(name);
      const others = this.byLength.get(secret.length) ?? [];
      this.byLength.set(secret.length, [...others, { secret, sources: sources && new Subnets(sources) }]);
    }
  }

  /** Why `source` may not use the community in these bytes, or null. */
  check(bytes: Buffer, start: number, end: number, source: string): Rejected | null {
    let refusal = WRONG;
    for (const { secret, sources } of this.byLength.get(end - start) ?? []) {
      let difference = 0;
      for (let at = start; at < end; at++) difference |= (bytes[at] ?? 0) ^ (secret[at - start] ?? 0);
      if (difference !== 0) continue;
      if (!sources || sources.has(source)) return null;
      refusal = NOT_FROM_THERE;
    }
    for (const sources of this.open) if (!sources || sources.has(source)) return null;
    return refusal;
  }
}
