import { HOUR, MINUTE, SECOND } from '../../core/duration.ts';
import type { About } from '../../core/model/about.ts';
import { AUTOMATIC } from '../../core/model/alert.ts';
import type { TrapEvent } from '../../mib/event.ts';
import { parentName, sameInterfaceName } from '../../network/topology/interface-names.ts';
import { readNamed } from '../compile/reference.ts';
import type { DeviceMemories } from '../devices/device-memories.ts';
import type { DeviceMemory } from '../devices/device-memory.ts';
import type { Judgement, Rule } from '../rule.ts';
import { REWORDED, type TrackedAlert } from '../state/tracked-alert.ts';
import type { TrackedAlerts } from '../state/tracked-alerts.ts';
import type { Transitions } from '../state/transitions.ts';
import { keyValueOf, textOf } from '../values.ts';
import { isSeenByPoll, judgeByFacts } from './port-facts.ts';
import {
  cameUp,
  judgeByHistory,
  likeItsNeighbors,
  notRoutine,
  ONLY_EVER_UP,
  type PortHistory,
  TOO_EARLY,
  wentDown,
} from './port-history.ts';

/** A device serves desks once a few of its ports have had visits and a night has passed, or at once if many have. */
const FEW_PORTS = 3;
const MANY_PORTS = 6;
const A_NIGHT = 12 * HOUR;
/** Ports that come up this close to a restart came up because of it. */
const BOOTING = 5 * MINUTE;
/** A linkDown and the loss of a session over that link arrive this far apart, in either order. */
const SESSION_LAG = 10 * SECOND;
/** The same for a linkDown and the syslog lines about it. */
const SYSLOG_LAG = 5 * SECOND;

const BURST = notRoutine('many ports of its device went down at once');
const CARRIES = notRoutine('a routing session or a ring runs over this port');
const WITH_SESSION = notRoutine('its device lost a routing session or a ring at the same moment');
const UNPLUGGED: Judgement = { routine: true, why: 'the port is switched off, or nothing is plugged into it' };

/** Judges whether a port's going down is routine, and learns from what ports do. */
export class PortJudge {
  private readonly memories: DeviceMemories;
  private readonly store: TrackedAlerts;
  private readonly transitions: Transitions;
  private readonly isDevice: (name: string) => boolean;

  constructor(
    memories: DeviceMemories,
    store: TrackedAlerts,
    transitions: Transitions,
    isDevice: (name: string) => boolean,
  ) {
    this.memories = memories;
    this.store = store;
    this.transitions = transitions;
    this.isDevice = isDevice;
  }

  /** Finds the last ports to go down again, so that a reload does not cut a burst in two. */
  restore(alerts: readonly TrackedAlert[]): void {
    const down = alerts.filter(({ rule, raised }) => rule.judgesPorts && raised);
    for (const tracked of down.sort((a, b) => a.lastSeen - b.lastSeen)) {
      const { currentDevice: name, details, lastSeen, rule } = tracked;
      const memory =
        this.memories.known(name) ?? this.memories.of({ name, address: details.address ?? name }, lastSeen);
      if (parentName(details.about?.interface) === undefined)
        (rule.kind === 'poe' ? memory.poweredOff : memory.linksDown).add(portOf(tracked), lastSeen);
      if (details.routine) memory.lastRoutineAt = lastSeen;
    }
  }

