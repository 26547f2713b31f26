import type { Entry } from './entry.ts';
import type { DispatchedAlert } from './notice.ts';
import type { GroupRecord } from './records.ts';

/** The alerts that share their messages on one channel. */
export interface Group {
  readonly id: number;
  readonly name: string;
  readonly state: GroupRecord;
  readonly tracker: boolean;
  readonly ties: Set<Tie>;
  readonly waiting: Set<Waiting>;
}

/** What one channel knows of one alert. It lasts until the channel has heard the resolution. */
export interface Tie {
  readonly entry: Entry;
  group: Group;
  /** The last that the channel heard was that it is firing. */
  told: boolean;
  /** It changed while it was suppressed or silenced. */
  stale: boolean;
  /** The firing that waits is old news, released or escalated, and is dropped if the alert resolves first. */
  tentative: boolean;
  /** In order. For people, only the latest. */
  waiting: Waiting[];
}

export interface Waiting {
  readonly serial: number;
  readonly tie: Tie;
  readonly alert: DispatchedAlert;
  /** It has a record. Most that are sent in a storm never do. */
  stored: boolean;
}

/** Whether the channel will take the alert to be firing once it has heard all that waits. */
export function believesFiring({ told, waiting }: Tie): boolean {
  const last = waiting.at(-1);
  return last ? last.alert.status === 'firing' : told;
}
