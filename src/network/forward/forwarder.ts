import { basename } from 'node:path';
import type { Log } from '../../core/log.ts';
import { errorMessage } from '../../core/problem.ts';
import type { TrapEvent } from '../../mib/event.ts';
import type { MibTree } from '../../mib/tree.ts';
import { encodeCommunityMessage } from '../../snmp/encode.ts';
import type { Trap } from '../../snmp/trap.ts';
import { UserSender, wallClock } from '../../snmp/usm/sender.ts';
import { fillArguments } from './arguments.ts';
import { CommandOutlet } from './command-outlet.ts';
import { FileOutlet } from './file-outlet.ts';
import { ManagerOutlet } from './manager-outlet.ts';
import { NetSnmpText } from './net-snmp-text.ts';
import type { Outlet } from './outlet.ts';
import { type Received, traphandleInput, zabbixRecord } from './records.ts';
import { MAX_HOPS, relayed } from './relayed.ts';
import type { ForwardSettings, ManagerTarget } from './settings.ts';
import { compileTargets, type ForwardConfig, type ForwardRules } from './targets.ts';

export interface ForwardCounts {
  to: string;
  sent: number;
  lost: number;
}

/** The sender's port, and the place in `listen` of the socket that a trap came in on. */
export interface Via {
  port: number;
  socket: number;
}

export interface Forwarder {
  /** Never waits and never throws. */
  forward(event: TrapEvent, trap: Trap, via?: Via): void;
  /** One for each address, program and file. */
  counts(): ForwardCounts[];
  /** Gives up the outlet of a command or a file, with what waits in it, to the forwarder that follows a reload. */
  handOver(key: string): Outlet | undefined;
  /** Sends what is waiting first. */
  close(): Promise<void>;
}

export interface ForwarderParts {
  rules?: ForwardRules | undefined;
  /** The one that this replaces. */
  earlier?: Forwarder | null | undefined;
}

const LOOPING = `they have been forwarded ${MAX_HOPS} times already; do two managers forward to each other?`;

/** Null when nothing is to be forwarded. Throws an InputError. */
export function createForwarder(
  config: ForwardConfig,
  mibs: MibTree,
  log: Log,
  { rules, earlier }: ForwarderParts = {},
): Forwarder | null {
  const outlets = new Map<string, Outlet>();
  const outletFor = (settings: ForwardSettings, at: number): Outlet => {
    const key = keyOf(settings) ?? String(at);
    const kept = 'to' in settings ? undefined : (outlets.get(key) ?? earlier?.handOver(key));
    const outlet = kept ?? newOutlet(settings, config, log);
    outlets.set(key, outlet);
    return outlet;
  };
  const targets = compileTargets(config, mibs, rules).map(({ settings, wants }, at) => {
    const outlet = outletFor(settings, at);
    return { wants, outlet, send: senderFor(settings, outlet, mibs) };
  });
  if (targets.length === 0) return null;
  return {
    forward(event, trap, { port, socket } = { port: 0, socket: 0 }) {
      const received = { event, trap, port, local: config.listen[socket] };
      for (const { wants, outlet, send } of targets) {
        try {
          if (!wants(event)) continue;
          if (outlet.full) outlet.lose('they come faster than they can be sent');
          else send(received);
        } catch (error) {
          outlet.lose(errorMessage(error));
        }
      }
    },
    counts() {
      const byName = new Map<string, ForwardCounts>();
      for (const { name, counts } of outlets.values()) {
        const { sent = 0, lost = 0 } = byName.get(name) ?? {};
        byName.set(name, { to: name, sent: sent + counts.sent, lost: lost + counts.lost });
      }
      return [...byName.values()];
    },
    handOver(key) {
      const outlet = outlets.get(key);
      outlets.delete(key);
      return outlet;
    },
    async close() {
      await Promise.all([...outlets.values()].map((outlet) => outlet.close()));
    },
  };
}

/** Targets with one key share an outlet, so that a script sees their traps in order. */
function keyOf(settings: ForwardSettings): string | undefined {
  if ('to' in settings) return undefined;
  if ('file' in settings) return JSON.stringify(settings.file);
  return JSON.stringify([settings.command, settings.env, settings.timeout, settings.concurrency]);
}

function newOutlet(settings: ForwardSettings, config: ForwardConfig, log: Log): Outlet {
  if ('to' in settings) return new ManagerOutlet(settings.to, config.listen, log);
  if ('file' in settings) return new FileOutlet(config.pathTo(settings.file), log);
  return new CommandOutlet(settings, config.pathTo('.'), log);
}

function senderFor(settings: ForwardSettings, outlet: Outlet, mibs: MibTree): (received: Received) => void {
  if ('to' in settings) {
    const encode = encoderFor(settings);
    const version = settings.user ? '3' : settings.version;
    return ({ event, trap }) => {
      const copy = relayed(trap, event, version ?? (trap.enterprise === undefined ? '2c' : '1'));
      if (copy) outlet.send(encode(copy));
      else outlet.lose(LOOPING);
    };
  }
  // SNMPTT knows its events by number, and its manual has snmptrapd run with -On.
  const isSnmptt = 'command' in settings && settings.command.some((word) => basename(word).startsWith('snmptt'));
  const text = new NetSnmpText(mibs, settings.outputOption ?? (isSnmptt ? 'n' : ''));
  return (received) => {
    if ('file' in settings) outlet.send(Buffer.from(zabbixRecord(received, text)));
    else outlet.send(Buffer.from(traphandleInput(received, text)), fillArguments(settings.command, received.event));
  };
}

function encoderFor({ user, engineId, community }: ManagerTarget): (trap: Trap) => Buffer {
  if (!user || !engineId) return (trap) => encodeCommunityMessage(trap, community);
  const sender = new UserSender(user, Buffer.from(engineId, 'hex'));
  return (trap) => sender.encode(trap, wallClock(Date.now()));
}
