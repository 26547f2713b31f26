import { wordSet } from './words.ts';

// What words mean, as stems (stems.ts). A word is here only if it nearly always means that.

/** Say nothing about what happened. */
export const FILLER = wordSet(`
  trap traps notification notifications notif notifs notify ntf ntfy event events evt ev mib oid inform
  a an the is are was were be been has have had of to for from by at with now this that it its`);

/** Say that there is a condition, and not which. */
export const VAGUE = wordSet(`
  alarm alert status state condition raise detect occur set change notice message msg info reach cross transition`);

/** Something has stopped working, or is gone. */
export const LOST = wordSet(`
  fail fault down lost dead offline unreachable unavailable unresponsive break crash panic outage gasp fatal critical
  emergency major severe shutdown inoperable nonoperational nonrecoverable unrecoverable uncorrectable disconnect
  missing absent blown trip smoke fire leak onbattery errdisable exhaust malfunction blackout los lof ais lop stall
  stalled stuck hang hung halt halted died isolate damaged defective dysfunctional killed abend dying epo rupture urgent
  serious acute`);

/** It still works, but needs mending. */
export const IMPAIRED = wordSet(`
  error alarm degrade abnormal bad problem trouble defect minor overload overflow over under full corrupt loop storm
  attack intrusion intruder conflict mismatch inconsistent incompatible insufficient remove hot bypass flap unstable
  discharge replace predictive tamper brownout sag surge imbalance unbalanced misconfig misconfigured misconfiguration
  marginal intermittent collapse deterioration unidirectional thrashing rdi lom lomf oof unhealthy poor weak shortage lack out exception interrupt impaired virus infected malware breach`);

/** Worth a look. */
export const SUSPECT = wordSet(`
  alert warning exceed violation threshold limit high low above below max min maximum approach too rise congestion expire
  reject deny drop discard block abort duplicate spoof timeout invalid illegal wrong incorrect unauthorized unsupported
  unexpected unrecognized rogue anomaly flood suspend throttle disassociate unregister lockout unsynchronized
  untrusted unlicensed incomplete excursion tca slow busy collision suspicious threat quarantine quarantined revoked
  sleeping mute muted suspect blacklisted containment interference skew failover switchover crc dos ddos retransmit jabbering overrun underrun unusable boost trim stale unprotected
  insecure overdue miscabling inadequate saturated oversubscribed overprovisioned overallocated inhibited squelched
  partitioned unequipped discrepancy bottleneck underspeed swell
  interferes malicious impersonation improper errant runaway unidentified`);

/** Also plain adjectives and prepositions, which prove nothing in a sentence. */
export const WEAK = wordSet(`
  over under out full high low above below max min maximum limit threshold too approach rise remove replace block
  alarm alert drop hot slow busy major minor trim boost interrupt break fire exception partitioned`);

/** Say that a fault is over, whichever it was. */
export const ENDING = wordSet(`
  clear recover restore resolve resume return ok normal repair correct abate good healthy relieved rearm rearmed replaced safe`);

/** After a fault's word, these say that it is over. */
export const STOPPING = wordSet(
  'off end stop inactive exit cancel release gone disappear remove delete free reset lifted',
);
export const STARTING = wordSet('on start active enter add apply');

/** Good news, each with the faults that it ends. */
export const OPPOSITES: ReadonlyMap<string, ReadonlySet<string>> = new Map(
  Object.entries({
    up: 'down fail fault lost',
    online: 'offline down fail',
    establish: 'lost down fail disconnect break remove drop',
    connect: 'disconnect lost down fail fault unreachable',
    available: 'unavailable lost exhaust down',
    reachable: 'unreachable lost',
    alive: 'dead down lost',
    operational: 'warning degrade fail down inoperable nonoperational',
    inservice: 'down',
    insert: 'remove missing absent',
    present: 'remove missing absent lost',
    installed: 'remove missing absent',
    found: 'lost missing',
    unblock: 'block',
    associate: 'disassociate',
    register: 'unregister',
    valid: 'invalid',
    consistent: 'inconsistent',
    match: 'mismatch',
    compatible: 'incompatible',
    sufficient: 'insufficient',
    stable: 'unstable flap',
    fall: 'rise exceed over',
    success: 'fail error',
    ready: 'fail',
    responding: 'unresponsive timeout',
    responsive: 'unresponsive',
    acquired: 'lost',
    woke: 'sleeping',
    running: 'down fail',
    failback: 'failover',
  }).map(([good, bad]) => [good, wordSet(bad)]),
);

/** Any of these says that a thing works, and so ends any of `NOT_WORKING` that has no closer counterpart. */
export const WORKING = wordSet('up online operational inservice reachable alive responding available running');
export const NOT_WORKING = wordSet('down offline unreachable unavailable dead died unresponsive fail fault timeout');

/** Words that are neither good nor bad alone: the one that leaves the usual state, and those that come back to it. */
export const SWITCHES: ReadonlyMap<string, ReadonlySet<string>> = new Map(
  Object.entries({
    off: 'on',
    disable: 'enable',
    errdisable: 'enable',
    shutdown: 'start',
    down: 'start',
    inactive: 'active',
    stop: 'start running',
    terminate: 'up establish start',
    exit: 'join ready',
    suspend: 'on',
    lost: 'detect sync lock discovered complete',
    unsynchronized: 'sync',
    reduced: 'improved',
    delete: 'add',
    remove: 'add detect',
    missing: 'detect',
    unlock: 'lock',
    open: 'close',
    exceed: 'below under within acceptable',
    above: 'below',
    over: 'under below',
  }).map(([bad, good]) => [bad, wordSet(good)]),
);

