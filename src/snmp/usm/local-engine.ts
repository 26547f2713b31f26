import { encodePdu } from '../encode.ts';
import { asResponse, requestIdOf } from '../pdu.ts';
import { REPORT } from '../tags.ts';
import type { EngineTime } from './cipher.ts';
import type { AuthKey, Keys } from './keys.ts';
import { defaultContext, type Header, type Message, readScopedPdu, type ScopedPdu, writeMessage } from './message.ts';
import { TIME_WINDOW } from './sender-clock.ts';

export interface EngineIdentity {
  /** A Buffer arrives in another thread as a Uint8Array. */
  id: Uint8Array;
  boots: number;
  /** Milliseconds since 1970. */
  startedAt: number;
}

/** The usmStats counters (RFC 3414 §5), by which a Report says what is wrong. */
export const USM_STATS = {
  security_level: '1.3.6.1.6.3.15.1.1.1.0',
  time_window: '1.3.6.1.6.3.15.1.1.2.0',
  unknown_user: '1.3.6.1.6.3.15.1.1.3.0',
  unknown_engine: '1.3.6.1.6.3.15.1.1.4.0',
  wrong_digest: '1.3.6.1.6.3.15.1.1.5.0',
  decryption_failed: '1.3.6.1.6.3.15.1.1.6.0',
} as const;

export type ReportCause = keyof typeof USM_STATS;

/** This receiver as an SNMPv3 engine: informs are keyed to its ID and timed by its clock. */
export class LocalEngine {
  /** As a header holds it. */
  readonly id: string;
  private readonly identity: EngineIdentity;
  private readonly counts = new Map<ReportCause, number>();

  constructor(identity: EngineIdentity) {
    this.id = Buffer.from(identity.id).toString('latin1');
    this.identity = identity;
  }

  /** RFC 3414 §3.2, step 7a. */
  isTimely({ boots, time }: EngineTime, now: number): boolean {
    return boots === this.identity.boots && Math.abs(time - this.timeAt(now)) <= TIME_WINDOW;
  }

  /** Whether a sender remembers a later time than this engine's, and so will not believe a Report of the right one. */
  isBehind({ boots, time }: EngineTime, now: number): boolean {
    return boots > this.boots || (boots === this.boots && time > this.timeAt(now) + TIME_WINDOW);
  }

  get boots(): number {
    return this.identity.boots;
  }

  respond(request: Message, keys: Keys, { context, pdu }: ScopedPdu, now: number): Buffer {
    return writeMessage(this.answering(request, now), keys, context.toString('hex') + asResponse(pdu).toString('hex'));
  }

  /** Only a Report that sets the sender's clock is signed. */
  report(request: Message, cause: ReportCause, now: number, auth: AuthKey | null = null): Buffer {
    const count = ((this.counts.get(cause) ?? 0) + 1) >>> 0;
    this.counts.set(cause, count);
    const readable = readScopedPdu(request, null);
    const pdu = encodePdu(REPORT, readable ? requestIdOf(readable.pdu) : 0, [
      { oid: USM_STATS[cause], type: 'Counter32', raw: count },
    ]);
    return writeMessage(this.answering(request, now), { auth, priv: null }, defaultContext(this.id) + pdu);
  }

  private answering({ id, user }: Message, now: number): Header {
    return { id, user, reportable: false, engineId: this.id, boots: this.identity.boots, time: this.timeAt(now) };
  }

  private timeAt(now: number): number {
    return Math.max(0, Math.floor((now - this.identity.startedAt) / 1000));
  }
}
