import type { DeviceFacts } from '../topology/facts.ts';
import type { Unheard } from './remember.ts';

// The poller's records: one of each of the first two for a device, under its name.
export const STATUS = 'status:';
export const LINKS = 'links:';
/** A firing alert of the poller's, under its id. */
export const ALERT = 'alert:';

/**
 * - `pending`: not asked yet.
 * - `unreachable`: it has answered, and is silent now.
 * - `refusing`: it is there, and does not take the credentials.
 */
export const POLL_STATES = ['pending', 'answering', 'unreachable', 'refusing', 'never-answered'] as const;

export type PollState = (typeof POLL_STATES)[number];

export interface DeviceStatus {
  name: string;
  address: string;
  state: PollState;
  since: number;
  /** Why it does not answer, as far as that is known. */
  problem?: string | undefined;
  /** The fingerprint of the access that it last answered to. */
  access?: string | undefined;
  /** The ports that are down and have had their alert. */
  reported?: number[] | undefined;
}

export interface StoredLinks {
  /** From `linksOnly`. */
  facts: DeviceFacts;
  /** Of the whole facts, as they were last sent on. */
  digest: string;
  unheard: Unheard;
}
