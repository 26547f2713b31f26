import type { Kind } from '../../core/model/about.ts';
import { LOST } from './vocabulary.ts';
import { hasAny, wordSet } from './words.ts';

const ROUTING = wordSet('bgp cbgp ospf ospfv isis eigrp ldp rsvp bfd pim msdp vpn ipsec ike gre mpls');
const ENDS = wordSet('peer neighbor adjacency session tunnel');
const HARDWARE = wordSet('fan fantray temperature disk drive raid dimm cooling');
const MODULES = wordSet('module card board blade linecard fru slot fpc lpu');
const OPTICS = wordSet('sfp xfp gbic transceiver optical optic');
const MAINS = wordSet('utility mains blackout');
const GONE = wordSet(`${[...LOST].join(' ')} remove off not no`);
const STATES = wordSet('state status oper');
const NOT_THE_PART = wordSet('config license auth login upgrade download sync communication test usage space full log');

/** What kind of thing has the fault, by the stems of a notification's name. `isState` where a value tells the fault. */
export function kindOf(stems: readonly string[], module: readonly string[], isState: boolean): Kind | undefined {
  const has = (stem: string): boolean => stems.includes(stem);
  const isLost = hasAny(stems, GONE) || (isState && hasAny(stems, STATES));
  if (has('onbattery') || (isLost && (hasAny(stems, MAINS) || (has('ups') && has('power') && !has('module')))))
    return 'mains';
  if (hasAny(stems, NOT_THE_PART)) return undefined;
  if (has('errdisable') || (has('udld') && isLost)) return 'port';
  if (hasAny(stems, HARDWARE)) return 'hardware';
  if (has('poe') || has('pse')) return undefined;
  if (
    has('supply') ||
    (has('power') && (has('fail') || has('lost')) && !hasAny(stems, OPTICS) && !has('rx') && !has('tx'))
  )
    return 'supply';
  if (/^(cold|warm) start$/.test(stems.slice(-2).join(' '))) return 'restart';
  if (!isLost) return undefined;
  const isRouting = hasAny(stems, ROUTING) || hasAny(module, ROUTING);
  if (
    isRouting &&
    (hasAny(stems, ENDS) || has('bgp') || has('cbgp') || has('bfd')) &&
    (isState || has('down') || has('lost'))
  )
    return 'session';
  if (hasAny(stems, OPTICS)) return 'port';
  if (/\b(link|port|interface) (oper )?down$/.test(stems.join(' ')) && !isRouting) return 'port';
  return hasAny(stems, MODULES) || (has('stack') && (has('member') || has('unit'))) ? 'module' : undefined;
}
