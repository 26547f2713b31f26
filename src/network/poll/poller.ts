import { MINUTE, SECOND } from '../../core/duration.ts';
import type { About } from '../../core/model/about.ts';
import type { Records } from '../../core/records.ts';
import { Fleet, type PollHost } from './fleet.ts';
import type { Sign, WatchedAlert } from './messages.ts';
import type { PolledDevice } from './polled-device.ts';
import { Reachability } from './reachability.ts';
import { Reads } from './reads.ts';
import { Visits } from './visits.ts';

/** An older trap, from a backlog or from before a restart, says nothing about who answers now. */
const FRESH = MINUTE;
/** The least time between two probes of a device that traps ask for. */
const REST = SECOND;

/** Polls the inventory, and turns what correlators report into reasons to poll sooner. */
export class Poller {
  readonly fleet: Fleet;
  private readonly reachability: Reachability;
  private readonly reads: Reads;
  private readonly visits: Visits;
  private readonly doubtedAt = new Map<PolledDevice, number>();
  /** In doubt again during their rest. */
  private readonly deferred = new Set<PolledDevice>();

  constructor(host: PollHost, records: Records) {
    this.fleet = new Fleet(host, records);
    this.reachability = new Reachability(this.fleet);
    this.reads = new Reads(this.fleet);
    this.visits = new Visits(this.fleet, this.reachability, this.reads);
  }

  /** Starts what is due. It is to be called several times a second. */
  advance(now: number): void {
    for (const polled of this.deferred) this.doubt(polled, now);
    this.visits.advance(now);
    this.reads.advance(now);
    this.reachability.advance(now);
  }

  watch(alert: WatchedAlert, now: number): void {
    const polled = this.fleet.at(alert.address);
    if (!polled?.settings.checks) return;
    this.visits.checksOf(polled)?.watch(alert);
    const { about, status, lastSeen } = alert;
    if (about?.kind !== 'link' && about?.kind !== 'session') return;
    if (status === 'firing' && now - lastSeen < FRESH) this.doubtAround(polled, about, now);
    // One end has recovered, and the other's trap may have found no route yet.
    if (status === 'ended') for (const far of this.farEnds(polled, about)) this.visits.recovering(far, false);
  }

  notice({ address, kind, at, ifIndex }: Sign, now: number): void {
    const polled = this.fleet.at(address);
    if (!polled) return;
    polled.heardAt = Math.max(polled.heardAt, at);
    const { state } = polled.status;
    // Its trap may be the authenticationFailure that the last poll caused.
    if (state !== 'answering') this.visits.hurry(polled, state === 'refusing' ? MINUTE : undefined);
    if (kind === 'restart') this.visits.recovering(polled, true);
    else if (kind === 'unknown-port') this.reads.read(polled, 'trap');
    else if (kind === 'neighbors') this.reads.lookForNeighbors(polled, true);
    else if (kind === 'link-up') this.linkCameUp(polled, ifIndex);
    else if (kind === 'link-down' && now - at < FRESH) this.doubtAround(polled, { ifIndex: ifIndex?.toString() }, now);
    if (kind === 'link-up' || kind === 'link-down') this.reads.read(polled, this.fleet.isLarge ? 'port' : 'trap');
  }

  close(): void {
    this.fleet.transport.close();
  }

  /** With no `ifIndex`, it is a port that has led nowhere so far. */
  private linkCameUp(polled: PolledDevice, ifIndex: number | undefined): void {
    this.reads.lookForNeighbors(polled, ifIndex !== undefined || !this.fleet.isLarge);
    if (ifIndex === undefined) return;
    this.visits.checksOf(polled)?.linkCameUp(ifIndex);
    this.visits.hurry(polled);
  }

  /** The device itself is in doubt too: this may have been its last trap. */
  private doubtAround(polled: PolledDevice, about: About, now: number): void {
    const { fleet } = this;
    const known = this.farEnds(polled, about);
    const far = known.length > 0 ? known : fleet.named(fleet.childrenOf(polled.id));
    if (far.length === 0) return;
    for (const one of known) one.lostAt = now;
    for (const one of [...far, polled]) this.doubt(one, now);
    // The other end's trap may be lost, and the model's state of the port is out of date.
    for (const one of [...known, polled]) this.visits.hurry(one);
  }

  private farEnds({ id }: PolledDevice, { ifIndex, address, neighbor, routerId }: About): PolledDevice[] {
    const { model } = this.fleet;
    const port = Number(ifIndex ?? (address && model.interfaceTowards(id, address)?.ifIndex));
    const members = model.device(id)?.interfaces.filter(({ lag }) => lag === port) ?? [];
    const names = [
      ...[port, ...members.map((member) => member.ifIndex)].map((one) => model.farEnd(id, one)?.device),
      ...[neighbor, routerId].map((far) => far && model.ownerOf(far)),
    ];
    return this.fleet.named(names.filter((name) => name !== id));
  }

  private doubt(polled: PolledDevice, now: number): void {
    if (now - (this.doubtedAt.get(polled) ?? 0) < REST) {
      this.deferred.add(polled);
      return;
    }
    this.deferred.delete(polled);
    this.doubtedAt.set(polled, now);
    this.visits.probes.doubt(polled, true);
  }
}
