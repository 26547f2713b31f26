import type { Incident } from '../../core/model/incident.ts';
import type { ListedAlert } from '../../core/model/packed.ts';

// What waits in Redis for the history database. Entries outlive releases, so these shapes only grow.

/** Something that a person or a program did through the API. */
export interface Action {
  id: string;
  at: number;
  /** The operation's id, such as `acknowledgeAlert`. */
  action: string;
  /** In words: "Acknowledge one alert: Port 3 on core-1 is down". */
  summary: string;
  by?: string | undefined;
  /** How `by` was established: `password`, `oidc` or `token`; `stated` where it is the sender's word. */
  via: string;
  comment?: string | undefined;
  /** The id in its path, or of what it made. */
  target?: string | undefined;
  /** The rest of the request. */
  detail?: Record<string, unknown> | undefined;
  /** How many alerts it concerned. */
  count: number;
  alerts: string[];
  devices: string[];
}

/** A message as dispatch made it. */
export interface Message {
  id: string;
  channel: string;
  at: number;
  kind: string;
  /** Of its first incident or alert. */
  summary: string;
  count: number;
  alerts: string[];
  devices: string[];
}

export interface JournalEntry {
  /** Each change of an alert, in order. */
  alerts?: ListedAlert[];
  /** Tells apart the firings of one alert that begin and end in the same millisecond. */
  salt?: number;
  /** Each with the ids of the incidents that it took in. */
  incidents?: [incident: Incident, merged: string[]][];
  messages?: Message[];
  actions?: Action[];
}
