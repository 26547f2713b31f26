import { Deadlines } from '../../core/deadlines.ts';
import { MINUTE, SECOND } from '../../core/duration.ts';
import type { Alert } from '../../core/model/alert.ts';
import type { Records } from '../../core/records.ts';
import type { Inhibition } from '../policy/inhibitions.ts';
import type { DispatchContext } from '../state/dispatch-context.ts';
import { EXPECTED, readRecords } from '../state/records.ts';

/** The longest that an effect waits for a cause that has not fired yet. */
const LONGEST_WAIT = 2 * MINUTE;
/** For the cause's alert to come from its rule engine. */
const MARGIN = SECOND;
const MAX_EXPECTED = 1000;

interface Expected {
  id: string;
  firstSeen: number;
  until: number;
  /** Those of `Inhibition.causeKeys`. */
  keys: string[];
}

/** The alerts that wait out their rule's `for`, and will explain others if they fire. */
export class ExpectedCauses {
  private readonly inhibitions: readonly Inhibition[];
  private readonly context: DispatchContext;
  private readonly byId = new Map<string, Expected>();
  private readonly ends = new Deadlines<Expected>();

  constructor(inhibitions: readonly Inhibition[], context: DispatchContext, records: Records) {
    this.inhibitions = inhibitions;
    this.context = context;
    for (const expected of readRecords<Expected>(records, EXPECTED)) this.add(expected);
  }

  /** `until` is when it will fire; 0 where it no longer will. Returns whether that matters to any other alert. */
  expect(alert: Alert, until: number): boolean {
    const known = this.remove(alert.id);
    const keys = until === 0 ? [] : this.inhibitions.flatMap((inhibition) => inhibition.causeKeys(alert));
    if (keys.length === 0 || this.byId.size >= MAX_EXPECTED) return known;
    const expected = { id: alert.id, firstSeen: alert.firstSeen, until: until + MARGIN, keys };
    this.add(expected);
    this.context.save(EXPECTED + alert.id, () => expected);
    return true;
  }

  /** Until when the alert should wait for its cause, if it should. */
  holdFor(alert: Alert): number | undefined {
    if (this.byId.size === 0) return undefined;
    let until = 0;
    for (const inhibition of this.inhibitions) {
      const keys = inhibition.effectKeys(alert);
      for (const cause of keys.length > 0 ? this.byId.values() : []) {
        const near = Math.abs(cause.firstSeen - alert.firstSeen) <= inhibition.within;
        const soon = cause.until <= alert.firstSeen + LONGEST_WAIT;
        if (near && soon && cause.id !== alert.id && keys.some((key) => cause.keys.includes(key))) {
          until = Math.max(until, cause.until);
        }
      }
    }
    return until > this.context.now ? until : undefined;
  }

  nextDeadline(): number {
    return this.ends.next;
  }

  advance(): void {
    const { now } = this.context;
    for (let over = this.ends.take(now); over; over = this.ends.take(now)) this.remove(over.id);
  }

  private add(expected: Expected): void {
    this.byId.set(expected.id, expected);
    this.ends.set(expected, expected.until);
  }

  private remove(id: string): boolean {
    const expected = this.byId.get(id);
    if (!expected) return false;
    this.byId.delete(id);
    this.ends.delete(expected);
    this.context.erase(EXPECTED + id);
    return true;
  }
}
