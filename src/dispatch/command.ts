import type { DeviceFacts } from '../network/topology/facts.ts';
import type { Silence } from './policy/silence-schema.ts';
import type { Tuning } from './policy/tuning-schema.ts';

/** What people ask of dispatch. It is checked before it is queued; one about an unknown id does nothing. */
export type DispatchCommand =
  | { type: 'acknowledge'; alerts: string[]; by?: string; comment?: string }
  | { type: 'unacknowledge'; alerts: string[] }
  /** Replaces a silence with the same id. */
  | { type: 'silence'; silence: Silence }
  | { type: 'unsilence'; id: string }
  /** Replaces a tuning with the same id. */
  | { type: 'tune'; tuning: Tuning }
  | { type: 'untune'; id: string }
  /** From a poll: what is now known of these devices, and the names of those that are no longer polled. */
  | { type: 'learn'; devices: DeviceFacts[]; forget?: string[] }
  /** For alerts that no rule engine owns: aggregates, and Trapline's own. */
  | { type: 'resolve'; alerts: string[] };
