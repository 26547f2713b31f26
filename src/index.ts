// The library entry. All that is exported here is a promise to every later release, so it hides the inner types.
import { loadConfig } from './config/config.ts';
import { readRuleFiles } from './config/rule-files.ts';
import type { Device } from './core/model/device.ts';
import { type AlertJson, alertJson } from './core/model/json.ts';
import { loadMibs as loadTree } from './mib/load.ts';
import { type EventJson, eventJson } from './mib/query/event-json.ts';
import type { MibTree } from './mib/tree.ts';
import { RuleEngine } from './rules/engine.ts';
import { compileRules } from './rules/rule-set.ts';
import { decodePdu } from './snmp/pdu.ts';
import { Receiver } from './snmp/receiver.ts';
import type { Varbind } from './snmp/trap.ts';

export type { AlertJson as Alert, EventJson as Event };

export interface Mibs {
  /** The definitions that a name, `MODULE::name` or OID can mean, the preferred one first. */
  find(reference: string): { oid: string; name: string; module: string }[];
  /** An OID by its longest known prefix, such as `ifOperStatus.3`. */
  label(oid: string): string;
}

/** Time is an argument throughout: the engine reads no clock and sets no timer. */
export interface Engine {
  /** The alerts that fired, resolved or changed, up to the event's `receivedAt` and through the event. */
  process(event: EventJson): AlertJson[];
  /** The alerts that time alone has changed by `now`. */
  advance(now: Date): AlertJson[];
}

const trees = new WeakMap<Mibs, MibTree>();
const receiver = new Receiver({ communities: [], users: [], trustedRelays: [] }, { offline: true });

/** The shipped modules, and those in these files and folders. */
export async function loadMibs(paths: readonly string[] = []): Promise<Mibs> {
  const tree = await loadTree({ paths, systemPaths: [] });
  const mibs: Mibs = {
    find: (reference) => tree.find(reference).map(({ oid, name, module }) => ({ oid, name, module })),
    label: (oid) => tree.label(oid),
  };
  trees.set(mibs, tree);
  return mibs;
}

/** Reads a v1 or v2c notification of any community. Throws an Error that names the cause for anything else. */
export function decode(datagram: Uint8Array, options: { mibs: Mibs; source: string; receivedAt?: Date }): EventJson {
  const tree = treeOf(options.mibs);
  const receivedAt = (options.receivedAt ?? new Date()).getTime();
  const verdict = receiver.accept(Buffer.from(datagram), options.source, receivedAt);
  if (!verdict.ok) throw new Error(verdict.detail);
  const { source } = options;
  const arrival = { receivedAt, source, origin: source, device: deviceAt(source) };
  return eventJson(tree.resolve(decodePdu(verdict.pdu, verdict.version), arrival), tree);
}

/** An engine in memory, with the shipped rules and those in these files and folders. Throws for a wrong rule. */
export function createEngine(options: { mibs: Mibs; rules?: readonly string[] }): Engine {
  const tree = treeOf(options.mibs);
  const rules = compileRules(readRuleFiles(options.rules ?? []), tree, loadConfig(undefined));
  const engine = new RuleEngine(rules, new Map(), { deviceAt });
  const changes = (): AlertJson[] => {
    engine.takeWrites();
    engine.takeCounts();
    return engine.takeChanges().map(({ alert }) => alertJson(alert));
  };
  return {
    process(event) {
      const { source } = event;
      const device = { ...deviceAt(source), name: event.device };
      const arrival = { receivedAt: Date.parse(event.receivedAt), source, origin: source, device };
      // The JSON type forgets which `raw` goes with which `type`; an event from `decode` has them right.
      engine.process(tree.resolve({ ...event, varbinds: event.varbinds as Varbind[] }, arrival));
      return changes();
    },
    advance(now) {
      engine.advance(now.getTime());
      return changes();
    },
  };
}

function deviceAt(address: string): Device {
  return { name: address, address, labels: {} };
}

function treeOf(mibs: Mibs): MibTree {
  const tree = trees.get(mibs);
  if (!tree) throw new TypeError('mibs must come from loadMibs');
  return tree;
}
