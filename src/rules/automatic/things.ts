import type { EventVarbind, TrapEvent } from '../../mib/event.ts';
import type { MibNode } from '../../mib/node.ts';
import type { Reading } from '../../mib/reading.ts';
import { identityOf } from '../infer/identity.ts';
import { isNamingNoun, useOf } from '../infer/objects.ts';
import { stemsOf } from '../infer/stems.ts';
import { inWords, nounOf } from '../infer/title.ts';
import { shownVarbinds } from '../values.ts';

/** Something that a trap names: port 3, peer 192.0.2.1, "PEM 3". */
export interface Thing {
  /** The name of its object or index. */
  readonly object: string;
  /** Empty where the object's name does not say. */
  readonly noun: string;
  readonly value: string;
  readonly form: 'name' | 'address' | 'number';
}

const ADDRESS = /^(\d{1,3}(\.\d{1,3}){3}|[\da-f]{0,4}(:[\da-f]{0,4}){2,7})$/i;
const NOTHING = /^(0\.0\.0\.0|::|(00:){5}00|n\/?a|none|null|unknown|-+|)$/i;
const HEX = /^(0x[\da-f]{6,}|([\da-f]{2}[ :]){3,}[\da-f]{2}|([\da-f]{2} )+[\da-f]{2}|[\da-f]{8}-[\da-f-]{27})$/i;

/** A value as people say it; empty for one that says nothing to them, such as bytes in hex or an OID of numbers. */
export function valueInWords({ type, node, text }: EventVarbind): string {
  const value = text.trim();
  if (node?.syntax?.labels)
    return NOTHING.test(value) || value === 'other' ? '' : value.replace(/[a-z][\w-]*/gi, inWords);
  if (type === 'ObjectIdentifier') {
    const [, name, instance] = /^([a-z][\w-]*)((?:\.\d+){0,3})$/i.exec(value) ?? [];
    if (!name || /^(zeroDotZero|enterprises|iso|ccitt)$/.test(name)) return '';
    return instance && instance !== '.0' ? `${nounOf(name) || inWords(name)} ${instance.slice(1)}` : inWords(name);
  }
  return NOTHING.test(value) || (HEX.test(value) && !ADDRESS.test(value)) ? '' : value;
}

function thing(object: string, noun: string, value: string): Thing {
  return { object, noun, value, form: ADDRESS.test(value) ? 'address' : /^[\d./-]+$/.test(value) ? 'number' : 'name' };
}

function isAddressType({ name, syntax }: MibNode): boolean {
  return /Addr(ess)?Type$/.test(name) || syntax?.conventions.some((one) => one.endsWith('AddressType')) === true;
}

/** What the trap's values and instances name. A row that has a name needs no numbers. */
export function thingsIn(event: TrapEvent, { nouns, state, text }: Reading): Thing[] {
  const found = new Map<string, Thing>();
  const varbinds = shownVarbinds(event).filter(({ raw }) => raw !== null);
  const named = new Set<string>();
  for (const varbind of varbinds) {
    const { node } = varbind;
    if (!node || node.name === state || node.name === text || isAddressType(node) || found.has(node.name)) continue;
    const given = nouns && Object.hasOwn(nouns, node.name) ? nouns[node.name] : undefined;
    const isThing = given === undefined ? useOf(node) === 'thing' : isNamingNoun(given);
    const value = isThing ? valueInWords(varbind) : '';
    if (value === '' || value === event.device.name || value === event.device.address) continue;
    const one = thing(node.name, nounOf(given ?? node.name), value);
    found.set(node.name, one);
    if (one.form === 'name' && /(Name|Descr?|Description|Label|Location|Alias)$/.test(node.name))
      for (const { name } of node.indexes ?? []) named.add(name);
  }
  for (const { node, index, instance } of varbinds) {
    for (const { name, node: object } of node && instance !== '0' ? identityOf(node).indexes : []) {
      const value = index[name];
      if (value === undefined || found.has(name) || (object && isAddressType(object))) continue;
      const label = typeof value === 'number' ? object?.syntax?.labels?.get(value) : undefined;
      const shown = label ? inWords(label) : String(value);
      if (!NOTHING.test(shown) && (!HEX.test(shown) || ADDRESS.test(shown)))
        found.set(name, thing(name, nounOf(name), shown));
    }
  }
  return [...found.values()].filter(({ object, form }) => form !== 'number' || !named.has(object));
}

const SENDER = /FQDN|Fqdn|(Host|System|Sys|Agent|Product)(Name|name|Id|Ip)/;
const MAX_THINGS = 3;

/** The few that say most about what the title speaks of, the best first and the rest in the trap's order. */
export function tellingThings(things: readonly Thing[], title: string): Thing[] {
  const topic = stemsOf(title);
  const weightOf = ({ object, noun, form }: Thing): number => {
    const stems = stemsOf(object).slice(-4);
    const isTopic = placeOfNoun(topic, noun) >= 0;
    const side = stems.includes('local') ? -8 : stems.some((stem) => /^(remote|rem|peer|neighbor)$/.test(stem)) ? 1 : 0;
    return (isTopic ? 4 : 0) + (form === 'number' ? Number(noun !== '') / 2 : 2) + side - (SENDER.test(object) ? 3 : 0);
  };
  const ranked = things
    .filter(({ noun, object }) => !noun.includes('serial') && !/Ident[A-Z]?.*Name$|ProductName$/.test(object))
    .map((one, at) => ({ one, weight: weightOf(one), at }))
    // Of a row's indexes, the last is the most specific.
    .sort((a, b) => b.weight - a.weight || (a.one.form === 'number' ? b.at - a.at : 0))
    .filter(({ one, weight }, at, all) => {
      const isSaid = all
        .slice(0, at)
        .some(
          ({ one: other }) =>
            (other.noun === one.noun && one.form === 'number' && other.form !== 'number') ||
            (other.value === one.value && (one.form !== 'number' || other.noun === one.noun)),
        );
      const isObscure = weight < 0 || (one.form === 'number' && (one.noun === '' || one.value === '0'));
      return !isSaid && (!isObscure || at === 0);
    })
    .slice(0, MAX_THINGS)
    .map(({ one }) => one);
  const isLead = (one: Thing): boolean => one === ranked[0] && weightOf(one) > 1;
  return [...ranked.filter(isLead), ...things.filter((one) => ranked.includes(one) && !isLead(one))];
}

const PORTS = /^(port|interface|link)$/;

/** Where among these stems the noun stands, or -1. */
export function placeOfNoun(stems: readonly string[], noun: string): number {
  const own = stemsOf(noun).at(-1) ?? '';
  const at = stems.indexOf(own);
  return at < 0 && PORTS.test(own) ? stems.findIndex((stem) => PORTS.test(stem)) : at;
}
