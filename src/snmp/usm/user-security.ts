import { LRUCache } from 'lru-cache';
import { Subnets } from '../address.ts';
import type { BerReader } from '../ber-reader.ts';
import { checkPdu } from '../pdu-check.ts';
import type { UserSettings } from '../settings.ts';
import { INFORM, REPORT } from '../tags.ts';
import { type Rejected, type RejectReason, reject, type Verdict } from '../verdict.ts';
import * as explain from './explain.ts';
import { Keyring, type Keys } from './keys.ts';
import type { LocalEngine, ReportCause } from './local-engine.ts';
import { isSignedWith, type Message, readMessage, readScopedPdu, wireName } from './message.ts';
import { SenderClock } from './sender-clock.ts';

/** Pairs of user and engine. Past this, the one silent for longest has its keys made again when it next sends. */
export const MAX_PEERS = 50_000;

/** Where several users share a name, the one that got furthest is the likeliest to be meant. */
const PROGRESS: readonly RejectReason[] = [
  'source_not_allowed',
  'unknown_engine',
  'security_level',
  'wrong_digest',
  'decryption_failed',
];

interface User {
  settings: UserSettings;
  /** Sets it apart from another of the same name. */
  prefix: string;
  keyring: Keyring;
  sources: Subnets | undefined;
  engineIds: Set<string> | undefined;
}

/** A user at an engine that has proved to hold the key. */
interface Peer extends Keys {
  clock: SenderClock | null;
}

interface Attempt {
  message: Message;
  source: string;
  now: number;
}

const UNSECURED: Peer = { auth: null, priv: null, clock: null };

/** The User-based Security Model (RFC 3414), on the receiving side. */
export class UserSecurity {
  private readonly users = new Map<string, User[]>();
  private readonly engine: LocalEngine | null;
  private readonly offline: boolean;
  // Only an authenticated message adds to it, so no flood from outside can push a real sender out.
  private readonly peers: LRUCache<string, Peer>;

  constructor(users: readonly UserSettings[], engine: LocalEngine | null, offline: boolean) {
    this.engine = engine;
    this.offline = offline;
    this.peers = new LRUCache({ max: users.length === 0 ? 1 : MAX_PEERS });
    for (const [at, settings] of users.entries()) {
      const { name, sources, engineIds } = settings;
      const user: User = {
        settings,
        prefix: `${at} `,
        keyring: new Keyring(settings),
        sources: sources && !offline ? new Subnets(sources) : undefined,
        engineIds: engineIds && !offline ? new Set(engineIds.map(hexToLatin1)) : undefined,
      };
      this.users.set(wireName(name), [...(this.users.get(wireName(name)) ?? []), user]);
    }
  }

  /** Reads on from the version field. */
  accept(reader: BerReader, end: number, source: string, now: number): Verdict {
    const message = readMessage(reader, end);
    if (message === null) return reject('malformed', 'the SNMPv3 header is damaged');
    if (typeof message === 'number') return reject('unsupported_version', `security model ${message} is not USM`);
    const attempt = { message, source, now };
    if (message.reportable && (message.engineId === '' || message.user === '')) return this.discovery(attempt);
    // With no users to hold it to, a recording is read as far as it can be, as it is with any community.
    if (this.offline && this.users.size === 0 && !message.authenticated) return this.open(attempt, null, UNSECURED);

    let refusal: Rejected | undefined;
    for (const user of this.users.get(message.user) ?? []) {
      const verdict = this.acceptAs(user, attempt);
      if (verdict.ok || verdict.reply || !PROGRESS.includes(verdict.reason)) return verdict;
      if (!refusal || PROGRESS.indexOf(verdict.reason) > PROGRESS.indexOf(refusal.reason)) refusal = verdict;
    }
    return (
      strayAnswer(message) ?? this.reported(refusal ?? reject('unknown_user', explain.unknownUser(message)), attempt)
    );
  }

  private acceptAs(user: User, attempt: Attempt): Verdict {
    const { message, source, now } = attempt;
    const { settings } = user;
    if (user.sources?.has(source) === false) return reject('source_not_allowed', explain.notFromThere(message));
    if (user.engineIds?.has(message.engineId) === false) return reject('unknown_engine', explain.notPinned(message));
    if (message.authenticated !== (settings.auth !== undefined)) {
      return reject('security_level', explain.wrongLevel(message, settings));
    }
    const peer = message.authenticated ? this.authenticate(user, message) : UNSECURED;
    if (!peer) return reject('wrong_digest', explain.wrongDigest(message, settings));
    // A sender may ask for the time without encrypting.
    if (message.encrypted !== (settings.priv !== undefined)) {
      const asksForTime = message.reportable && this.isLate(message, now);
      return asksForTime
        ? this.setClock(attempt, peer)
        : reject('security_level', explain.wrongLevel(message, settings));
    }
    return this.open(attempt, settings, peer);
  }

