import type { Notice } from '../../core/model/notice.ts';
import type { Records } from '../../core/records.ts';

// What a delivery stage stores for others to read. Times are milliseconds since 1970. No text here holds a secret.

export const STATUS_KEY = 'status';
export const DEAD_LETTER_PREFIX = 'dead:';
/** The notice of each dead letter, which is bulky and so kept apart. */
export const LETTER_PREFIX = 'letter:';

export interface ChannelStatus {
  /** `failing` from a failed try until the next message that the service takes. */
  state: 'ok' | 'failing' | 'removed';
  /** Messages that wait, the one being tried included. */
  pending: number;
  deadLetters: number;
  oldestPendingAt?: number | undefined;
  lastSentAt?: number | undefined;
  failingSince?: number | undefined;
  nextAttemptAt?: number | undefined;
  lastError?: string | undefined;
  lastErrorAt?: number | undefined;
}

interface MessageRecord {
  id: string;
  channel: string;
  at: number;
  text: string;
  /** How many alerts the message has, and the ids of the first few. */
  alerts: number;
  alertIds: string[];
  attempts: number;
}

export interface DeadLetter extends MessageRecord {
  error: string;
  /** The channel that was given it instead. */
  fallback?: string | undefined;
}

export interface DeliveryLogEntry extends MessageRecord {
  outcome: 'sent' | 'retrying' | 'dead';
  error?: string | undefined;
}

export const IDLE: ChannelStatus = { state: 'ok', pending: 0, deadLetters: 0 };

/** From the record `STATUS_KEY`, which a channel that never ran does not have. */
export function readChannelStatus(record: string | null | undefined): ChannelStatus {
  return { ...IDLE, ...JSON.parse(record ?? '{}') };
}

/** Newest first. Records with other keys are passed over. */
export function readDeadLetters(records: Records): DeadLetter[] {
  return [...records]
    .filter(([key]) => key.startsWith(DEAD_LETTER_PREFIX))
    .map(([, json]): DeadLetter => JSON.parse(json))
    .sort((a, b) => b.at - a.at);
}

/** Oldest first, from records that all start with `LETTER_PREFIX`. */
export function readLetterNotices(records: Records): Notice[] {
  const letters = [...records].map(([, json]): { notice: Notice; number: number } => JSON.parse(json));
  return letters.sort((a, b) => a.number - b.number).map(({ notice }) => notice);
}

export function readLogEntry(data: Buffer | string): DeliveryLogEntry {
  return JSON.parse(data.toString());
}
