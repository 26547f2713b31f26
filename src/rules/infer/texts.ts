import type { MibNode } from '../../mib/node.ts';
import type { Reading } from '../../mib/reading.ts';
import { isSecret } from '../values.ts';
import type { Keyed } from './identity.ts';
import { healthOf } from './labels.ts';
import { objectStems, useOf } from './objects.ts';

interface Known extends Pick<Reading, 'state' | 'level' | 'inverted'> {
  generic: boolean;
  doubtful: boolean;
}

/** The object that tells in words what happened, and how much of it the key needs to tell one alert from another. */
export function findText(
  one: Keyed,
  recoveries: readonly Keyed[],
  key: readonly string[],
  known: Known,
): Pick<Reading, 'text' | 'textKey' | 'naming'> {
  const isVague = known.generic || known.doubtful;
  const objects = (one.node.objects ?? []).flatMap(({ node }) => node ?? []);
  const isShared = ({ name }: MibNode): boolean =>
    recoveries.every(({ node }) => node.objects?.some((other) => other.name === name));
  const [best] = objects
    .filter((node) => isShared(node) && !isSecret(node.name) && ![known.state, known.level, ...key].includes(node.name))
    .map((node) => ({ name: node.name, weight: weightOf(node, isVague && recoveries.length === 0) }))
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight);
  const parts = key.map((name) => ({ name, node: objects.find((node) => node.name === name) }));
  const hasFault = parts.some(({ node }) => node && useOf(node) === 'fault');
  const hasThing = parts.some(
    ({ name, node }) => !(node && /^(fault|variety)$/.test(useOf(node))) && !SENDER.test(name),
  );
  const isOwnState = known.state !== undefined && !known.inverted && hasThing;
  const textKey = isVague && !hasFault && !isOwnState ? 'subject' : hasThing ? undefined : 'names';
  const isUsable = best !== undefined || (isVague && recoveries.length === 0);
  // Where a trap can end an alert and no table says which, any string might.
  const isClearable =
    recoveries.length > 0 ||
    (known.state !== undefined && !key.some((name) => /Name$/.test(name) && !SENDER.test(name)));
  const hasRow = key.some((name) => objects.some(({ indexes }) => indexes?.some((index) => index.name === name)));
  const taken = [known.state, known.level, textKey && best?.name, ...key];
  const naming = objects
    .filter(
      (node) =>
        isClearable && !hasRow && node.syntax?.base === 'OctetString' && /^(text|nameless|other)$/.test(useOf(node)),
    )
    .filter(
      (node) =>
        isShared(node) &&
        !isSecret(node.name) &&
        !taken.includes(node.name) &&
        !/(Name|Type|Args|Arguments)$/.test(node.name),
    )
    .map(({ name }) => name);
  return {
    ...(best && { text: best.name }),
    ...(textKey && isUsable && { textKey }),
    ...(naming.length > 0 && { naming }),
  };
}

/** These name the sender, and not a part of it. */
const SENDER = /Serial|Ident|(Host|Device|Dev|System|Sys|Agent|Product|Site)(Name|Id|ID|Ip|IP|Mac|Addr)/;

function weightOf(node: MibNode, takesLabels: boolean): number {
  const use = useOf(node);
  const stems = objectStems(node.name).slice(-3).join(' ');
  const labels = node.syntax?.base === 'Bits' ? undefined : node.syntax?.labels;
  if (labels) {
    const isEvent = takesLabels && /(event|trap|notification|notif|alert) (type|code|id|name)$|event$/.test(stems);
    return isEvent && [...labels.values()].some((label) => healthOf(label) === 'bad') ? 1 : 0;
  }
  if (node.syntax?.base !== 'OctetString' || !/^(text|nameless|reason)$/.test(use)) return 0;
  if (/additional|extra|action|remedy|help|recommend|solution|short/.test(stems)) return 2;
  return use === 'text' ? (/(text|message|msg|descr|description|desc)$/.test(stems) ? 5 : 4) : 3;
}
