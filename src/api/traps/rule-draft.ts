import { Document, isCollection, visit } from 'yaml';
import type { LoadedConfig } from '../../config/loaded-config.ts';
import { printable } from '../../core/printable.ts';
import { InputError } from '../../core/problem.ts';
import { composeTrap } from '../../mib/compose/compose.ts';
import type { EventVarbind, TrapEvent } from '../../mib/event.ts';
import type { MibNode } from '../../mib/node.ts';
import type { MibTree } from '../../mib/tree.ts';
import { automaticSeverity } from '../../rules/automatic/read-rule.ts';
import { readingOf } from '../../rules/infer/readings.ts';
import { wordsOf } from '../../rules/infer/words.ts';
import { shownVarbinds } from '../../rules/values.ts';

const VALUES_IN_SUMMARY = 3;

function freeId({ trap, trapOid }: TrapEvent, { rules }: LoadedConfig): string {
  const stem = trap ? wordsOf(trap).join('-') : `trap-${trapOid.replace('1.3.6.1.4.1.', '').replaceAll('.', '-')}`;
  const own = `my-${stem.slice(0, 80)}`;
  let id = own;
  for (let number = 2; rules.has(id); number++) id = `${own}-${number}`;
  return id;
}

/** The name, unless that would first mean another notification. */
function referenceTo(node: MibNode, mibs: MibTree): string {
  const means = (reference: string): boolean => mibs.find(reference)[0]?.oid === node.oid;
  return [node.name, `${node.module}::${node.name}`].find(means) ?? node.oid;
}

/** The most readable way to write a varbind in a test that gives the same bytes; none where there is no way. */
function written(varbind: EventVarbind, trap: string, mibs: MibTree): [key: string, value: string][] {
  const { oid, name, instance, type, raw, text } = varbind;
  const keys = name === null ? [oid] : [instance === '' ? name : `${name}.${instance}`, oid];
  const stated = { OctetString: 'Hex-STRING', ObjectIdentifier: 'OID' }[type as string] ?? type;
  const values = [text, String(raw), `STRING: ${text}`, `${stated}: ${raw}`].filter((one) => one === printable(one));
  const isFaithful = ([key, value]: [string, string]): boolean => {
    try {
      const [made] = composeTrap(mibs, trap, { [key]: value }).varbinds;
      return made?.oid === oid && made.type === type && made.raw === raw;
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  };
  const found = keys.flatMap((key) => values.map((value): [string, string] => [key, value])).find(isFaithful);
  return found ? [found] : [];
}

function summaryOf(event: TrapEvent, key: string[]): string {
  const carried = new Set(event.notification?.objects?.map(({ name }) => name));
  const values = shownVarbinds(event).flatMap((varbind) => {
    const { name } = varbind;
    if (name !== null && key.includes(name)) return [];
    return name !== null && carried.has(name) ? `${name}={{${name}}}` : `{{$${event.varbinds.indexOf(varbind) + 1}}}`;
  });
  const about = key.map((name) => `${name}={{${name}}}`).join(', ');
  const details = values.slice(0, VALUES_IN_SUMMARY).join(', ');
  return `${event.trap ?? `Trap ${event.trapOid}`} on {{device.name}}${about && ` (${about})`}${details && `: ${details}`}`;
}

function formatted(file: object): string {
  const document = new Document(file);
  document.commentBefore = ' Save this in a folder that "rules" names in the configuration, and run "trapline test".';
  visit(document, {
    Pair(_, { key, value }) {
      if (isCollection(value) && ['key', 'firing', 'resolved'].includes(String(key))) value.flow = true;
    },
  });
  return document.toString({ lineWidth: 0 });
}

/** A rule file that raises an alert for traps like this one, with a test that sends this one. */
export function draftRule(event: TrapEvent, loaded: LoadedConfig): string {
  const { mibs } = loaded;
  const { notification } = event;
  const id = freeId(event, loaded);
  const trap = notification ? referenceTo(notification, mibs) : event.trapOid;
  const { key = [], endedBy: [recovery] = [] } = notification ? readingOf(mibs, notification) : {};
  const clear = (recovery && mibs.notificationAt(recovery)) || undefined;
  const severity = automaticSeverity(mibs, event);
  const values = Object.fromEntries(shownVarbinds(event).flatMap((varbind) => written(varbind, trap, mibs)));
  const rule = {
    id,
    raise: trap,
    clear: clear && referenceTo(clear, mibs),
    key: key.length > 0 ? key : 'auto',
    severity,
    summary: summaryOf(event, key),
    expire: clear ? undefined : '1h',
  };
  const step = { trap, from: event.origin, values, repeat: 2 };
  const steps = [step, { at: '1s', firing: [{ rule: id, severity, count: 2 }] }];
  return formatted({ rules: [rule], tests: [{ name: `${id} makes one alert of a repeated trap`, steps }] });
}
