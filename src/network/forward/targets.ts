import { isIP } from 'node:net';
import { networkInterfaces } from 'node:os';
import { type Endpoint, isLoopback } from '../../core/endpoint.ts';
import type { ConfigSource } from '../../core/input/source.ts';
import { didYouMean } from '../../core/nearest.ts';
import { InputError, type Problem } from '../../core/problem.ts';
import type { TrapEvent } from '../../mib/event.ts';
import type { MibTree } from '../../mib/tree.ts';
import { parseOid } from '../../snmp/oids.ts';
import type { ForwardSettings } from './settings.ts';

export interface ForwardConfig extends Pick<ConfigSource, 'problem' | 'pathTo'> {
  forward: ForwardSettings[];
  listen: Endpoint[];
}

/** What the filter `rules` needs of the rules. */
export interface ForwardRules {
  readonly ids: readonly string[];
  has(id: string): boolean;
  match(event: TrapEvent): readonly { rule: { id: string } }[];
}

export interface Target {
  settings: ForwardSettings;
  wants(event: TrapEvent): boolean;
}

export const OWN_ADDRESS = 'this receiver listens there itself, so traps would go round in a loop';

/** Checks `forward` against the MIBs and `listen`, with no network. Throws an InputError. */
export function compileTargets(config: ForwardConfig, mibs: MibTree, rules?: ForwardRules): Target[] {
  const problems: Problem[] = [];
  const targets = config.forward.map((settings, at): Target => {
    if ('to' in settings && isOwn(settings.to, config.listen)) {
      problems.push(config.problem(['forward', at, 'to'], OWN_ADDRESS));
    }
    for (const [item, id] of settings.rules?.entries() ?? []) {
      if (rules?.has(id)) continue;
      const message = `there is no rule "${id}"${didYouMean(id, rules?.ids ?? [])}`;
      problems.push(config.problem(['forward', at, 'rules', item], message));
    }
    const isMatched = (event: TrapEvent, ids: string[]): boolean =>
      rules?.match(event).some(({ rule }) => ids.includes(rule.id)) === true;
    const subtrees = (key: 'traps' | 'except'): string[] | undefined =>
      settings[key]?.flatMap((name, item) => {
        const numeric = parseOid(name.replace(/\.\*$/, ''));
        const oids = numeric ? [numeric] : mibs.find(name).map(({ oid }) => oid);
        if (oids.length > 0) return oids.map((oid) => `${oid}.`);
        problems.push(
          config.problem(['forward', at, key, item], `unknown name "${name}"${didYouMean(name, mibs.names(name))}`),
        );
        return [];
      });
    const only = subtrees('traps');
    const except = subtrees('except');
    const labels = Object.entries(settings.match ?? {});
    const wants = (event: TrapEvent): boolean =>
      (!only || isUnder(event, only)) &&
      !(except && isUnder(event, except)) &&
      labels.every(([label, values]) => values.some((value) => value === labelOf(event, label))) &&
      (!settings.rules || isMatched(event, settings.rules));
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
