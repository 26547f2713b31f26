import type { MibNode } from '../../mib/node.ts';
import { stemsOf } from './stems.ts';
import { isFault, QUANTITIES, THINGS } from './vocabulary.ts';
import { hasAny, wordSet, wordsOf } from './words.ts';

/**
 * What an object is for in a trap.
 * - `thing`: says which one. `fault`: says which kind of alarm. `device`: names the sender or its whole product.
 * - `variety`: says which sort of thing, such as a direction or a protocol.
 * - `passing`: a time, a counter or the number of an occurrence.
 * - `text`: may hold a sentence. `nameless`: an argument whose meaning differs from trap to trap.
 */
export type Use =
  | 'thing'
  | 'fault'
  | 'variety'
  | 'device'
  | 'passing'
  | 'level'
  | 'state'
  | 'reason'
  | 'text'
  | 'measure'
  | 'nameless'
  | 'other';

const NAMING = wordSet(`
  index idx indx inx id identifier name number num no nr address addr ip ipaddr mac port slot unit module interface
  vlan channel chassis shelf bay card location loc position instance entity object obj source peer neighbor host hostname
  ssid bssid fqdd fqdn dn wwn serial sn item ifindex ifname vid vpi vci dlci label tag gateway server node resource
  component aid target domain phase outlet bank sensor fan disk drive volume pool tunnel vrf username user path
  device vm fru ref row`);
/** A string that is called so holds the name of one. As a number it may be a count or a state. */
const NAMED_BY_TEXT = wordSet('router collector destination service letter esn apid client cpm');
const SIDES = wordSet('local remote unreachable');
const NUMBERING = wordSet('index idx indx inx id identifier number num no nr');
/** Before such a word, these make it the number of an occurrence, a tally or a setting. */
const OCCURRENCES = wordSet(`
  event evt log syslog history hist trap notification notif notify inform message msg transaction request correlation
  record process pid task job total max min current cur count of run sample bucket life alert error`);
const ALWAYS_PASSING = wordSet('seq sequence seqno seqnum timestamp stamp time uptime date datetime uuid guid counter');
const EARLIER = wordSet('old previous prev prior former from before initial');
const LOGS = wordSet('log history hist event events trap notification');
const FAULT_NOUNS = wordSet('alarm fault condition cond problem defect probable specific');
const TEXTS = wordSet(`
  text txt message msg description descr desc string str info information detail details data summary content comment`);
const VARIETIES = wordSet(
  'type kind class category direction dir band protocol family afi safi subsystem facility mnemonic',
);
const NO_VARIETY = wordSet(`
  address addr ip inet ipaddr event trap notification notif notify message msg change action op operation reason cause state
  status crossing transition value sample report`);
const HAPPENINGS = wordSet('event alarm alert error fault fail reason cause trap log msg message state condition');
const NAMING_TYPES = /^(InterfaceIndex|PhysicalIndex|MacAddress|PhysAddress|InetAddress(IPv[46])?$|VlanI[dn])/;
const PASSING_TYPES = /^(Counter32|Counter64|TimeTicks|DateAndTime|TimeStamp|TimeFilter|TimeInterval)$/;
const DEVICE =
  /^sys(Name|Location|ObjectID|Descr|Contact)$|(Model|Version|Rev|Revision|Contact|Vendor|Url|URL|PartNum(ber)?|Coordinates)$/;
const NAMELESS =
  /(args?|param(eter)?s?|parm|var(bind)?s?)(integer|int|string|str|gauge|value|ipaddress)?\d+$|args?(integer|string|gauge)$|(integer|string|gauge)parm$|var(integer|string)$/i;

const uses = new WeakMap<MibNode, Use>();

export function useOf(node: MibNode): Use {
  let use = uses.get(node);
  if (!use) {
    use = findUse(node);
    uses.set(node, use);
  }
  return use;
}

/** The stems of an object's name, without what vendors put at its end: `bsnAPMacAddrTrapVariable`. */
export function objectStems(name: string): string[] {
  const stems = stemsOf(name).filter((stem) => !/^\d/.test(stem));
  while (stems.length > 2 && /^(trap|variable|var|event|ev|notif|v|rev|ext)$/.test(stems.at(-1) ?? '')) stems.pop();
  return stems;
}

export function isEarlierValue(name: string): boolean {
  const [first = '', ...rest] = wordsOf(name);
  // The first word is mostly the vendor's.
  return hasAny(rest, EARLIER) || first === 'old' || first === 'previous';
}

