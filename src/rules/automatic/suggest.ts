import { Document, isCollection, visit } from 'yaml';
import { formatDuration } from '../../core/duration.ts';
import { didYouMean } from '../../core/nearest.ts';
import { InputError } from '../../core/problem.ts';
import type { MibNode } from '../../mib/node.ts';
import type { MibTree } from '../../mib/tree.ts';
import { keyNamesOf } from '../infer/identity.ts';
import { findPairs } from '../infer/pairing.ts';
import { annotatedSummary, isSeverityObject, severityNamed, usualSeverity } from '../infer/wording.ts';
import { wordsOf } from '../infer/words.ts';
import type { RuleSettings } from '../settings.ts';
import { isSecret } from '../values.ts';

const VALUES_IN_SUMMARY = 4;

/** A rule file that does for a module what automatic alerts do. `isTaken` tells which ids it may not use. */
export function suggestRules(
  mibs: MibTree,
  wanted: string,
  settings: RuleSettings['automatic'],
  isTaken: (id: string) => boolean,
): string {
  const module = moduleNamed(mibs, wanted);
  const notifications = [...new Map(mibs.notifications(module).map((node) => [node.name, node])).values()];
  if (notifications.length === 0) throw new InputError(`${module} defines no notifications`);
  const pairs = findPairs(notifications);
  const reference = (node: MibNode): string =>
    mibs.find(node.name).some(({ oid }) => oid !== node.oid) ? `${module}::${node.name}` : node.name;
  const used = new Set<string>();
  const rules = notifications
    .filter((node) => !pairs.some(({ clear }) => clear === node))
    .map((node) => {
      const clears = pairs.filter(({ raise }) => raise === node).map(({ clear }) => reference(clear));
      const key = keyNamesOf(node);
      const stem = wordsOf(node.name).join('-').slice(0, 120);
      let id = stem;
      for (let number = 2; used.has(id) || isTaken(id); number++) id = `${stem}-${number}`;
      used.add(id);
      return {
        id,
        raise: reference(node),
        clear: clears.length > 1 ? clears : clears[0],
        key: key.length > 0 ? key : 'auto',
        severity: severityOf(node),
        summary: summaryOf(node, key),
        expire: formatDuration(clears.length > 0 ? settings.expirePaired : settings.expire),
      };
    });
  return format(module, rules);
}

function moduleNamed(mibs: MibTree, wanted: string): string {
  const modules = mibs.modules();
  const module =
    modules.find((name) => name === wanted) ?? modules.find((name) => name.toUpperCase() === wanted.toUpperCase());
  if (module) return module;
  throw new InputError(
    `no MIB module "${wanted}" is loaded${didYouMean(wanted, modules) || '; add its file with --mibs'}`,
  );
}

function severityOf(notification: MibNode): unknown {
  const usual = usualSeverity(notification);
  const stated = notification.objects?.find(({ node }) => node && isSeverityObject(node));
  if (!stated || notification.annotations?.severity) return usual;
  const cases = [...(stated.node?.syntax?.labels?.values() ?? [])].flatMap((label) => {
    const is = severityNamed(label);
    return is && is !== usual ? [{ where: { [stated.name]: label }, is }] : [];
  });
  return cases.length > 0 ? [...cases, usual] : usual;
}

function summaryOf(notification: MibNode, key: string[]): string {
  const objects = notification.objects ?? [];
  const value = (position: number): string => {
    const object = objects[position];
    if (object && isSecret(object.name)) return '';
    // By position where the name alone would find another varbind, or none.
    const isPlain = object?.node?.syntax && objects.findIndex(({ name }) => name === object.name) === position;
    return isPlain ? `{{${object.name}}}` : `{{$${position + 1}}}`;
  };
  const hasBraces = /[{}\\]/.test(`${notification.annotations?.summary}${notification.annotations?.type}`);
  const annotated = hasBraces ? null : annotatedSummary(notification, value);
  if (annotated) return annotated;
  const title = (!hasBraces && notification.annotations?.type) || notification.name;
  const about = key.map((name) => `${name}={{${name}}}`).join(', ');
  const values = objects
    .flatMap(({ name }, position) => (key.includes(name) || isSecret(name) ? [] : `${name}=${value(position)}`))
    .slice(0, VALUES_IN_SUMMARY);
  return `${title} on {{device.name}}${about && ` (${about})`}${values.length > 0 ? `: ${values.join(', ')}` : ''}`;
}

function format(module: string, rules: object[]): string {
  const document = new Document({ rules });
  document.commentBefore = ` Suggested from the names in ${module}. Check the pairs, keys and severities before you rely on them.`;
  visit(document, {
    Map(position, rule, parents) {
      if (typeof position === 'number' && parents.length === 4) rule.spaceBefore = position > 0;
    },
    Pair(_, { key, value }) {
      if (isCollection(value) && !['rules', 'severity'].includes(String(key))) value.flow = true;
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false }).trimEnd();
}
