import { MINUTE } from '../../core/duration.ts';
import type { Records, Writes } from '../../core/records.ts';
import { withoutRequestId } from '../../snmp/pdu.ts';
import type { BatchReader } from '../format/batch.ts';
import { DedupWindow, fingerprint } from './dedup-window.ts';

/** How long an inform is remembered: longer than agents go on retrying one. */
export const INFORM_WINDOW = 5 * MINUTE;

/**
 * Finds the second copy of a notification. This is done here and not in the listener, because only here is the memory
 * of an inform stored in the same write as its effect.
 */
export class Deduplicator {
  private readonly informs: DedupWindow;
  private readonly copies: DedupWindow;
  private readonly findsCopies: boolean;

  /** `copyWindow` is how far apart two listeners may get their copies of one trap; with none, both count. */
  constructor(records: Records, copyWindow = 0) {
    this.informs = new DedupWindow('inform', INFORM_WINDOW, records);
    this.copies = new DedupWindow('copy', copyWindow, records);
    this.findsCopies = copyWindow > 0;
  }

  beginBatch(at: number): void {
    this.informs.forgetBefore(at);
    this.copies.forgetBefore(at);
  }

  /** The reason to reject the reader's record, or null where it is new. */
  reasonAgainst(record: BatchReader, listener: string): string | null {
    if (!record.inform && !this.findsCopies) return null;
    const pdu = record.bytes.subarray(record.start, record.end);
    if (record.inform) {
      const print = fingerprint(record.source, record.port, pdu);
      if (this.informs.mostSeen(print) > 0) return 'repeated_inform';
      this.informs.add('', print, record.receivedAt);
    }
    if (!this.findsCopies) return null;
    // Agents number each copy afresh. A device may also really repeat itself, so a trap is a copy only while another
    // socket has seen more of them than this one.
    const print = fingerprint(record.origin, 0, withoutRequestId(pdu));
    const socket = `${listener}/${record.socket}`;
    const isCopy = this.copies.seenBy(socket, print) < this.copies.mostSeen(print);
    this.copies.add(socket, print, record.receivedAt);
    return isCopy ? 'duplicate' : null;
  }

  moveWritesTo(writes: Writes): void {
    this.informs.moveWritesTo(writes);
    this.copies.moveWritesTo(writes);
  }
}
