import { isIP } from 'node:net';
import { networkInterfaces } from 'node:os';
import { type Endpoint, isLoopback } from '../../core/endpoint.ts';
import type { ConfigSource } from '../../core/input/source.ts';
import { didYouMean } from '../../core/nearest.ts';
import { InputError, type Problem } from '../../core/problem.ts';
import type { TrapEvent } from '../../mib/event.ts';
import type { MibTree } from '../../mib/tree.ts';
import { parseOid } from '../../snmp/oids.ts';
import type { ForwardSettings } from '../../snmp/settings.ts';

export interface ForwardConfig extends Pick<ConfigSource, 'problem'> {
  forward: ForwardSettings[];
  listen: Endpoint[];
}

export interface Target {
  settings: ForwardSettings;
  wants(event: TrapEvent): boolean;
}

export const OWN_ADDRESS = 'this receiver listens there itself, so traps would go round in a loop';

/** Checks `forward` against the MIBs and `listen`, with no network. Throws an InputError. */
export function compileTargets(config: ForwardConfig, mibs: MibTree): Target[] {
  const problems: Problem[] = [];
  const targets = config.forward.map((settings, at): Target => {
    if (isOwn(settings.to, config.listen)) problems.push(config.problem(['forward', at, 'to'], OWN_ADDRESS));
    const subtrees = (key: 'traps' | 'except'): string[] | undefined =>
      settings[key]?.flatMap((name, item) => {
        const numeric = parseOid(name.replace(/\.\*$/, ''));
        const oids = numeric ? [numeric] : mibs.find(name).map(({ oid }) => oid);
        if (oids.length > 0) return oids.map((oid) => `${oid}.`);
        problems.push(
          config.problem(['forward', at, key, item], `unknown name "${name}"${didYouMean(name, mibs.names())}`),
        );
        return [];
      });
    const only = subtrees('traps');
    const except = subtrees('except');
    const labels = Object.entries(settings.match ?? {});
    const wants = (event: TrapEvent): boolean =>
      (!only || isUnder(event, only)) &&
      !(except && isUnder(event, except)) &&
      labels.every(([label, values]) => values.some((value) => value === labelOf(event, label)));
    return { settings, wants };
  });
  if (problems.length > 0) throw new InputError(problems);
  return targets;
}

function isUnder({ trapOid, notification }: TrapEvent, subtrees: readonly string[]): boolean {
  const sent = `${trapOid}.`;
  const defined = `${notification?.oid}.`;
  return subtrees.some((subtree) => sent.startsWith(subtree) || defined.startsWith(subtree));
}

function labelOf({ device }: TrapEvent, label: string): string | undefined {
  return label === 'device' ? device.name : device.labels[label];
}

/** Whether a datagram sent to `target` would come to one of this receiver's own sockets. */
export function isOwn(target: Endpoint, listen: readonly Endpoint[]): boolean {
  const host = ['localhost', '0.0.0.0'].includes(target.host) ? '127.0.0.1' : target.host;
  return listen.some((own) => {
    if (own.port !== target.port) return false;
    const isWildcard = own.host === (isIP(host) === 6 ? '::' : '0.0.0.0');
    return isWildcard ? isLocal(host) : host === (own.host === 'localhost' ? '127.0.0.1' : own.host);
  });
}

function isLocal(host: string): boolean {
  return (
    isLoopback(host) || Object.values(networkInterfaces()).some((own) => own?.some(({ address }) => address === host))
  );
}
