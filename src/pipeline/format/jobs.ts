import { SECOND } from '../../core/duration.ts';
import type { AlertCount } from '../../core/model/alert.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import type { PackedChange, PackedNotice } from '../../core/model/packed.ts';
import type { DispatchCommand } from '../../dispatch/command.ts';
import type { Finding, Sign, WatchedAlert } from '../../network/poll/messages.ts';

// What the queues carry. Jobs outlive releases, so these shapes only grow.

/** The data of a job. A producer numbers its jobs for each queue from 1, which lets a stage take each once, in order. */
export interface Envelope {
  producer: string;
  sequence: number;
  /** Each is the JSON of one input, from `packJson`. */
  inputs: string[];
  /** Another job follows within a moment. */
  storm?: boolean;
  /** From a listener only. */
  tally?: Tally;
}

/**
 * What became of the datagrams that a listener took since its last batch: `received`, `kernelDrops`,
 * `rejected:REASON` and `dropped:REASON`.
 */
export type Tally = Record<string, number>;

export type TrapsInput =
  | {
      type: 'traps';
      /** Base64 of the batch; see `batch.ts`. */
      batch: string;
      /** The same for all batches of one run of one listener. */
      listener: string;
      /** Datagrams that the listener rejected or shed, or the kernel dropped, since its last batch. */
      lost?: { rejected: number; shed: number; kernel: number };
      /** Who sent the most of what was rejected or shed, as `[reason, address, count]`. */
      senders?: [reason: string, address: string, count: number][];
      /** Another partition has passed them on, and they go no further. */
      moved?: true;
    }
  /** The stored state of devices that were another partition's. */
  | { type: 'records'; records: [key: string, value: string][] }
  | { type: 'resolve'; alerts: string[] }
  | FromPoller;

export type FromPoller =
  /** `forget` holds addresses. */
  | { type: 'facts'; devices: { address: string; packed: string }[]; forget: string[] }
  | { type: 'findings'; findings: Finding[] }
  /** The poller has started, and asks which alerts are firing. */
  | { type: 'poller-started' };

export type PollInput = { type: 'news'; alerts: WatchedAlert[]; signs: Sign[] } | { type: 'resolve'; alerts: string[] };

/** So many traps were shed, dropped by the kernel, or correlated late. */
export interface IntakeProblem {
  kind: 'shed' | 'kernel' | 'backlog';
  count: number;
  source?: string | undefined;
  lag?: number;
}

export type AlertsInput =
  | {
      type: 'changes';
      changes: PackedChange[];
      /** Alerts that wait out a `for`, each with the time that it will fire at, or 0 where it no longer will. */
      pending?: PackedChange[];
      counts?: AlertCount[];
      /** How many more traps are now wholly reflected in these alerts. */
      processed?: number;
      troubles?: IntakeProblem[];
    }
  | { type: 'command'; command: DispatchCommand };

export type ChannelInput =
  | { type: 'notices'; notices: PackedNotice[] }
  /** With no ids, every dead letter of the channel. */
  | { type: 'retry' | 'discard'; ids?: string[] }
  /** Alerts that people on this channel were told of, and whose expiry is no news to them. */
  | { type: 'expired'; alerts: DispatchedAlert[] }
  /** Trapline's own alerts about this channel, which a person has resolved. */
  | { type: 'resolve'; alerts: string[] };

/** Traps that are correlated this long after they came in are a backlog. */
export const BACKLOG_FROM = 30 * SECOND;
