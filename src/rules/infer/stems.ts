import { isFault, QUANTITIES, THINGS } from './vocabulary.ts';
import { remembered, wordMap, wordSet, wordsOf } from './words.ts';

/** Spellings and forms of one word. The rest of the vocabulary lists only the first. */
const STEMS = wordMap(`
  down: dn dwn, active: engaged, inactive: disengaged deact inact, backup: bkup bckp, panic: panicked,
  abend: abended, incompatible: incompatibility incompat, absent: absentee, unsynchronized: unsync, power: pow,
  stable: stabilized, rise: upward raising, fall: downward, apply: applied, emergency: emerg, table: tables,
  establish: estb reestab, exceed: exd, unreachable: unresolvable, errdisable: errdisabled, intruder: intruded,
  abnormal: offnormal abnormality abnormity abnorm abnormally, disconnect: unconnected, unstable: unsafe instability,
  stuck: jammed jam lockup deadlock, recover: revived, inservice: inserv, loop: loops looped loopbacked, died: death, breach: breached, relieved: relieve relief,
  available: accessible, unavailable: inaccessible, condition: cond, raise: onset, degrade: lossy, unhealthy: unhealth,
  remove: extract dismount dismounted plugout pullout unplugin uninstalled, agent: agnt, problem: problems,
  unauthorized: unauthorised, unrecognized: unrecognised, dead: defunct, insert: plugin reinserted, unregister: deregister deregistration,
  disassociate: unassociated deassociation deassociate deassoc disassoc, cancel: cancellation,
  success: sucess successed succesful succesfully, warning: warnning, inconsistent: inconsist inconsistancy,
  notification: notfication, mismatch: missmatch, overflow: ovflow, threshold: threshhold threshould, temperature: temperture tempature,
  fail: failed fails failure failures failing failiure faild flr unsuccessful unsuccess ko, fault: faults faulty faulted flt,
  error: errors err errs errored erroneous, alarm: alarms alm alrm alarmed alarming, alert: alerts,
  warning: warn warnings noncritical, critical: crit, major: maj, degrade: degraded degradation degrading,
  exceed: exceeded exceeds exceeding excd exc exceded excess excessive, overload: overloaded overloading,
  overflow: overflowed, threshold: thresholds thresh thres thr thrsh thrshld thld thd, limit: limits,
  violation: violated violate violations, mismatch: mismatched mismatches, lost: loss lose losing loses,
  missing: missed miss, congestion: congested, exhaust: exhausted exhaustion depleted, high: hi higher, low: lo,
  expire: expired expiry expiration expires expiring, reject: rejected rejection refused refuse, deny: denied,
  drop: dropped drops dropping, discard: discarded discards, block: blocked blocking, unblock: unblocked,
  abort: aborted, corrupt: corrupted corruption, crash: crashed, inconsistent: inconsistency, conflict: conflicts,
  duplicate: duplicated dup, spoof: spoofing spoofed, flap: flapping flapped, timeout: timedout timeouts,
  remove: removed removal removing pulled extracted extraction unplugged unplug detached detach,
  insert: inserted insertion plugged replugged attached attach, disconnect: disconnected disconnection,
  connect: connected reconnect reconnects reconnected, disassociate: disassociated disassociation deassociated,
  associate: associated association, establish: established reestablished reestablish regained establishment,
  clear: cleared clears clr clearing cleard clred deassert deasserted deassertion retire retired ceased cease,
  recover: recov recovered recovery recovers recovering, restore: restored restoral restoration, resolve: resolved,
  resume: resumed resumes, return: returned returns rtn, ok: okay, normal: norm nominal normally normalized,
  repair: repaired fixed, correct: corrected, abate: abated abatement, disappear: disappeared vanished,
  raise: raised assert asserted assertion declared declare, detect: detected detection detects, occur: occurred occured occurs,
  reach: reached reaches, cross: crossed crossing crosses, rise: rising rises, fall: falling falls fallen fell,
  start: started starting starts beg begin begun began initiated, end: ended ends, stop: stopped stops,
  enter: entered entering enters, exit: exited exiting leave left leaving, cancel: canceled cancelled,
  release: released, complete: completed completion finished finish done,
  success: successful successfully succeeded succeed succeded succ passed pass,
  active: activated activate actived, inactive: deactivated deactivate deactive desactived,
  enable: enabled, disable: disabled, open: opened, close: closed, lock: locked, unlock: unlocked,
  suspend: suspended, approach: approaching near nearly almost, unavailable: unavail, available: avail,
  change: changed changes chg chng modified modify, add: added addition, create: created creation, delete: deleted deletion del,
  update: updated, upgrade: upgraded, save: saved, config: configuration cfg conf configured,
  login: logon logins, logout: logoff, auth: authentication authen authenticate authenticated authorization,
  restart: restarted restarting reboot rebooted rebooting reload reloaded, switchover: switched swact,
  temperature: temp tmp thermal therm temperatures, voltage: volt volts, power: pwr powered, fan: fans blower,
  supply: supplies supp psu ps pem, battery: batt bat batteries, communication: comm comms communications,
  neighbor: nbr neighbour neighbors, session: ses sess sessions, interface: if intf, memory: mem, disk: disks hdd,
  drive: drv drives, usage: util utilization utilisation, redundancy: redundant, sync: synchronization synchronized synced,
  adjacency: adj, tunnel: tun, server: svr servers, status: stat sts, humidity: humid, connection: conn,
  register: registered, unregister: unregistered deregistered, trip: tripped, leak: leakage, break: broken,
  shutdown: shutting, isolate: isolated, throttle: throttled throttling, interrupt: interrupted, replace: replacement,
  discharge: discharged discharging, terminate: terminated termination, join: joined joins joining rejoined, license: licence, test: tests, tamper: tampered`);

