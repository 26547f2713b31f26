import type { DropReason } from './drop-counter.ts';

/** Sources past this many in one second share one count. */
const MAX_SOURCES = 100_000;
const OTHERS = '';
/** However noisy the rest, a source may send this many datagrams a second until there is no room at all. */
const LEAST_SHARE = 2;
/** A flood can fill the inbox before the next slice sets a share, so its last quarter is kept for quiet sources. */
const CROWDED = { fill: 0.75, share: 10 };
/** Slices in a row with kernel drops that show a flood, and not a burst or a pause. */
const OVERRUN_SLICES = 3;

/** Decides, before any work is spent on a datagram, whether it is shed. Time passes in slices, by `nextSlice`. */
export class Admission {
  /** The user's limit for one source, in datagrams a second. */
  sourceRate = Number.POSITIVE_INFINITY;
  private readonly slicesASecond: number;
  private slice = 0;
  /** Datagrams of each source in this slice, and in this second. */
  private sources = new Map<string, { slice: number; second: number }>();
  private admitted = 0;
  /** Datagrams a slice that got in when the overload began. */
  private capacity = 0;
  private share = Number.POSITIVE_INFINITY;
  private full = false;
  private read = 0;
  private overruns = 0;
  /** While a flood lasts that overran the socket: the datagrams a slice that the listener could read. */
  private ceiling = Number.POSITIVE_INFINITY;

  constructor(slicesASecond: number) {
    this.slicesASecond = slicesASecond;
  }

  /** Null to admit it. `fill` is that of the inbox. */
  refusal(source: string, fill = 0): DropReason | null {
    const sent = this.sources.get(source) ?? this.meet(source);
    this.read++;
    sent.slice++;
    sent.second++;
    if (sent.second > this.sourceRate) return 'dropped:source_rate';
    if (this.full) return 'dropped:no_room';
    if (sent.slice > this.share && sent.second > LEAST_SHARE) return 'dropped:overload';
    if (fill > CROWDED.fill && sent.slice > CROWDED.share) return 'dropped:overload';
    this.admitted++;
    return null;
  }

  /** `pressure` is `QueueWriter.pressure`. Under it the next slice has a budget, which the sources share evenly. */
  nextSlice(pressure: number, kernelDropped = false): void {
    this.full = pressure >= 2;
    if (pressure < 1) {
      this.share = Number.POSITIVE_INFINITY;
      this.capacity = this.admitted;
    } else {
      this.capacity = Math.max(this.capacity, this.admitted);
      const demands = Array.from(this.sources.values(), (sent) => sent.slice);
      this.share = fairShare(demands, this.capacity * Math.max(0, 1.5 - pressure) * 2);
    }
    this.share = Math.min(this.share, this.shareInFlood(kernelDropped));
    this.admitted = 0;
    this.read = 0;
    this.slice = (this.slice + 1) % this.slicesASecond;
    if (this.slice === 0) this.sources = new Map();
    else for (const sent of this.sources.values()) sent.slice = 0;
  }

  /**
   * The kernel drops from every source alike. Shedding costs less than admitting, so cutting a source that floods by
   * itself lets the listener read faster, and the others get through.
   */
  private shareInFlood(kernelDropped: boolean): number {
    this.overruns = kernelDropped ? this.overruns + 1 : 0;
    if (this.overruns >= OVERRUN_SLICES) this.ceiling = Math.min(this.ceiling, this.read);
    else if (this.read < this.ceiling / 2) this.ceiling = Number.POSITIVE_INFINITY;
    return this.ceiling / 8;
  }

  private meet(source: string): { slice: number; second: number } {
    const name = this.sources.size < MAX_SOURCES ? source : OTHERS;
    const sent = this.sources.get(name) ?? { slice: 0, second: 0 };
    this.sources.set(name, sent);
    return sent;
  }
}

/** The most that one source may have for the total to fit the budget, where those that ask for less get it all. */
export function fairShare(demands: number[], budget: number): number {
  const rising = Float64Array.from(demands).sort();
  let left = budget;
  for (const [served, demand] of rising.entries()) {
    const even = left / (rising.length - served);
    if (demand > even) return Math.floor(even);
    left -= demand;
  }
  return Math.floor((rising.at(-1) ?? 0) + left);
}
