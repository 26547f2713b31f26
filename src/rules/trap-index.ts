import { append } from './append.ts';
import type { Matcher, WrittenRule } from './rule.ts';
import type { Candidate } from './selection.ts';

interface Listing {
  written: WrittenRule;
  matcher: Matcher;
  order: number;
}

function naming({ written, matcher }: Listing): boolean {
  return written.fallback || (matcher.role !== 'drop' && !written.continues && !written.takesOnlyMatches);
}

/** The written rules by the OIDs of their traps. */
export class TrapIndex {
  private readonly byOid = new Map<string, Listing[]>();
  private readonly byPrefix = new Map<string, Listing[]>();
  private listed = 0;

  add(written: WrittenRule): void {
    for (const matcher of written.matchers) {
      const listing = { written, matcher, order: this.listed++ };
      for (const oid of matcher.traps.oids) append(this.byOid, oid, listing);
      for (const prefix of matcher.traps.prefixes) append(this.byPrefix, prefix, listing);
    }
  }

  /** Whether a rule claims the trap even where its conditions fail. */
  names(oids: readonly string[]): boolean {
    return oids.some((oid) => this.byOid.get(oid)?.some(naming));
  }

  /** The first OID is the one that was sent. */
  candidates(oids: readonly string[]): Candidate[] {
    const [sent = ''] = oids;
    const prefixes = [...sent.matchAll(/\./g)].map(({ index }) => sent.slice(0, index + 1)).reverse();
    const nearestFirst = [
      oids.flatMap((oid) => this.byOid.get(oid) ?? []),
      ...[...prefixes, ''].map((prefix) => this.byPrefix.get(prefix) ?? []),
    ];
    const nearest = nearestFirst.find((group) => group.some(naming)) ?? [];
    const fallbacks = nearest.filter(naming).every(({ written }) => written.fallback) ? nearest : [];
    const listings = new Set([...nearestFirst.flat().filter(({ written }) => !written.fallback), ...fallbacks]);
    const byRule = new Map<WrittenRule, Matcher[]>();
    for (const { written, matcher } of [...listings].sort((a, b) => a.order - b.order))
      append(byRule, written, matcher);
    return [...byRule].map(([written, matchers]) => ({ written, matchers }));
  }
}