  /** `begins` is false for a repeat, which teaches nothing. */
  down(event: TrapEvent, memory: DeviceMemory, tracked: TrackedAlert, begins: boolean): Judgement {
    const now = memory.heardAt;
    const isPoe = tracked.rule.kind === 'poe';
    const id = portId(event, tracked.rule, tracked.keyText);
    const burstFrom =
      begins && !isSubinterface(event) ? (isPoe ? memory.poweredOff : memory.linksDown).add(id, now) : undefined;
    if (burstFrom !== undefined)
      this.overrule(memory, burstFrom, BURST, (other) => other !== tracked && (other.rule.kind === 'poe') === isPoe);
    const port = isPoe ? undefined : this.historyOf(event, memory, id);
    const stated = judgeByFacts(event, this.isDevice);
    let judgement: Judgement;
    if (stated?.routine === false) judgement = stated;
    else if (port?.carries) judgement = CARRIES;
    else if (burstFrom !== undefined) judgement = BURST;
    else if (isPoe) judgement = UNPLUGGED;
    else judgement = stated ?? judgeByHistory(port, desksOf(memory), memory.office, now);
    const mayCarry = judgement.routine && !isPoe && !isSeenByPoll(judgement.why);
    if (mayCarry && now - memory.sessionLostAt <= SESSION_LAG) judgement = WITH_SESSION;
    if (judgement.routine) memory.lastRoutineAt = now;
    if (judgement.routine && !isPoe && now - memory.portNamedAt <= SYSLOG_LAG) {
      for (const line of this.linksNamed(memory, fullNameOf(event)))
        if (!line.rule.judgesPorts && !line.details.routine && line.details.rule.startsWith(AUTOMATIC))
          this.rejudge(line, judgement, now);
    }
    if (begins && !isPoe && tracked.keyText) this.learnDown(memory, port, id, judgement, stated?.routine !== false);
    return judgement;
  }

  /** A syslog line about a port is routine if that port's linkDown is, whichever comes first. */
  named(memory: DeviceMemory, name = ''): Judgement | undefined {
    memory.portNamedAt = memory.heardAt;
    const link = this.linksNamed(memory, name).find(({ rule }) => rule.judgesPorts);
    return link?.details.routine ? { routine: true, why: link.details.judgement ?? '' } : undefined;
  }

  up(event: TrapEvent, memory: DeviceMemory, rule: Rule, keyText: string, tracked: TrackedAlert | undefined): void {
    if (rule.kind === 'poe' || !keyText) return;
    const now = memory.heardAt;
    const id = portId(event, rule, keyText);
    const burstFrom = isSubinterface(event) ? undefined : memory.linksUp.add(id, now);
    if (burstFrom !== undefined) this.explainArrivals(memory, memory.linksUp.since(burstFrom), burstFrom);
    const port = this.historyOf(event, memory, id) ?? this.memories.newPort(memory, id);
    if (!port) return;
    if (port.changedAt === 0 && tracked?.raised) port.changedAt = tracked.raisedAt;
    port.name ||= nameOf(event);
    cameUp(port, now, burstFrom !== undefined || now - memory.restartedAt <= BOOTING);
    this.memories.savePort(memory, port);
  }

  restarted(memory: DeviceMemory): void {
    this.explainArrivals(memory, memory.ports.keys(), memory.heardAt - BOOTING);
  }

  /** Of any alert that begins. The link under a session or a ring is no desk port. */
  noteFault(memory: DeviceMemory, about: About | undefined): void {
    if (about?.kind !== 'session' && about?.kind !== 'ring' && about?.kind !== 'ring-port') return;
    const { ifIndex } = about;
    const now = memory.heardAt;
    const isLink = ({ rule }: TrackedAlert): boolean => rule.kind !== 'poe';
    if (ifIndex === undefined) {
      memory.sessionLostAt = now;
      this.overrule(
        memory,
        now - SESSION_LAG,
        WITH_SESSION,
        (other) => isLink(other) && !isSeenByPoll(other.details.judgement),
      );
      return;
    }
    const port = memory.ports.get(ifIndex) ?? this.memories.newPort(memory, ifIndex);
    if (!port || port.carries) return;
    port.carries = true;
    this.memories.savePort(memory, port);
    this.overrule(memory, now - BOOTING, CARRIES, (other) => isLink(other) && portOf(other) === ifIndex);
  }

  /** Once a device is known to serve desks, the ports that left before that was known are routine too. */
  review(memory: DeviceMemory): void {
    if (memory.office || memory.visitedPorts < FEW_PORTS || memory.heardAt - memory.firstVisitAt < A_NIGHT) return;
    memory.office = true;
    this.memories.save(memory);
    for (const port of memory.ports.values()) {
      if (!port.told || port.unclear) continue;
      port.told = false;
      this.memories.savePort(memory, port);
    }
    const judgement = likeItsNeighbors(memory.visitedPorts);
    for (const tracked of this.store.onDevice(memory.name)) {
      if (tracked.raised && tracked.details.judgement === TOO_EARLY.why)
        this.rejudge(tracked, judgement, memory.heardAt);
    }
  }