function findUse({ name, syntax, indexes = [] }: MibNode): Use {
  const stems = objectStems(name);
  const [last = '', before = '', third = ''] = stems.toReversed();
  const types = [syntax?.base ?? '', ...(syntax?.conventions ?? [])];
  const isString = syntax?.base === 'OctetString';
  const labels = syntax?.base === 'Bits' ? undefined : syntax?.labels;
  if (NAMELESS.test(name) && !labels) return 'nameless';
  if (/^(severity|sev)$/.test(last) || (before === 'severity' && !NUMBERING.has(last))) return 'level';
  if (types.some((type) => PASSING_TYPES.test(type)) || ALWAYS_PASSING.has(last)) return 'passing';
  if (/^(seq|sequence|time|date)$/.test(before) && last !== 'state' && last !== 'status') return 'passing';
  if (isEarlierValue(name)) return 'passing';
  if (DEVICE.test(name) || /ContainedIn$/.test(name)) return 'device';
  if (labels && [...labels.values()].filter((label) => LEVEL_LABEL.test(label)).length >= 3) {
    return /^(status|state|condition|health)$/.test(last) ? 'state' : 'level';
  }
  if (/^(level|priority)$/.test(last) && (LOGS.has(before) || /^(alarm|alert|syslog|msg|message)$/.test(before)))
    return 'level';
  if (FAULT_NOUNS.has(before) && /^(type|code|class|id|identifier|name|number|cause|problem|reason|oid)$/.test(last))
    return 'fault';
  if (syntax?.base === 'ObjectIdentifier' && FAULT_NOUNS.has(before)) return 'fault';
  if (/^(reason|cause|why)$/.test(last) || /^(reason|cause)$/.test(before)) return 'reason';
  if (/^(status|state|result|condition|health|outcome)$/.test(last)) return 'state';
  if (
    /^(status|state)$/.test(before) &&
    (/^(string|str|text|code|value|change)$/.test(last) || (last === 'id' && labels))
  )
    return 'state';
  if (NUMBERING.has(last) && (OCCURRENCES.has(before) || isFault(before))) return 'passing';
  if (last === 'name' && /^(event|trap|notification)$/.test(before)) return 'other';
  // The port that a client happened to send from.
  if (last === 'port' && /^(src|source|client|remote|tcp|udp)$/.test(before)) return 'passing';
  if (stems.includes('community')) return 'other';
  if (syntax?.base === 'IpAddress' || types.some((type) => NAMING_TYPES.test(type))) return 'thing';
  if (last === 'unit' && labels) return 'other';
  if (last === 'name' && /^(msg|message)$/.test(before)) return 'variety';
  if (NAMING.has(last) || (before === 'index' && last.length <= 2) || (before === 'index' && last === 'oid'))
    return 'thing';
  if (/^(string|str)$/.test(last) && NAMING.has(before)) return 'thing';
  if (isString && !labels && (NAMED_BY_TEXT.has(last) || (SIDES.has(last) && NAMING.has(before)))) return 'thing';
  if (
    isString &&
    /^(descr|desc|description)$/.test(last) &&
    (THINGS.has(before) || (before === 'status' && THINGS.has(third)))
  )
    return 'thing';
  if (
    isString &&
    /^(descr|desc|description)$/.test(last) &&
    isInventory(indexes) &&
    !hasAny(stems.slice(-3), HAPPENINGS)
  )
    return 'thing';
  if (VARIETIES.has(last) && !NO_VARIETY.has(before) && !isFault(before) && syntax?.base !== 'Bits') return 'variety';
  if (isString && TEXTS.has(last)) return 'text';
  if (!labels && (QUANTITIES.has(last) || QUANTITIES.has(before))) return 'measure';
  return 'other';
}

function isInventory(indexes: NonNullable<MibNode['indexes']>): boolean {
  return indexes.length > 0 && !indexes.some(({ name, node }) => isLogIndex(name, node));
}

const LEVEL_LABEL = /^(critical|major|minor|warning|emergency|alert|notice|info|informational|debug|fatal|error)$/i;

/** Whether an index numbers occurrences, as in a log table. */
export function isLogIndex(name: string, node: MibNode | null): boolean {
  const [last = '', ...rest] = objectStems(name).reverse();
  const types = [node?.syntax?.base ?? '', ...(node?.syntax?.conventions ?? [])];
  if (
    types.some((type) => PASSING_TYPES.test(type)) ||
    [last, rest[0] ?? ''].some((one) => ALWAYS_PASSING.has(one) && !/uid$/.test(one))
  )
    return true;
  if (!NUMBERING.has(last) || THINGS.has(rest[0] ?? '')) return false;
  return OCCURRENCES.has(rest[0] ?? '') || hasAny(rest.slice(0, 2), LOGS);
}

export function isNamingNoun(noun: string): boolean {
  const last = noun.split(' ').at(-1) ?? '';
  return NAMING.has(last) || THINGS.has(last) || last === 'code' || last === 'type';
}
