import type { AlertChange, AlertCount } from '../core/alert.ts';
import type { DispatchCommand } from '../dispatch/command.ts';
import type { Notice } from '../dispatch/notice.ts';

// What the queues carry. Jobs outlive releases, so these shapes only grow.

/** What became of the datagrams that a listener took since its last batch. */
export type Tally = Record<string, number>;

export type TrapsInput =
  | {
      type: 'traps';
      /** Base64 of the batch; see `listener/batch.ts`. */
      batch: string;
      tally: Tally;
    }
  | { type: 'resolve'; alert: string };

export type AlertsInput =
  | {
      type: 'changes';
      changes: AlertChange[];
      counts?: AlertCount[];
      /** How many more traps are now wholly reflected in these alerts. */
      processed?: number;
    }
  | { type: 'command'; command: DispatchCommand };

export type ChannelInput =
  | { type: 'notices'; notices: Notice[] }
  /** With no ids, every dead letter of the channel. */
  | { type: 'retry' | 'discard'; ids?: string[] };
