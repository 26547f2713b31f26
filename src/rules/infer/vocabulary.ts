import { wordSet } from './words.ts';

// What the words in notifications' names mean for pairing. A word is here only if it nearly always means that.

/** Say nothing about the condition. */
export const FILLER = wordSet('trap traps notification notif notify ntf event evt');

/** Name something wrong by themselves. */
export const TROUBLE = wordSet(`
  fail failed fails failure failing fault faulty faulted error errors err alarm alarms alert warn warning critical
  abnormal degraded degrade bad broken problem trouble exceed exceeded exceeds overload overloaded overflow overheat
  overtemp overvoltage undervoltage overcurrent violation mismatch loss lost missing absent full congestion congested
  storm loop attack conflict defect high hi low outage exhausted unavailable unreachable down nonrecoverable`);

/** Name something whose start, and not whose end, may be the bad news. */
export const INVERTING = wordSet(`
  alarm alarms alert fault error fail failure overload usage threshold warning bypass loopback loop storm attack
  congestion block blocking suppress suppression shutdown maintenance test rogue intrusion violation battery boost
  trim backup standby redundant protect protection speed rate count level value temp temperature volume shift
  wake warm start set look shut cool back slow ramp step scale over under`);

/** Of those, the ones that are bad news for sure. */
export const ALARMING = wordSet(`
  alarm alarms alert fault error fail failure overload overheat usage threshold warning congestion storm attack`);

/** What is missed when it is switched off. */
export const POWERED = wordSet('power fan supply psu module card');

/** Parts that are missed when they are taken out. */
export const EQUIPMENT = wordSet(`
  module card board blade fan fantray tray supply psu ps fru sfp xfp gbic transceiver optical disk drive unit
  slot battery sensor probe controller enclosure cable`);

/** Added to a problem's name, or put in place of its TROUBLE word, these say that it is over. */
export const ENDING = wordSet(`
  clear cleared clr recov recover recovered recovery restore restored resolved resume resumed rtn ok okay normal
  repaired corrected ceased gone`);

/** The problem's words, then the recovery's, and what the rest of the name must be like. */
export const OPPOSITES: [
  problem: string,
  recovery: string,
  subject: 'any' | 'wanted' | 'alarming' | 'equipment' | 'powered',
][] = [
  [
    'raise raised set assert asserted detect detected occur occurred declared',
    'clear cleared clr deassert deasserted',
    'any',
  ],
  ['raise raised detect detected occur occurred', 'resolved recovered', 'any'],
  ['on active start started begin set', 'off inactive end ended stop stopped', 'alarming'],
  ['down', 'up', 'wanted'],
  ['offline', 'online', 'wanted'],
  ['lost loss', 'established reestablished regained', 'wanted'],
  ['disconnect disconnected', 'connect connected reconnect reconnected', 'wanted'],
  ['unavailable', 'available', 'wanted'],
  ['unreachable', 'reachable', 'wanted'],
  ['unlocked', 'locked', 'wanted'],
  ['unplugged', 'replugged', 'any'],
  ['fail failed failure bad', 'good', 'any'],
  ['off', 'on', 'powered'],
  ['removed remove removal', 'inserted insert insertion', 'equipment'],
];

/** `fooNotReady` is a problem that `fooReady` ends. */
export const NEGATABLE = wordSet('ok ready reachable available responding present operational normal');

/** The outcome of one attempt: the next attempt's success does not undo a failure. People also come and go at will. */
export const OCCASIONS = wordSet(`
  login logon logout auth authentication authen user client station sta subscriber call test selftest download upload
  upgrade update copy save transfer job command backup restore install config configuration calibration rebuild
  reboot restart boot`);

/** Levels of a scale. Many modules have one trap for each level and category, where "normal" is just another event. */
export const LEVELS = wordSet('warning critical nonrecoverable informational information');

/** What has a reading, which is at one such level at a time. */
export const MEASURED = wordSet(`
  temp temperature thermal volt voltage amperage current humidity probe sensor fan cooling supply usage load count`);

/** What a device has several of. */
export const SEVERAL = wordSet(`
  disk drive fan supply psu port volume module card shelf node server peer neighbor tunnel link probe sensor optical
  remote ip`);
