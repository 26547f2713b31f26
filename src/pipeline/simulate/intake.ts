import {
  type CapturedDatagram,
  type CaptureError,
  type Datagram,
  EXPORTED_COMMUNITY,
} from '../../snmp/capture/datagram.ts';
import { Receiver, type ReceiverSettings } from '../../snmp/receiver.ts';
import type { Accepted } from '../../snmp/verdict.ts';
import { DedupWindow, fingerprint } from '../correlate/dedup-window.ts';
import { INFORM_WINDOW } from '../correlate/deduplicator.ts';
import { BatchWriter } from '../format/batch.ts';

/** Stands for the sender of a datagram that was recorded without one. */
const NO_SOURCE = '0.0.0.0';
const MAX_DATAGRAM = 65_535;
const MAX_BATCH = 5000;
const LAST_TIME = Date.UTC(9999, 0);

export interface IntakeSettings extends ReceiverSettings {
  anyCommunity: boolean;
}

interface Refusal {
  reason: string;
  detail: string;
}

export interface Refused extends Refusal {
  at: number;
  source: string;
}

/** A stretch of a recording, in order, as plain data that can pass between threads. */
export interface Portion {
  /** Accepted traps come as batches of the listener's format. */
  pieces: (Uint8Array | Refused | CaptureError)[];
  /** How many of its datagrams had an earlier time than one before them. */
  outOfOrder: number;
}

/** Admits recorded datagrams as `serve` would have, but for the SNMPv3 checks that only hold at the time. */
export class Intake {
  private readonly offline: Receiver;
  private readonly live: Receiver | undefined;
  private readonly informs = new DedupWindow('inform', INFORM_WINDOW, new Map());
  private readonly batch = new BatchWriter();
  private clock: number | undefined;

  constructor(settings: IntakeSettings) {
    this.offline = new Receiver(settings, { offline: true });
    const communities = [...settings.communities, { name: EXPORTED_COMMUNITY }];
    this.live = settings.anyCommunity ? undefined : new Receiver({ ...settings, communities, users: [] });
  }

  admit(recorded: Iterable<CapturedDatagram>): Portion {
    const portion: Portion = { pieces: [], outOfOrder: 0 };
    const closeBatch = (): void => {
      if (this.batch.count > 0) portion.pieces.push(this.batch.take());
    };
    for (const found of recorded) {
      const problem = 'bytes' in found ? this.receive(found, portion) : found;
      if (problem || this.batch.count === MAX_BATCH) closeBatch();
      if (problem) portion.pieces.push(problem);
    }
    closeBatch();
    return portion;
  }

  private receive({ at, from, bytes }: Datagram, portion: Portion): Refused | undefined {
    const stated = Math.min(Math.floor(at ?? this.clock ?? Date.now()), LAST_TIME);
    const receivedAt = Math.max(stated, this.clock ?? 0);
    if (stated < receivedAt) portion.outOfOrder++;
    this.clock = receivedAt;
    const source = from ?? NO_SOURCE;
    const verdict = this.judge(bytes, source, receivedAt);
    if ('reason' in verdict) return { at: receivedAt, source, reason: verdict.reason, detail: verdict.detail };
    const { version, inform, origin, pdu } = verdict;
    this.batch.add({ version, inform, socket: 0, receivedAt, source, origin, port: 0 }, pdu);
    return undefined;
  }

  private judge(datagram: Buffer, source: string, now: number): Accepted | Refusal {
    if (datagram.length > MAX_DATAGRAM) return { reason: 'malformed', detail: 'it is longer than UDP allows' };
    let verdict = this.live?.accept(datagram, source, now);
    if (!verdict || (!verdict.ok && verdict.reason !== 'wrong_community' && verdict.reason !== 'source_not_allowed')) {
      verdict = this.offline.accept(datagram, source, now);
    }
    if (!verdict.ok || !verdict.inform) return verdict;
    const print = fingerprint(source, 0, verdict.pdu);
    this.informs.forgetBefore(now);
    if (this.informs.mostSeen(print) > 0) return { reason: 'repeated_inform', detail: 'it was counted before' };
    this.informs.add('', print, now);
    this.informs.moveWritesTo(new Map());
    return verdict;
  }
}
