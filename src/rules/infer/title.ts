import { hasStem, partedWords, stemsOf } from './stems.ts';
import * as vocabulary from './vocabulary.ts';
import { remembered, wordMap, wordSet, wordsOf } from './words.ts';

const { FILLER, PROTOCOLS, isFault } = vocabulary;

const ABBREVIATIONS = wordMap(`
  power: pwr, power supply: psu ps, temperature: temp, neighbor: nbr, session: ses sess, interface: if intf,
  memory: mem, threshold: thresh thres thr thrsh thld, exceeded: excd, configuration: cfg config conf, error: err,
  alarm: alm, cleared: clr, change: chg, communication: comm comms, authentication: auth authen, battery: batt,
  utilization: util, address: addr, server: svr, management: mgmt, hardware: hw, system: sys, drive: drv,
  physical: phy phys, controller: cntlr ctrlr ctlr, message: msg, packet: pkt, virtual: virt, tunnel: tun,
  adjacency: adj, connection: conn, request: req, chassis: chas, number: num, source: src, destination: dst dest,
  environment: env, operational: oper, device: dev, previous: prev, remote: rem, voltage: volt, group: grp,
  description: descr desc, index: idx, current: curr cur, certificate: cert, diagnostic: diag, count: cnt,
  available: avail, unavailable: unavail, version: ver, down: dn, warning: warn, critical: crit, manager: mgr, service: svc,
  application: app, IPv: ipv, OSPFv: ospfv, SNMPv: snmpv, DHCPv: dhcpv, PoE: poe, QoS: qos, IPsec: ipsec, PPPoE: pppoe, iDRAC: idrac`);
const SMALL = wordSet('no not on off in out to of up at by is has too for from new all');
const NOISE = wordSet('trap traps notification notifications notif notifs notify ntf ntfy event evt mib oid inform');
const SETS = Object.values(vocabulary).filter((one) => one instanceof Set || one instanceof Map);

function isKnown(word: string): boolean {
  return hasStem(word) || SETS.some((set) => set.has(word));
}

/** A word as people write it: in full, and in capitals where it is an acronym. */
export function spelled(word: string): string {
  return ABBREVIATIONS.get(word) ?? (PROTOCOLS.has(word) ? word.toUpperCase() : word);
}

/** `lowerLayerDown` as "lower layer down". */
export const inWords: (label: string) => string = remembered(spellOut);

function spellOut(label: string): string {
  return (
    joined(wordsOf(label.replace(/^e(?=[A-Z][a-z])/, '')).map(spelled)).replace(/^non critical$/, 'non-critical') ||
    label
  );
}

function joined(words: string[]): string {
  return words
    .join(' ')
    .replace(/\bbackward trans\w*/, 'down')
    .replace(/\bpeer 2\b/, 'peer')
    .replace(/^supply\b/, 'power supply')
    .replace(/\b([a-z]+) \1\b/i, '$1')
    .replace(/\b(alarm|alert) on$/, '$1')
    .replace(/\b(un|dis|de|re|mis) (?=[a-z]{4})/g, '$1')
    .replace(/\b(on|off) line\b/, '$1line')
    .replace(/\b(IP|OSPF|SNMP|DHCP) ?v ?(\d)/gi, '$1v$2')
    .replace(/\bdot (1|3|11)( [a-z]\b)?/, (_, number, letter = '') => `802.${number}${letter.trim()}`)
    .replace(/\b([a-z]) (\d+)\b/gi, (_, letter: string, number) => letter.toUpperCase() + number)
    .replace(/\bok\b/, 'OK');
}

/** Turns the names of one module into words. Its descriptions serve as the dictionary. */
export class Titles {
  /** The stems that all of the module's names start with. */
  readonly common: ReadonlySet<string>;
  private readonly prefix: string[];
  private readonly plain = new Set<string>();
  private readonly capitals = new Set<string>();

  constructor(names: readonly string[], descriptions: readonly string[]) {
    const [first = [], ...rest] = names.map(wordsOf);
    const differs = first.findIndex((word, at) => rest.some((other) => other[at] !== word || other.length === at + 1));
    this.prefix = rest.length > 0 ? first.slice(0, differs < 0 ? -1 : differs) : [];
    this.common = new Set(stemsOf(this.prefix.join(' ')));
    for (const word of descriptions.flatMap((text) => text.match(/\b(?:[a-z]{3,}|[A-Z]{2,5})\b/g) ?? [])) {
      (word === word.toLowerCase() ? this.plain : this.capitals).add(word.toLowerCase());
    }
  }

  /** `lead` is the start of the notification's own description. */
  of(name: string, lead: string): { title: string; core: string } {
    // Cisco writes `cbgp` for its BGP.
    const all = partedWords(
      name
        .replace(/[-_]?[Vv][12](?=(Trap)?$)/, '')
        .replace(/^c(?=(bgp|ospf|eigrp|hsrp|ipsec)[A-Z])/, '')
        .replace(/(?<=[a-z\d])(V|Rev|v|Trap|Notif|Notification)\d$/, ''),
    );
    const isWord = (word: string): boolean =>
      (isKnown(word) && !/^(ent|a|an|ex|sys|alert)$/.test(word)) ||
      /^no[tn]?$/.test(word) ||
      (this.plain.has(word) && word !== 'alert');
    // A vendor's prefix is whatever comes before the first word, or before a "Trap" in the middle.
    const marker = all.findIndex((word) => NOISE.has(word));
    const isPrefixed = marker > 0 && marker < all.length - 2 && !all.slice(0, marker).some((word) => isTelling(word));
    let start = isPrefixed ? marker + 1 : 0;
    while (start < all.length - 1) {
      const word = all[start] ?? '';
      const isShared = start < this.prefix.length && !isTelling(word) && all.length - start > 3;
      if (!isShared && (isWord(word) || (start > 0 && (this.capitals.has(word) || word.length > 4)))) break;
      start++;
    }
    const own = wordsOf(lead);
    const from = (place: number): string => {
      const words = all.slice(place).filter((word, at, kept) => !NOISE.has(word) && word !== kept[at - 1]);
      const told = words.some((word) => isWord(word) || word.length > 5) ? words : keywords(own, words);
      return joined(told.map((word) => this.spell(word, own)));
    };
    const core = from(start);
    // "Status change" says nothing without the word before it, even if that is the vendor's.
    const isBare = (place: number): boolean => all.slice(place).every((word) => NOISE.has(word) || isPredicate(word));
    let wider = start;
    while (wider > 0 && isBare(wider)) wider--;
    return { title: capitalized(from(wider) || 'event'), core };
  }

