import { Subnets } from './address.ts';
import { BerReader } from './ber-reader.ts';
import { Communities } from './communities.ts';
import { maskCommunity } from './mask.ts';
import { asResponse, claimedAddress, decodePdu } from './pdu.ts';
import { checkPdu } from './pdu-check.ts';
import type { SnmpSettings } from './settings.ts';
import * as tags from './tags.ts';
import { type EngineIdentity, LocalEngine } from './usm/local-engine.ts';
import { UserSecurity } from './usm/user-security.ts';
import { reject, type Verdict } from './verdict.ts';

export type { Accepted, Rejected, Verdict } from './verdict.ts';

export type ReceiverSettings = Pick<SnmpSettings, 'communities' | 'users' | 'trustedRelays'>;

export interface ReceiverOptions {
  /** Needed to take SNMPv3 informs. */
  engine?: EngineIdentity | undefined;
  /** For recorded traffic: any community, source and engine ID, no time window, and no replies. */
  offline?: boolean | undefined;
  /** Leaves a community that a proxy put in a varbind as it is, for someone who holds the bytes anyway. */
  verbatim?: boolean | undefined;
}

/** Decides whether a datagram is a notification from someone who may send one. */
export class Receiver {
  private readonly communities: Communities | null;
  private readonly security: UserSecurity;
  private readonly relays: Subnets;
  private readonly verbatim: boolean;

  constructor(settings: ReceiverSettings, { engine, offline = false, verbatim = false }: ReceiverOptions = {}) {
    this.communities = offline ? null : new Communities(settings.communities);
    this.security = new UserSecurity(settings.users, engine && !offline ? new LocalEngine(engine) : null, offline);
    this.relays = new Subnets(settings.trustedRelays);
    this.verbatim = verbatim;
  }

  /** `now` is in milliseconds since 1970. Never throws, whatever the bytes. */
  accept(datagram: Buffer, source: string, now: number): Verdict {
    const verdict = this.open(datagram, source, now);
    if (!verdict.ok) return verdict;
    if (!this.verbatim) verdict.pdu = maskCommunity(verdict.pdu);
    if (this.relays.has(source)) {
      verdict.origin = claimedAddress(decodePdu(verdict.pdu, verdict.version)) ?? source;
    }
    return verdict;
  }

  private open(datagram: Buffer, source: string, now: number): Verdict {
    const reader = new BerReader(datagram);
    if (datagram[0] !== tags.SEQUENCE) return reject('malformed', 'not an SNMP message');
    if (!reader.enter(tags.SEQUENCE, datagram.length)) return reject('malformed', 'the message is cut short');
    // Whatever follows the message is padding, or left over in the sender's buffer.
    const { end } = reader;
    const version = reader.count(end);
    if (version === 0 || version === 1) return this.openCommunity(reader, end, version === 0 ? '1' : '2c', source);
    if (version === 3) return this.security.accept(reader, end, source, now);
    if (version < 0) return reject('malformed', 'not an SNMP message');
    return reject('unsupported_version', `version number ${version} is not SNMPv1, v2c or v3`);
  }

  private openCommunity(reader: BerReader, end: number, version: '1' | '2c', source: string): Verdict {
    const { bytes } = reader;
    if (!reader.expect(tags.OCTET_STRING, end)) return reject('malformed', 'the community is missing or damaged');
    const start = reader.at;
    const refusal = this.communities?.check(bytes, reader.start, reader.end, source) ?? checkPdu(bytes, start, end);
    if (refusal) return refusal;
    reader.next(end);
    const inform = reader.tag === tags.INFORM;
    const reply = inform ? (): Buffer => asResponse(bytes.subarray(0, end), start) : undefined;
    return { ok: true, version, inform, pdu: bytes.subarray(start, reader.end), origin: source, reply };
  }
}