  private linksNamed(memory: DeviceMemory, name: string): TrackedAlert[] {
    return this.store.onDevice(
      memory.name,
      ({ raised, details: { about } }) =>
        raised && about?.kind === 'link' && sameInterfaceName(about.interface ?? '?', name),
    );
  }

  private learnDown(
    memory: DeviceMemory,
    known: PortHistory | undefined,
    id: string,
    judgement: Judgement,
    mayBeDesk: boolean,
  ): void {
    // Elsewhere the alert itself remembers that a port of no history is down, which spares a record.
    const port = known ?? (memory.visitedPorts > 0 ? this.memories.newPort(memory, id) : undefined);
    if (!port) return;
    if (!mayBeDesk) port.arrivedAt = 0;
    if (wentDown(port, memory.heardAt) && port.visits === 1) {
      memory.visitedPorts++;
      memory.firstVisitAt ||= memory.heardAt;
      this.memories.save(memory);
    }
    port.told ||= !judgement.routine && judgement !== BURST;
    port.failed ||= judgement === ONLY_EVER_UP && memory.office;
    this.memories.savePort(memory, port);
  }

  private historyOf(event: TrapEvent, memory: DeviceMemory, id: string): PortHistory | undefined {
    const port = memory.ports.get(id);
    const name = port?.name && nameOf(event);
    if (!port || !name || name === port.name) return port;
    this.memories.forgetPort(memory, port);
    return undefined;
  }

  private explainArrivals(memory: DeviceMemory, ids: Iterable<string>, since: number): void {
    for (const id of ids) {
      const port = memory.ports.get(id);
      if (!port || port.unclear || port.arrivedAt < since) continue;
      port.unclear = true;
      this.memories.savePort(memory, port);
    }
  }

  /** Takes back the judgements of routine that were made since then. */
  private overrule(
    memory: DeviceMemory,
    since: number,
    judgement: Judgement,
    fits: (tracked: TrackedAlert) => boolean,
  ): void {
    if (memory.lastRoutineAt < since) return;
    let left = 0;
    for (const tracked of this.store.onDevice(memory.name)) {
      if (!tracked.rule.judgesPorts || !tracked.details.routine || !tracked.raised) continue;
      if (tracked.lastSeen >= since && fits(tracked)) this.rejudge(tracked, judgement, memory.heardAt);
      else left = Math.max(left, tracked.lastSeen);
    }
    memory.lastRoutineAt = left;
  }

  private rejudge(tracked: TrackedAlert, { routine, why }: Judgement, now: number): void {
    const { firing } = tracked;
    tracked.reword({ ...tracked.details, routine: routine || undefined, judgement: why });
    tracked.selfEnding = routine;
    if (routine && tracked.deadline() <= now) tracked.elapse(now);
    this.transitions.settle(tracked, firing ? REWORDED : 0, now, 'expired');
  }
}

function desksOf({ office, visitedPorts }: DeviceMemory): number {
  return office || visitedPorts >= MANY_PORTS ? visitedPorts : 0;
}

/** By ifIndex where there is one, so that a vendor's trap and linkDown share what is known. */
function portId(event: TrapEvent, rule: Pick<Rule, 'id'>, keyText: string): string {
  return keyValueOf(readNamed(event, 'ifIndex')) || `${rule.id} ${keyText}`;
}

function portOf({ details, keyText }: TrackedAlert): string {
  return details.about?.ifIndex ?? `${details.rule} ${keyText}`;
}

function fullNameOf(event: TrapEvent): string {
  return textOf(readNamed(event, 'ifName') ?? readNamed(event, 'ifDescr'));
}

/** Junos sends linkDown for a port and again for its unit, which are not two ports. */
function isSubinterface(event: TrapEvent): boolean {
  return parentName(fullNameOf(event)) !== undefined;
}

/** Shortened so that `Gi1/0/3` and `GigabitEthernet1/0/3` are one name. */
function nameOf(event: TrapEvent): string {
  return textOf(readNamed(event, 'ifName', true) ?? readNamed(event, 'ifDescr', true)).replace(/^\D+(?=\d)/, (kind) =>
    kind.slice(0, 2).toLowerCase(),
  );
}
