import type { Config } from '../config/config.ts';
import { INFORM_WINDOW } from '../pipeline/correlate/repeats.ts';
import { fingerprint, Sightings } from '../pipeline/correlate/sightings.ts';
import { Receiver } from '../snmp/receiver.ts';
import type { Accepted } from '../snmp/verdict.ts';

export interface Refused {
  ok: false;
  reason: string;
  detail: string;
}

/** Admits recorded datagrams as `serve` would have, but for the SNMPv3 checks that only hold at the time. */
export class Intake {
  private readonly offline: Receiver;
  private readonly live: Receiver | undefined;
  private readonly informs = new Sightings('inform', INFORM_WINDOW, new Map());

  constructor(config: Config, anyCommunity: boolean) {
    this.offline = new Receiver(config, { offline: true });
    this.live = anyCommunity ? undefined : new Receiver({ ...config, users: [] });
  }

  accept(datagram: Buffer, source: string, now: number): Accepted | Refused {
    let verdict = this.live?.accept(datagram, source, now);
    if (!verdict || (!verdict.ok && verdict.reason !== 'wrong_community' && verdict.reason !== 'source_not_allowed')) {
      verdict = this.offline.accept(datagram, source, now);
    }
    if (!verdict.ok || !verdict.inform) return verdict;
    const print = fingerprint(source, 0, verdict.pdu);
    this.informs.forgetBefore(now);
    if (this.informs.mostSeen(print) > 0)
      return { ok: false, reason: 'repeated_inform', detail: 'it was counted before' };
    this.informs.add('', print, now);
    this.informs.moveWritesTo(new Map());
    return verdict;
  }
}