/** A record of something that was done. */
export const RECORDS = wordSet(`
  login logout config create delete add update upgrade save complete start end enable test heartbeat info
  informational information notice debug download upload copy backup import export install installed transfer
  join learn learned learnt discovered discovery new move moved roam roaming register associate insert audit
  report statistics stats periodic progress scheduled schedule request requested accepted granted assigned allocated
  commit committed apply generated set sync loaded cancel calibration sent received
  rollover rotated wrap renew renewed renamed refresh selected elected summary inventory hello keepalive on
  auth user password admin command cmd call scan snapshot aged age aging migrated charging charged armed
  reoptimized provisioned acknowledged ack`);

/** Deeds that are no fault whatever they are done to, though too vague to make a note of. */
export const DEEDS = wordSet(`
  reconfigured reconfig mount mounted remounted authorized scanned scanning trace pressed touched unassigned deployed
  adopted imported exported uploaded downloaded issued rekey renewal validated reclaimed freed expanded expansion
  relocated archived copied stored written captured collected processed performed enrol enroll enrollment registration
  commenced initialized announced accessed acknowledge confirm ringing dialing handoff adjusted mapped bound cleaned
  purged flushed build setup reauthenticated reassociation`);

/** A change to one of these is no fault. */
export const SETTINGS = wordSet(`
  config setting settings parameter param name address addr ip mac table entry vlan profile policy password user
  time clock date version firmware software channel attribute list rule acl database db file description descr
  license key id filter lldp inventory account rate speed number location value mode type group info`);

/** The outcome of one attempt: the next attempt's success does not undo a failure. People also come and go at will. */
export const ATTEMPTS = wordSet(`
  login logout auth user client station sta subscriber call test download upload upgrade update copy save transfer
  job command cmd backup restore install config calibration rebuild restart boot request req import export password
  eap wpa write`);

/** Parts of a device, whose loss is felt. */
export const EQUIPMENT = wordSet(`
  module card board blade fan fantray tray supply fru sfp xfp gbic transceiver disk drive unit slot battery power
  controller enclosure chassis shelf member cpu processor rectifier inverter charger linecard supervisor fabric`);

/** What a device has several of. */
export const THINGS = wordSet(`
  ${[...EQUIPMENT].join(' ')} port interface link volume node server peer neighbor tunnel probe sensor outlet phase
  bank breaker source input output contact relay feed infeed line circuit channel vlan vrf group pool lun array ap
  radio onu ont vm host service process session lsp path ring instance zone door bay string branch cell entity
  physical partition filesystem dimm stack trunk lag domain device tower cord pdu lane queue site gateway bus rack`);

/** What is measured. */
export const QUANTITIES = wordSet(`
  temperature voltage current humidity usage load speed frequency rpm pressure capacity rate percent percentage level
  value reading threshold limit count size power runtime remaining amps watts delay jitter rssi snr days space`);

export const PROTOCOLS = wordSet(`
  bgp ospf ospfv isis eigrp rip ldp rsvp bfd pim msdp mpls lsp vrrp hsrp glbp stp rstp mstp lacp lldp cdp udld erps
  eaps ntp sntp ptp dhcp dns snmp ssh ssl tls http https ftp tftp smtp ldap radius tacacs aaa acl nat vpn ipsec ike gre
  vlan vrf arp igmp mld ip mac tcp udp icmp poe ups pdu ats cpu ap wlan ssid rf sfp xfp gbic fru raid lun ha vm cfm oam
  mep atm pvc dsl adsl vdsl sonet sdh isdn sip ppp pppoe qos bpdu crc ecc los lof ais rdi lop onu ont olt pon gpon epon
  gps ac dc usb io nic bios dimm ssd scsi sas fc iscsi nfs lag mlag vpc vpls pw wan lan id rx tx epo ber snr rssi dos
  ips ids av mtu lsa lsdb rtt sla led pci os db url sim lte aps mc tca nvram fpga asic tcam fib rpm avr pfc vip`);

export function isFault(stem: string): boolean {
  return LOST.has(stem) || IMPAIRED.has(stem) || SUSPECT.has(stem);
}

/** No fault in themselves, but they may interrupt service, so that what reports them is no mere note. */
export const UPHEAVALS = wordSet(`
  root master topology restart boot booted bootup reset standby primary secondary redundancy ring protection off open
  inactive disable deauth signature role quota stop bypass`);

/** Say how a thing is, and not which of its faults is meant. */
export const STATE_WORDS = wordSet(`
  fail fault down lost error offline unreachable unavailable disconnect critical major minor warning high low over under
  above below exceed threshold degrade abnormal bad not no nolonger back within working`);

/** Whether a word stays the same from the report of a fault to that of its end. */
export function isSubject(stem: string): boolean {
  return ![FILLER, VAGUE, STATE_WORDS, ENDING, OPPOSITES].some((words) => words.has(stem));
}
