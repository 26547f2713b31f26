import type { Tally, TrapsInput } from '../format/jobs.ts';

const MAX_SENDERS = 1000;

export type DropReason = `rejected:${string}` | `dropped:${string}`;

type Losses = Pick<Extract<TrapsInput, { type: 'traps' }>, 'lost' | 'senders'>;

/** What became of the datagrams that are in no batch. It rides with the next batch, so it is stored exactly once. */
export class DropCounter {
  private fates = new Map<DropReason, { count: number; senders: Map<string, number> }>();
  private kernelDrops = 0;

  get empty(): boolean {
    return this.fates.size === 0 && this.kernelDrops === 0;
  }

  note(reason: DropReason, source: string): void {
    let entry = this.fates.get(reason);
    if (!entry) {
      entry = { count: 0, senders: new Map() };
      this.fates.set(reason, entry);
    }
    entry.count++;
    const before = entry.senders.get(source);
    if (before !== undefined || entry.senders.size < MAX_SENDERS) entry.senders.set(source, (before ?? 0) + 1);
  }

  noteKernelDrops(count: number): void {
    this.kernelDrops += count;
  }

  /** Returns the counts since the last call and resets them. `admitted` is the number of traps in the batch. */
  take(admitted: number): Losses & { tally: Tally } {
    const tally: Tally = { received: admitted };
    if (this.empty) return { tally };
    const senders: NonNullable<Losses['senders']> = [];
    const lost = { rejected: 0, shed: 0, kernel: this.kernelDrops };
    let received = admitted;
    for (const [reason, entry] of this.fates) {
      tally[reason] = entry.count;
      received += entry.count;
      lost[reason.startsWith('dropped:') ? 'shed' : 'rejected'] += entry.count;
      const worst = [...entry.senders].sort((a, b) => b[1] - a[1]).slice(0, 10);
      for (const [address, count] of worst) senders.push([reason, address, count]);
    }
    this.fates = new Map();
    this.kernelDrops = 0;
    return { tally: { ...tally, received, kernelDrops: lost.kernel }, lost, senders };
  }
}
