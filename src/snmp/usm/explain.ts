// What the log says about a rejected SNMPv3 message. A name, an engine ID and a protocol are no secrets: they
// cross the network in the clear.
import { printable } from '../../core/printable.ts';
import type { UserSettings } from '../settings.ts';
import { AUTH } from './keys.ts';
import type { Message } from './message.ts';
import { AUTH_PROTOCOLS } from './names.ts';
import { LAST_BOOT, type SenderClock } from './sender-clock.ts';

function who({ user }: Message): string {
  return `user "${printable(Buffer.from(user, 'latin1').toString())}"`;
}

function engine(id: string): string {
  return `0x${Buffer.from(id, 'latin1').toString('hex')}`;
}

function level(auth: unknown, priv: unknown): string {
  if (!auth) return 'noAuthNoPriv';
  return priv ? 'authPriv' : 'authNoPriv';
}

export function unknownUser(message: Message): string {
  return `unknown ${who(message)}: add it to "users", in the same letter case`;
}

export function notFromThere(message: Message): string {
  return `the sender is not among the "sources" of ${who(message)}`;
}

export function notPinned(message: Message): string {
  return `engine ID ${engine(message.engineId)} is not among the "engineIds" of ${who(message)}`;
}

export function wrongLevel(message: Message, { auth, priv }: UserSettings): string {
  const sent = level(message.authenticated, message.encrypted);
  return `${who(message)} sent ${sent}, but is configured for ${level(auth, priv)}`;
}

export function wrongDigest(message: Message, { auth }: UserSettings): string {
  const likely = AUTH_PROTOCOLS.filter((name) => AUTH[name].digestLength === message.digestLength);
  if (auth && !likely.includes(auth.protocol)) {
    const used = likely.join(' or ') || `a digest of ${message.digestLength} bytes`;
    return `wrong auth protocol for ${who(message)}: the sender uses ${used}, not ${auth.protocol}`;
  }
  const other = likely.find((name) => name !== auth?.protocol);
  const protocol = other ? `, or the sender's auth protocol is ${other}, not ${auth?.protocol}` : '';
  return `wrong auth passphrase for ${who(message)}${protocol}`;
}

export function undecryptable(message: Message, { priv }: UserSettings): string {
  const protocol = priv?.protocol ?? '';
  const twin = protocol.endsWith('c') ? protocol.slice(0, -1) : `${protocol}c`;
  const hint = /192|256/.test(protocol) ? `; devices that call it that may mean ${twin}` : '';
  return `wrong priv passphrase for ${who(message)}, or the sender's priv protocol is not ${protocol}${hint}`;
}

export function foreignInform(message: Message, localId: string | undefined): string {
  const own = localId === undefined ? 'has none' : `is ${engine(localId)}`;
  return (
    `an inform from ${who(message)} is for engine ID ${engine(message.engineId)}, but this receiver ${own}: ` +
    'change the remote engine ID on the device, or set "engineId"'
  );
}

export function untimelyInform(message: Message): string {
  return `an inform from ${who(message)} is outside the time window; the sender has been told the right time`;
}

export function informFromAhead(message: Message, ownBoots: number): string {
  return (
    `an inform from ${who(message)} is for boot count ${message.boots} at ${message.time} s, but this receiver is only at ` +
    `boot count ${ownBoots}, and a sender ignores an earlier time. If the engine ID was taken over from another receiver, ` +
    `or the data folder was lost, set "engineBoots: ${message.boots}" and restart`
  );
}

export function untimelyTrap(message: Message, source: string, clock: SenderClock, now: number): string {
  if (message.boots === LAST_BOOT) {
    return `the boot count of engine ${engine(message.engineId)} has run out: give the device a new engine ID`;
  }
  const cause =
    clock.source === source
      ? 'the device restarted without keeping its boot count'
      : `the device shares its engine ID with ${clock.source}`;
  return (
    `a trap from ${who(message)} is outside the time window: engine ${engine(message.engineId)} says boot ` +
    `${message.boots} at ${message.time} s, but has reached boot ${clock.boots} at ${clock.timeAt(now)} s. ` +
    `It is a replay, or ${cause}; to accept such traps, set "checkTime: false" on the user`
  );
}