/** Words that mean something else together than apart. */
const COMPOUNDS = wordMap(`
  offline: off+line, online: on+line, login: log+in log+on logged+in logged+on, logout: log+out log+off logged+out logged+off,
  timeout: time+out timed+out, shutdown: shut+down, failover: fail+over failed+over, switchover: switch+over take+over change+over,
  overload: over+load, overflow: over+flow, overheat: over+heat over+heated, loopback: loop+back, backup: back+up,
  download: down+load, upload: up+load, uplink: up+link, downlink: down+link, startup: start+up, setup: set+up,
  warning: non+critical non+crit, fatal: non+recoverable, gasp: dying+gasp, supply: power+supply pwr+supply power+supplies,
  outage: power+cut, heartbeat: heart+beat keep+alive, nolonger: no+longer no+more not+longer, minor: non+urgent non+fatal, inactive: not+active in+active, stuck: stuck+in, unsynchronized: out+sync, roamed: roamed+out roam+out, on: switched+on, off: switched+off,
  failback: fail+back, rollover: roll+over rolled+over,
  handover: hand+over, down: out+service backward+transition backward+trans,
  insert: plug+in plugged+in swap+in, remove: swap+out plugged+out plug+out pull+out pulled+out, inservice: in+service, return: back+to,
  tolerant: fault+tolerant flt+tol fault+tolerance, ha: high+availability, onbattery: to+battery on+battery on+batt on+batteries,
  bypass: by+pass pass+through, exceed: thresh+passed threshold+passed, warmup: warm+up, expire: life+ended,
  hang: system+recovery, normal: in+range within+range in+spec, abnormal: out+spec off+normal, defective: needs+replacement, change: updated+to, standby: stand+by, firewall: fire+wall, exhaust: used+up, insufficient: not+enough, woke: woke+up wake+up,
  nearend: near+end, farend: far+end, frontend: front+end, backend: back+end, endpoint: end+point,
  crash: core+dump, errdisable: err+disable error+disabled err+disabled error+disable, uptime: up+time, failsafe: fail+safe`);

/** Words that are written together and mean the two apart. */
const PARTS = wordMap(`
  over temperature: overtemp overtemperature overheat overheated overheating, under temperature: undertemp,
  over voltage: overvoltage overvolt, under voltage: undervoltage undervolt, over current: overcurrent,
  under current: undercurrent, link down: linkdown, link up: linkup, power off: poweroff powerdown,
  power on: poweron powerup, fan fail: fanfail fanfailed fanfailure, not present: notpresent, not ok: nok,
  low battery: lowbattery, alarm start: alarmstart, out range: outofrange, normal: inrange, not can: cannot cant unable, power fail: powerfail, supply: powersupply,
  self test: selftest, cold start: coldstart, warm start: warmstart`);