  private spell(word: string, own: readonly string[]): string {
    if (word === 'supp') return 'power supply';
    if (spelled(word) !== word || isKnown(word) || SMALL.has(word) || this.plain.has(word)) return spelled(word);
    if (this.capitals.has(word)) return word.toUpperCase();
    const full =
      word.length > 2 &&
      !/^(dis|mis|non)$/.test(word) &&
      own.find((other) => other.length > word.length + 1 && abbreviates(word, other));
    return full || (word.length <= 4 && !/[aeiouy]/.test(word) ? word.toUpperCase() : word);
  }
}

function isPredicate(word: string): boolean {
  const [stem = ''] = stemsOf(word);
  if (/^(smoke|fire|leak|loop|storm|intrusion|tamper|congestion|overload)$/.test(stem)) return false;
  return (
    word.length < 2 ||
    /^(on|off|start|stop|end|no|not|enable|disable|create|delete)$/.test(stem) ||
    isFault(stem) ||
    [vocabulary.VAGUE, vocabulary.ENDING, vocabulary.OPPOSITES].some((set) => set.has(stem))
  );
}

function isTelling(word: string): boolean {
  const [stem = ''] = stemsOf(word);
  return (
    /^no[tn]?$/.test(word) ||
    PROTOCOLS.has(word) ||
    vocabulary.THINGS.has(stem) ||
    (isFault(stem) && !/^(alarm|alert)$/.test(stem))
  );
}

/** `dwld` for "download". */
function abbreviates(short: string, word: string): boolean {
  return (
    word.startsWith(short) || (!/[aeiou]/.test(short.slice(1)) && new RegExp(`^${[...short].join('.*')}`).test(word))
  );
}

/** For a name that is only a number or a code: the few words of the vocabulary that its description has. */
function keywords(described: readonly string[], otherwise: string[]): string[] {
  const found = [...new Set(described.filter((word) => (isKnown(word) || word === 'not') && !FILLER.has(word)))];
  return found.length > 1 ? found.slice(0, 5) : otherwise;
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

const NUMBERING = wordSet(`
  index idx indx inx id identifier number num no nr name descr desc description label string str text address addr ip
  inet variable var value oid obj`);
const NOUNS = wordSet(
  'serial location mac ssid user host position instance class code type mep vpi vci dlci component',
);

/** What an object names one of: `port` for `acmeTrapPortIndex`. Empty where its name does not say. */
export const nounOf: (name: string) => string = remembered(findNoun);

function findNoun(name: string): string {
  const words = wordsOf(name).filter((word) => !NOISE.has(word) && !/^\d/.test(word));
  while (NUMBERING.has(words.at(-1) ?? '')) words.pop();
  const stemOf = (word: string): string => stemsOf(word)[0] ?? '';
  const isNoun = (word: string): boolean =>
    vocabulary.THINGS.has(stemOf(spelled(word))) ||
    NOUNS.has(word) ||
    (word === words.at(-1) && (PROTOCOLS.has(word) || isFault(stemOf(word))));
  // In `outletControlIndex`, the noun is not the last word.
  const noun =
    words.slice(words.length > 3 ? -2 : -3).findLast((word) => isNoun(word) || word === 'remote') ??
    words.slice(1).at(-1) ??
    '';
  if (stemOf(noun) === 'supply') return 'power supply';
  if (/^(physical|entity|object)$/.test(noun)) return 'entity';
  if (/^(type|code|class)$/.test(noun)) return captionOf(name);
  if (isFault(stemOf(noun))) return '';
  if (isNoun(noun)) return spelled(noun);
  if (noun === 'remote') return 'peer';
  if (noun.length < 3 || NO_NOUNS.has(noun)) return '';
  return noun.length > 3 || isKnown(noun) ? spelled(noun) : (ABBREVIATIONS.get(noun) ?? noun.toUpperCase());
}

const NO_NOUNS = wordSet('contents status info entry table ident row display');

/** The last words of an object's name, to stand before its value. */
export const captionOf: (name: string) => string = remembered(findCaption);

function findCaption(name: string): string {
  const all = wordsOf(name);
  const words = (all.length > 1 && !isKnown(all[0] ?? '') ? all.slice(1) : all).filter(
    (word) => !NOISE.has(word) && !/^(\d+|variable|var|obj|entry|info)$/.test(word),
  );
  while (words.length > 1 && /^(value|val|string|str)$/.test(words.at(-1) ?? '')) {
    words.pop();
    if (words.length > 1 && words.at(-1) === 'status') words.pop();
  }
  const [before = '', last = ''] = ['', ...words].slice(-2);
  if (words.length > 2 && /^(status|state)$/.test(last) === false && before === 'status') return spelled(last);
  return joined([...(isKnown(before) || before.length > 3 ? [before] : []), last].map(spelled));
}
