import type { Study } from './study.ts';
import { wordsOf } from './words.ts';

// What a device reports whenever someone plugs in a laptop or walks past with a phone, in words that sound like a fault.
// Where a fault is behind one of these, linkDown or a guard's own trap tells of it.

interface Kind {
  why: string;
  /** Of the words of its name. */
  name: RegExp;
  description?: RegExp;
  module?: RegExp;
}

/** Elsewhere a station can be the far end of a wireless link. */
const CONTROLLERS = /LWAPP|AIRESPACE|WLSX|CAPWAP|\bWLC\b|WLAN-STATION|DOT11-(?:STATION|RRM)/;

const KINDS: readonly Kind[] = [
  {
    why: 'spanning tree reports this whenever a port comes or goes',
    name: /\b(?:[mrx]*stpi?|msti?|r?pvstp?m?|spanning tree)\b.*\b(?:port\b.*\b(?:forwarding|discarding|learning|state changed?)|topology (?:changed?|chg))$/,
  },
  {
    why: 'spanning tree reports this whenever a port comes or goes',
    name: /\btopology (?:changed?|chg)\b/,
    description: /\bLearning state to the Forwarding\b/i,
  },
  {
    why: 'spanning tree reports this whenever a port comes or goes',
    name: /\b[mr]?stp state changed?$/,
    description: /\bport state\b/i,
  },
  {
    why: 'a table of neighbours changes whenever a port comes or goes',
    name: /\b(?:lldp|cdp)\b.*\b(?:(?:neighbou?rs?|rem(?:ote)? tables?|topology) changed?|change detected)$/,
  },
  { why: 'a powered device was unplugged', name: /\b(?:poe|pse) (?:pd|port) disconnect(?:ed)?$/ },
  {
    why: 'a powered device was unplugged',
    name: /\b(?:poe|pse) (?:power off|disconnect|pd disable)$/,
    description: /\b(?:PD|device)\b.*\b(?:powered off|disconnected)\W*$/,
  },
  {
    why: 'a MAC address was learned or forgotten',
    name: /\bmac (?:notification|(?:addr(?:ess)? )?(?:ageout|aged|learned|removed))$/,
  },
  { why: 'a MAC address was learned or forgotten', name: /\bmac\b/, description: /\bmac[ -]address is learned or ag/i },
  { why: 'it records work on the configuration', name: /\b(?:cfg|config) man(?: event(?: ?log)?)?$/ },
  {
    why: 'it records an update of signatures',
    name: /\b(?:av|ips|idp|ids)\b.*\b(?:pattern|signature|pkg|database) updated?$/,
  },
  { why: 'a tunnel renews its keys', name: /\b(?:ikev?|ipsec)\b.*\b(?:key|nego\b.*) expired?$/ },
  { why: 'it records a call', name: /\bcall (?:information|details|set ?up|ringing|disconnected|ended)$/ },
  {
    why: 'it is a test of the traps',
    name: /\btest (?:alert|alarm)\b/,
    description: /^\W*(?:this is an? )?test (?:alert|alarm|trap)\b/i,
  },
  { why: 'an account was unlocked', name: /\b(?:account|acnt|user) unlocked$/ },
  { why: 'a user was logged out', name: /\buser (?:session |idle )+time ?out$/ },
  {
    why: 'wireless clients come and go',
    name: /\b(?:station|client|user)\b.*\b(?:disassoc(?:iate)?(?: .*)?|deauthenticate|offline|session|run state(?: new)?|assoc nac alert|attributes changed|(?:authenticate|authentication|associate) fail(?:ed)?|coverage hole pre alarm(?: rev)?)$/,
    module: CONTROLLERS,
  },
  {
    why: 'wireless clients come and go',
    name: /\b(?:client|mu|wlan sta|dot 11 station) (?:(?:dis|de|un|re) ?)?(?:assoc(?:iate|iated|iating|iation)?|authenticat(?:e|ed|ing|ion))(?: detected)?$/,
  },
  {
    why: 'a controller keeps tuning its radios to the air around them',
    name: /\b(?:(?:load|noise|interference|coverage) profile (?:failed|updated to pass)|ap (?:current )?(?:channel|(?:tx )?power) changed?|radio attributes changed|si idr device(?: rev \d)?)$/,
    module: CONTROLLERS,
  },
  {
    why: "a radio hears someone else's network",
    name: /\b(?:rogue|interfering) ap detected$/,
    description: /^(?!.*connected to the wired)/s,
    module: CONTROLLERS,
  },
];

const TROUBLE =
  /\b(?:guard(?:ed)?|loop|root|protect(?:ion)?|inconsistent|error|mismatch|r?ring|erps?|eaps|uplink|mesh|mgmt|admin|suspect|thresh(?:old)?|limit)\b/;
const ENDING = / (?:trap|notification|notif|notify|event|evt|ntf)(?: v? ?\d)?$/;

/** Why a notification is a note, though its words may tell of a loss. */
export function whyEveryday({ node, description }: Study): string | undefined {
  const words = wordsOf(node.name).join(' ');
  const short = words.replace(ENDING, '');
  const fits = (kind: Kind): boolean =>
    (kind.module?.test(node.module) ?? true) &&
    (kind.name.test(words) || kind.name.test(short)) &&
    (kind.description?.test(description) ?? true);
  return TROUBLE.test(words) ? undefined : KINDS.find(fits)?.why;
}
