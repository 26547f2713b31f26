import { formatEndpoint } from '../../core/endpoint.ts';
import type { Log } from '../../core/log.ts';
import type { TrapEvent } from '../../mib/event.ts';
import type { MibTree } from '../../mib/tree.ts';
import { encodeCommunityMessage } from '../../snmp/encode.ts';
import type { ForwardSettings } from '../../snmp/settings.ts';
import type { Trap } from '../../snmp/trap.ts';
import { UserSender, wallClock } from '../../snmp/usm/sender.ts';
import { Outlet } from './outlet.ts';
import { MAX_HOPS, relayed } from './relayed.ts';
import { compileTargets, type ForwardConfig } from './targets.ts';

export interface ForwardCounts {
  to: string;
  sent: number;
  lost: number;
}

export interface Forwarder {
  /** Never waits and never throws. */
  forward(event: TrapEvent, trap: Trap): void;
  /** One for each target, since this forwarder was made. */
  counts(): ForwardCounts[];
  /** Sends what is waiting first. */
  close(): Promise<void>;
}

const LOOPING = `they have been forwarded ${MAX_HOPS} times already; do two managers forward to each other?`;

/** Null when nothing is to be forwarded. Throws an InputError. */
export function createForwarder(config: ForwardConfig, mibs: MibTree, log: Log): Forwarder | null {
  const targets = compileTargets(config, mibs).map(({ settings, wants }) => ({
    to: formatEndpoint(settings.to),
    wants,
    version: settings.user ? '3' : settings.version,
    encode: encoderFor(settings),
    outlet: new Outlet(settings.to, config.listen, log),
  }));
  if (targets.length === 0) return null;
  return {
    forward(event, trap) {
      for (const { wants, version, encode, outlet } of targets) {
        if (!wants(event)) continue;
        const copy = relayed(trap, event, version ?? (trap.enterprise === undefined ? '2c' : '1'));
        if (copy) outlet.send(encode(copy));
        else outlet.lose(LOOPING);
      }
    },
    counts: () => targets.map(({ to, outlet }) => ({ to, ...outlet.counts })),
    async close() {
      await Promise.all(targets.map(({ outlet }) => outlet.close()));
    },
  };
}

function encoderFor({ user, engineId, community }: ForwardSettings): (trap: Trap) => Buffer {
  if (!user || !engineId) return (trap) => encodeCommunityMessage(trap, community);
  const sender = new UserSender(user, Buffer.from(engineId, 'hex'));
  return (trap) => sender.encode(trap, wallClock(Date.now()));
}