  private authenticate(user: User, message: Message): Peer | null {
    const name = user.prefix + message.engineId;
    const known = this.peers.get(name);
    if (known?.auth) return isSignedWith(message, known.auth) ? known : null;
    const engineId = Buffer.from(message.engineId, 'latin1');
    const auth = user.keyring.authKey(engineId);
    if (!auth || !isSignedWith(message, auth)) return null;
    const clock = user.settings.checkTime && !this.offline ? new SenderClock() : null;
    const peer = { auth, priv: user.keyring.privKey(engineId), clock };
    this.peers.set(name, peer);
    return peer;
  }

  /** Whose clock counts depends on the PDU, since devices set the reportable flag on traps too. */
  private open(attempt: Attempt, settings: UserSettings | null, peer: Peer): Verdict {
    const { message, source, now } = attempt;
    const scoped = readScopedPdu(message, peer.priv);
    if (!scoped) {
      if (settings && message.encrypted) return reject('decryption_failed', explain.undecryptable(message, settings));
      return reject('malformed', 'the scoped PDU is damaged or cut short');
    }
    const { pdu } = scoped;
    const inform = pdu[0] === INFORM;
    const flaw = checkPdu(pdu, 0, pdu.length);
    if ((inform || (flaw && message.reportable)) && this.isLate(message, now)) return this.setClock(attempt, peer);
    if (flaw) return flaw;
    if (!inform && peer.clock && !peer.clock.admit(message, source, now)) {
      return reject('time_window', explain.untimelyTrap(message, source, peer.clock, now));
    }
    if (!inform || this.offline) return { ok: true, version: '3', inform, pdu, origin: source, reply: undefined };
    const { engine } = this;
    if (engine?.id !== message.engineId) {
      const refusal = reject('unknown_engine', explain.foreignInform(message, engine?.id));
      return { ...refusal, reply: engine?.report(message, 'unknown_engine', now) };
    }
    return {
      ok: true,
      version: '3',
      inform,
      pdu,
      origin: source,
      reply: () => engine.respond(message, peer, scoped, now),
    };
  }

  private isLate(message: Message, now: number): boolean {
    return message.authenticated && this.engine?.id === message.engineId && !this.engine.isTimely(message, now);
  }

  /** RFC 3414 §4: the first step gives a sender the engine ID, and the second the time. */
  private discovery({ message, now }: Attempt): Rejected {
    const reply = this.engine?.report(message, 'unknown_engine', now);
    return { ...reject('discovery', 'an SNMPv3 sender asks for the engine ID'), quiet: true, reply };
  }

  private setClock({ message, now }: Attempt, peer: Peer): Rejected {
    const reply = this.engine?.report(message, 'time_window', now, peer.auth);
    if (this.engine?.isBehind(message, now)) {
      return { ...reject('time_window', explain.informFromAhead(message, this.engine.boots)), reply };
    }
    if (message.boots > 0 || message.time > 0) {
      return { ...reject('time_window', explain.untimelyInform(message)), reply };
    }
    return { ...reject('discovery', 'an SNMPv3 sender asks for the time'), quiet: true, reply };
  }

  /** Tells the sender of an inform why it failed, unless it may not send from there at all. */
  private reported(refusal: Rejected, { message, now }: Attempt): Rejected {
    if (!message.reportable || this.engine?.id !== message.engineId || !isReportCause(refusal.reason)) return refusal;
    return { ...refusal, reply: this.engine.report(message, refusal.reason, now) };
  }
}

/** A Report has a lower security level than its user, or no user, and that is not what is wrong with it. */
function strayAnswer(message: Message): Rejected | null {
  const pdu = message.reportable ? undefined : readScopedPdu(message, null)?.pdu;
  return pdu?.[0] === REPORT ? checkPdu(pdu, 0, pdu.length) : null;
}

function isReportCause(reason: RejectReason): reason is ReportCause {
  return ['unknown_user', 'security_level', 'wrong_digest', 'decryption_failed'].includes(reason);
}

function hexToLatin1(hex: string): string {
  return Buffer.from(hex, 'hex').toString('latin1');
}
