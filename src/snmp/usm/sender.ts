import { encodeNotification, encodePdu, newRequestId } from '../encode.ts';
import type { Credentials } from '../settings.ts';
import { GET_REQUEST } from '../tags.ts';
import type { Trap } from '../trap.ts';
import type { EngineTime } from './cipher.ts';
import { Keyring, type Keys } from './keys.ts';
import { defaultContext, wireName, writeMessage } from './message.ts';

const EPOCH = Date.UTC(2025, 0, 1);

/** An engine clock read off the wall clock: it needs no saved boot count, and every process agrees on it. */
export function wallClock(now: number): EngineTime {
  return { boots: 1, time: Math.max(1, Math.floor((now - EPOCH) / 1000)) };
}

/** Writes a user's SNMPv3 notifications for one engine: the sender's own for traps, the receiver's for informs. */
export class UserSender {
  readonly keys: Keys;
  private readonly user: string;
  private readonly engineId: string;

  constructor(credentials: Credentials, engineId: Buffer) {
    this.keys = new Keyring(credentials).keys(engineId);
    this.user = wireName(credentials.name);
    this.engineId = engineId.toString('latin1');
  }

  /** `id` is both the message's and the request's. */
  encode(trap: Trap, { boots, time }: EngineTime, id: number = newRequestId()): Buffer {
    const { user, engineId } = this;
    const header = { id, reportable: trap.pdu === 'inform', engineId, boots, time, user };
    return writeMessage(
      header,
      this.keys,
      defaultContext(engineId) + encodeNotification({ ...trap, version: '3' }, id),
    );
  }
}

/** Asks a receiver for its engine ID (RFC 3414 §4). */
export function discoveryProbe(id: number): Buffer {
  const header = { id, reportable: true, engineId: '', boots: 0, time: 0, user: '' };
  return writeMessage(header, { auth: null, priv: null }, defaultContext('') + encodePdu(GET_REQUEST, id, []));
}
