import { createHmac, timingSafeEqual } from 'node:crypto';
import { AUTH, type AuthKey } from './keys.ts';

const LONGEST = 48;
const expected = Buffer.alloc(LONGEST);
const received = Buffer.alloc(LONGEST);

/** As text, because making a Buffer for the result costs as much as the HMAC. */
function hmac({ protocol, key }: AuthKey, message: Buffer): string {
  return createHmac(AUTH[protocol].hash, key).update(message).digest('binary');
}

/** Fills in the digest of a message that has zeros in its place. */
export function sign(auth: AuthKey, message: Buffer, digestAt: number): void {
  message.write(hmac(auth, message), digestAt, AUTH[auth.protocol].digestLength, 'latin1');
}

/** Whether the digest at `digestAt` is right. The caller has checked its length. Leaves the message as it was. */
export function verify(auth: AuthKey, message: Buffer, digestAt: number): boolean {
  const length = AUTH[auth.protocol].digestLength;
  for (let at = 0; at < length; at++) {
    received[at] = message[digestAt + at] ?? 0;
    message[digestAt + at] = 0;
  }
  expected.write(hmac(auth, message), 0, length, 'latin1');
  for (let at = 0; at < length; at++) message[digestAt + at] = received[at] ?? 0;
  for (let at = length; at < LONGEST; at++) received[at] = expected[at] = 0;
  return timingSafeEqual(expected, received);
}
