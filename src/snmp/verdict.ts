import type { SnmpVersion } from './trap.ts';

export const REJECT_REASONS = [
  'malformed',
  'unsupported_version',
  'not_a_notification',
  'wrong_community',
  'source_not_allowed',
  'discovery',
  'unknown_user',
  'unknown_engine',
  'security_level',
  'wrong_digest',
  'decryption_failed',
  'time_window',
] as const;

export type RejectReason = (typeof REJECT_REASONS)[number];

export interface Accepted {
  ok: true;
  version: SnmpVersion;
  inform: boolean;
  /** The plain PDU, with no community or key. It can share memory with the datagram. */
  pdu: Buffer;
  /** The address of the device: the sender's, or what a trusted relay says. */
  origin: string;
  /** Makes the answer to an inform. */
  reply?: (() => Buffer) | undefined;
}

export interface Rejected {
  ok: false;
  reason: RejectReason;
  /** For the log: the cause and its remedy, printable and with no secret. */
  detail: string;
  /** A normal part of the protocol, which deserves no warning. */
  quiet?: boolean;
  /** An SNMPv3 Report to send back at once. */
  reply?: Buffer | undefined;
}

export type Verdict = Accepted | Rejected;

export function reject(reason: RejectReason, detail: string): Rejected {
  return { ok: false, reason, detail };
}