const UNDONE = /^un(jammed|congested|suspended|throttled|muted|isolated)$/;
const PLUGGED = wordSet('sfp xfp gbic transceiver module card board');
const PREFIXES = wordSet('un de dis re mis');

function isPrefix(word: string, next: string): boolean {
  return word === 'ab' ? /^(norm|sent)/.test(next) : PREFIXES.has(word) && next.length > 3;
}

/** No other word ends in the first of these. The rest count only after the name of a thing. */
const ENDINGS = new RegExp(
  `^([a-z]{3,}?)(?:(${[
    'fail|failed|failure|error|alarm|cleared|success|(?<!un)clear|(?<!com)mute|(?<!o)ok|declare|detect|died|mismatch',
    '(?<!milli|micro|nano)second|first|third|fourth|fifth|sixth|seventh|eighth',
    'overflow|invalid|unknown|warning|(?<!non)critical|restored|stopped|(?<!g)loss',
  ].join('|')})|(down|up|lost|normal|high|low|full|stop|start))$`,
);
const BEGINNINGS = new RegExp(
  `^(${[
    'restored|recovered|cleared|failure|failed',
    'no(?=error|alarm|fault|fail|defect|link|signal|power|resp)',
    'not(?=present|ready|conn|avail|act|install|oper)',
  ].join('|')})([a-z]{3,})$`,
);

/** As `wordsOf`, and `entitydown` is two words. */
export function partedWords(text: string): string[] {
  return wordsOf(text).flatMap(parted);
}

function parted(word: string): string[] {
  if (word.length < 5 || hasStem(word)) return [word];
  const [, head = '', sure, likely] = ENDINGS.exec(word) ?? [];
  const stem = STEMS.get(head) ?? head;
  const ending = sure ?? (THINGS.has(stem) || QUANTITIES.has(stem) || OTHER_THINGS.has(stem) ? likely : undefined);
  return ending ? [...parted(head), ending] : (BEGINNINGS.exec(word)?.slice(1) ?? [word]);
}

const OTHER_THINGS = wordSet('connection database table system agent network');

/** The words of a name, a label or a sentence, each in the one form that the vocabulary lists. */
export const stemsOf: (text: string) => string[] = remembered(findStems);

function findStems(text: string): string[] {
  const words = partedWords(
    text
      .replace(/n['’]t\b/g, ' not')
      .replace(/out[ -]?of[ -]?service|\bOOS\b/gi, 'Down')
      .replace(/out[ -]?of[ -]?date/gi, 'Expired'),
  );
  const stems: string[] = [];
  for (let at = 0; at < words.length; at++) {
    let word = words[at] ?? '';
    const next = words[at + 1] ?? '';
    const joined = COMPOUNDS.get(`${word}+${next}`) ?? (isPrefix(word, next) ? word + next : '');
    if (joined) {
      word = joined;
      at++;
    }
    if (word === 'battery' && at === words.length - 1 && stems.at(-2) === 'return' && stems.at(-1) === 'from')
      word = 'onbattery';
    // "No addresses left" and "no more addresses" tell of a lack, and not of an end.
    if (word === 'left' && stems.includes('no')) word = 'remaining';
    if (word === 'nolonger' && next === 'more' && !isOverAfterNoMore(words.slice(at + 1))) word = 'no';
    if (/^(in|out)$/.test(word) && /^(trap|event|)$/.test(next) && PLUGGED.has(stems.at(-1) ?? ''))
      word = word === 'in' ? 'insert' : 'remove';
    if (word === 'min' && /^(5|15|30|60)$/.test(words[at - 1] ?? '')) word = 'minute';
    // "Unjammed" is "not jammed".
    const undone = !hasStem(word) && UNDONE.exec(word)?.[1];
    if (undone) stems.push('not');
    stems.push(...(PARTS.get(word)?.split(' ') ?? [STEMS.get(undone || word) ?? (undone || word)]));
  }
  return stems;
}

function isOverAfterNoMore(rest: string[]): boolean {
  const stems = findStems(rest.slice(0, 4).join(' '));
  return stems.length === 0 || stems.some((stem) => isFault(stem) || /^(active|present|on|exist|detect)$/.test(stem));
}

export function hasStem(word: string): boolean {
  return STEMS.has(word) || PARTS.has(word);
}
