import { MINUTE } from '../../core/duration.ts';
import { type Answer, varbindsOf } from '../../snmp/answer.ts';
import { SYS_UP_TIME } from '../../snmp/oids.ts';
import { GET_BULK_REQUEST, GET_NEXT_REQUEST, GET_REQUEST } from '../../snmp/tags.ts';
import type { Varbind } from '../../snmp/trap.ts';
import { NoAnswer, PollError, type Session } from './session.ts';
import type { Patience } from './transport.ts';

const OIDS_A_GET = 32;
const MAX_REPETITIONS = 50;
export const MAX_ROWS = 10_000;
const MAX_READ_TIME = 10 * MINUTE;
/** How often one walk steps over rows that the agent fails on. */
const MAX_SKIPS = 16;
const GEN_ERR = 5;
/** In hex: a DisplayString has at most 255 bytes. */
const MAX_VALUE_LENGTH = 510;

/** A number, an address, an OID, or the bytes of a string in hex. */
export type Raw = NonNullable<Varbind['raw']>;
/** Values by their instance, or by their OID. */
export type Values = Map<string, Raw>;

/** What the agent lacks, or fails on, is left out. */
export async function get(session: Session, oids: readonly string[], patience = session.patience): Promise<Values> {
  const values: Values = new Map();
  const ask = async (some: readonly string[]): Promise<void> => {
    if (some.length === 0) return;
    const answer = await session.request(GET_REQUEST, some, patience);
    if (answer.errorStatus === 0) {
      for (const { oid, raw } of varbindsOf(answer)) if (raw !== null) values.set(oid, raw);
    } else if (answer.errorIndex >= 1 && answer.errorIndex <= some.length) {
      await ask(some.toSpliced(answer.errorIndex - 1, 1));
    } else if (some.length > 1) {
      await ask(some.slice(0, some.length >> 1));
      await ask(some.slice(some.length >> 1));
    }
  };
  for (let at = 0; at < oids.length; at += OIDS_A_GET) await ask(oids.slice(at, at + OIDS_A_GET));
  return values;
}

/** Rejects unless the agent answers, be it with an error. */
export function ping(session: Session, patience = session.patience): Promise<Answer> {
  return session.request(GET_REQUEST, [SYS_UP_TIME], patience);
}

/** Reads the tables of one device, a request at a time. Each walk ends, whatever the agent does. */
export class TableReader {
  /** False once the agent has left part of a table unanswered. */
  complete = true;
  private readonly session: Session;
  private readonly patience: Patience;
  private readonly deadline = performance.now() + MAX_READ_TIME;
  private most: number;

  constructor(session: Session) {
    this.session = session;
    this.patience = { ...session.patience, background: true };
    this.most = session.access.version === '1' ? 1 : MAX_REPETITIONS;
  }

  async get(oids: readonly string[]): Promise<Values> {
    return (await this.unlessStuck(() => get(this.session, oids, this.patience))) ?? new Map();
  }

  /** A column by instance, with the rows that came before any error. `expected` rows are asked for at once. */
  async walk(column: string, expected = 4): Promise<Values> {
    const rows: Values = new Map();
    const prefix = `${column}.`;
    const seen = new Set<string>();
    let last = column;
    let limit = this.most;
    for (let skips = 0; seen.size < MAX_ROWS && skips <= MAX_SKIPS; ) {
      const count = Math.min(limit, rows.size > expected ? limit : expected + 1 - rows.size);
      const answer = await this.next(last, count);
      const varbinds = answer?.errorStatus === 0 ? varbindsOf(answer) : [];
      if (varbinds.length === 0 && count > 1) {
        // Too large for the agent or the path, or one row in it fails.
        limit = count >> 2 || 1;
        if (!answer) this.most = limit;
        continue;
      }
      if (!answer) this.complete = false;
      if (varbinds.length === 0) {
        if (answer?.errorStatus !== GEN_ERR) break;
        last = last === column ? `${column}.1` : last.replace(/\d+$/, (arc) => `${BigInt(arc) + 1n}`);
        skips++;
      }
      for (const { oid, raw, type } of varbinds) {
        // Some agents give rows out of order, so only one that comes again shows a loop.
        if (!oid.startsWith(prefix) || type === 'EndOfMibView' || seen.has(oid) || seen.size === MAX_ROWS) return rows;
        seen.add(oid);
        last = oid;
        if (raw !== null) rows.set(oid.slice(prefix.length), typeof raw === 'string' ? cut(raw) : raw);
      }
    }
    return rows;
  }

  private next(oid: string, count: number): Promise<Answer | undefined> {
    if (performance.now() > this.deadline) throw new PollError('it takes more than 10 minutes to read');
    const { session, patience } = this;
    return this.unlessStuck(() =>
      count > 1
        ? session.request(GET_BULK_REQUEST, [oid], patience, count)
        : session.request(GET_NEXT_REQUEST, [oid], patience),
    );
  }

  /** Undefined where the agent ignores this request and still answers others. Once may be a passing stall. */
  private async unlessStuck<Result>(request: () => Promise<Result>): Promise<Result | undefined> {
    for (let round = 0; round < 2; round++) {
      try {
        return await request();
      } catch (error) {
        if (!(error instanceof NoAnswer)) throw error;
        await ping(this.session, this.patience);
      }
    }
    return undefined;
  }
}

function cut(raw: string): string {
  return raw.slice(0, MAX_VALUE_LENGTH);
}
