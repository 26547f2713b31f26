import type { Piece } from './ip.ts';

const MAX_DATAGRAMS = 512;
const MAX_LENGTH = 65_535;
/** A full datagram over the smallest links in use has about 120. */
const MAX_PIECES = 256;
/** As long as a host waits. IPv4 reuses its IDs, so an older piece may belong to another datagram. */
const PATIENCE = 30_000;

export interface Unfinished {
  packet: number;
  from: string;
  /** The piece with the UDP header, if that came. */
  first: Buffer | undefined;
}

interface Assembly {
  packet: number;
  from: string;
  at: number;
  pieces: Map<number, Buffer>;
  held: number;
  length: number | undefined;
}

/** Puts IP fragments together, in any order and with repeats, within a bound on memory. */
export class Fragments {
  /** Oldest first. */
  private readonly open = new Map<string, Assembly>();
  private readonly onUnfinished: (datagram: Unfinished) => void;

  constructor(onUnfinished: (datagram: Unfinished) => void) {
    this.onUnfinished = onUnfinished;
  }

  /** Gives the whole payload once this piece completes it. */
  add({ key, offset, last }: Piece, bytes: Buffer, seen: Pick<Assembly, 'packet' | 'from' | 'at'>): Buffer | null {
    this.giveUp((oldest) => seen.at - oldest.at > PATIENCE || (this.open.size >= MAX_DATAGRAMS && !this.open.has(key)));
    const assembly = this.open.get(key) ?? { ...seen, pieces: new Map(), held: 0, length: undefined };
    this.open.set(key, assembly);
    const held = assembly.held + bytes.length - (assembly.pieces.get(offset)?.length ?? 0);
    if (offset + bytes.length > MAX_LENGTH || held > 2 * MAX_LENGTH || assembly.pieces.size >= MAX_PIECES) return null;
    // A copy, so that it does not keep the whole chunk of the file alive.
    assembly.pieces.set(offset, Buffer.from(bytes));
    assembly.held = held;
    if (last) assembly.length = offset + bytes.length;
    const whole = join(assembly);
    if (whole) this.open.delete(key);
    return whole;
  }

  end(): void {
    this.giveUp(() => true);
  }

  private giveUp(isDue: (oldest: Assembly) => boolean): void {
    for (const [key, assembly] of this.open) {
      if (!isDue(assembly)) return;
      this.open.delete(key);
      this.onUnfinished({ packet: assembly.packet, from: assembly.from, first: assembly.pieces.get(0) });
    }
  }
}

function join({ pieces, held, length }: Assembly): Buffer | null {
  if (length === undefined || held < length) return null;
  const whole = Buffer.alloc(length);
  let filled = 0;
  for (const [offset, bytes] of [...pieces].sort(([one], [other]) => one - other)) {
    if (offset > filled || offset >= length) break;
    filled = Math.max(filled, offset + bytes.copy(whole, offset));
  }
  return filled === length ? whole : null;
}
