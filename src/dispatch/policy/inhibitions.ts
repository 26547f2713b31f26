import { MINUTE } from '../../core/duration.ts';
import type { Kind } from '../../core/model/about.ts';
import type { Alert } from '../../core/model/alert.ts';
import { InputError } from '../../core/problem.ts';
import type { Inventory } from '../../network/inventory/inventory.ts';
import { compileMatch, type Reader, readerOf } from './match.ts';
import type { InhibitionSettings } from './settings.ts';

export interface Inhibition {
  id: string;
  /** Infinity where there is no limit. */
  within: number;
  followsParents: boolean;
  /** None for an alert that is not on that side. */
  causeKeys(alert: Alert): readonly string[];
  effectKeys(alert: Alert): readonly string[];
  /** Whether a cause that is silenced, so that nobody hears of what it covers, still covers this effect. */
  holdsInSilence(effect: Alert): boolean;
}

/** An alert's part in one inhibition. */
export interface InhibitionSide {
  inhibition: Inhibition;
  /** A cause explains the effects that share a key with it. */
  keys: readonly string[];
  began: number;
  /** It matches both sides. Two such alerts are equals, and neither explains the other. */
  twoSided: boolean;
}

/** What the inventory's `parent` means. Rule files override these by id, like shipped ones. */
export const PARENT_INHIBITIONS: readonly InhibitionSettings[] = [
  {
    id: 'parent-down',
    cause: [{ down: ['true', 'yes'] }, { rule: ['device-down', 'node-down', 'host-down', 'parent-down'] }],
    descendantsOf: 'device',
  },
  // A dead power supply can stay critical for days, and must not hide all that happens below it in that time.
  {
    id: 'parent-critical',
    cause: [{ severity: ['critical'] }],
    effect: [{ severity: { not: ['critical'] } }],
    descendantsOf: 'device',
    within: 2 * MINUTE,
  },
];

const MAX_ANCESTORS = 32;
const NO_KEYS: readonly string[] = [];

/** What a fault in a device's parent can do to it. Its fans, its supplies and its modules are its own. */
const FROM_A_PARENT: readonly Kind[] = ['link', 'session', 'ring', 'ring-port', 'restart', 'unreachable'];

/** Throws an InputError. */
export function compileInhibition(settings: InhibitionSettings, inventory: Inventory): Inhibition {
  const { id, cause, effect = [{}], equal = [], descendantsOf, within = Infinity } = settings;
  if (cause === undefined) throw new InputError('missing: "cause", the alerts that explain others');
  if (settings.equal === undefined && descendantsOf === undefined) {
    throw new InputError('give "equal", such as [device], or "descendantsOf"; "equal: []" reaches the whole network');
  }
  const isCause = compileMatch(cause);
  const namesEffects = effect.some(({ rule, trap }) => rule ?? trap);
  const isEffect = compileMatch(effect);
  const readerFor = (name: string, opposite: string): Reader =>
    name !== opposite && [name, opposite].some(namesDevice) ? deviceReader(name, inventory) : readerOf(name);
  const causeReaders = equal.map((pair) => readerFor(pair.cause, pair.effect));
  const effectReaders = equal.map((pair) => readerFor(pair.effect, pair.cause));
  const subject = descendantsOf === undefined ? undefined : deviceReader(descendantsOf, inventory);
  if (subject) causeReaders.push(subject);

  return {
    id,
    within,
    followsParents: subject !== undefined,
    causeKeys(alert) {
      // Nobody is told of a routine alert, and heat or a dead fan cuts off no other device.
      if (alert.routine || (id === 'parent-critical' && alert.about?.kind === 'hardware')) return NO_KEYS;
      const key = isCause(alert) ? keyOf(id, causeReaders, alert) : undefined;
      return key === undefined ? NO_KEYS : [key];
    },
    holdsInSilence: (alert) =>
      !subject || (id !== 'parent-critical' && (alert.about?.kind !== undefined || isCause(alert))),
    effectKeys(alert) {
      const kind = alert.about?.kind;
      if (subject && kind && !FROM_A_PARENT.includes(kind) && !namesEffects) return NO_KEYS;
      const key = isEffect(alert) ? keyOf(id, effectReaders, alert) : undefined;
      if (key === undefined) return NO_KEYS;
      return subject ? ancestorsOf(alert.device, inventory).map((ancestor) => extend(key, ancestor)) : [key];
    },
  };
}

function namesDevice(name: string): boolean {
  return name === 'device' || name === 'address';
}

/** Reads a device's name, so that any of its addresses stands for it. */
function deviceReader(name: string, inventory: Inventory): Reader {
  if (namesDevice(name)) return readerOf('device');
  const read = readerOf(name);
  return (alert) => {
    const value = read(alert);
    return value && inventory.lookUp(value).name;
  };
}

/** Undefined where a value is missing: two alerts with no site are not at the same one. */
function keyOf(id: string, readers: Reader[], alert: Alert): string | undefined {
  let key = id;
  for (const read of readers) {
    const value = read(alert);
    if (!value) return undefined;
    key = extend(key, value);
  }
  return key;
}

function extend(key: string, value: string): string {
  return `${key} ${value.length}:${value}`;
}

/** From the top down, so that the cause nearest the root is found first. */
function ancestorsOf(device: string, inventory: Inventory): string[] {
  const ancestors: string[] = [];
  let { parent } = inventory.lookUp(device);
  while (parent !== undefined && parent !== device && ancestors.length < MAX_ANCESTORS) {
    ancestors.unshift(parent);
    parent = inventory.lookUp(parent).parent;
  }
  return ancestors;
}
