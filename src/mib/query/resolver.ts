import type { Trap, Varbind } from '../../snmp/trap.ts';
import type { Catalogue } from '../catalogue/catalogue.ts';
import type { Arrival, EventVarbind, IndexValues, TrapEvent } from '../event.ts';
import type { MibNode } from '../node.ts';
import type { MibTree } from '../tree.ts';
import { NO_INDEX, readIndex } from '../values/instance.ts';
import { valueText } from '../values/value-text.ts';
import type { Nodes } from './nodes.ts';

/** A memo holds between one and two times this many OIDs. */
const GENERATION = 50_000;
const LONGEST_REMEMBERED = 200;
/** Once a memo has been full it takes one new OID in this many, so that a sweep of instances does not churn it. */
const ADMITTED_ONE_IN = 8;

/** Forgets the older half when it is full, which costs a hit nothing, unlike keeping the order of use. */
class Memo<Answer> {
  #young = new Map<string, Answer>();
  #old = new Map<string, Answer>();
  #misses = 0;

  constructor(readonly work: (oid: string) => Answer) {}

  get(oid: string): Answer {
    const known = this.#young.get(oid);
    if (known !== undefined) return known;
    const earlier = this.#old.get(oid);
    const answer = earlier ?? this.work(oid);
    if (earlier === undefined && this.#old.size > 0 && ++this.#misses % ADMITTED_ONE_IN !== 0) return answer;
    if (this.#young.size >= GENERATION) [this.#old, this.#young] = [this.#young, new Map()];
    if (oid.length <= LONGEST_REMEMBERED) this.#young.set(oid, answer);
    return answer;
  }
}

/** What a varbind's OID says. */
interface Reading {
  readonly node: MibNode | null;
  readonly instance: string;
  readonly index: IndexValues;
  /** Where several modules define the object: their definitions, and the reading for the notification last seen with it. */
  readonly rivals: MibNode[] | undefined;
  lastNotification: MibNode | null;
  lastChoice: Reading | undefined;
}

class ResolvedVarbind {
  // Declared and not defined, so that each is written once.
  declare readonly oid: string;
  declare readonly type: Varbind['type'];
  declare readonly raw: Varbind['raw'];
  declare readonly node: MibNode | null;
  declare readonly name: string | null;
  declare readonly instance: string;
  declare readonly index: IndexValues;
  readonly #event: TrapEvent;
  readonly #mibs: MibTree;
  #text: string | undefined;

  constructor(varbind: Varbind, { node, instance, index }: Reading, event: TrapEvent, mibs: MibTree) {
    this.oid = varbind.oid;
    this.type = varbind.type;
    this.raw = varbind.raw;
    this.node = node;
    this.name = node === null ? null : node.name;
    this.instance = instance;
    this.index = index;
    this.#event = event;
    this.#mibs = mibs;
  }

  get text(): string {
    this.#text ??= valueText(this as EventVarbind, this.#event, this.#mibs);
    return this.#text;
  }
}

function reading(node: MibNode | null, instance: string, rivals?: MibNode[]): Reading {
  const index = node?.indexes ? readIndex(node.indexes, instance) : NO_INDEX;
  return { node, instance, index, rivals, lastNotification: null, lastChoice: undefined };
}

function isObject(kind: MibNode['kind']): boolean {
  return kind === 'column' || kind === 'scalar';
}

/** Turns traps into events. */
export class Resolver {
  readonly #readings = new Memo((oid) => this.#read(oid));
  readonly #notifications: Memo<MibNode | null>;

  constructor(
    readonly nodes: Nodes,
    readonly catalogue: Catalogue,
    readonly mibs: MibTree,
  ) {
    this.#notifications = new Memo((oid) => mibs.notificationAt(oid));
  }

  resolve(trap: Trap, arrival: Arrival): TrapEvent {
    const notification = this.#notifications.get(trap.trapOid);
    const varbinds = new Array<EventVarbind>(trap.varbinds.length);
    const event: TrapEvent = {
      receivedAt: arrival.receivedAt,
      source: arrival.source,
      origin: arrival.origin,
      device: arrival.device,
      version: trap.version,
      pdu: trap.pdu,
      uptime: trap.uptime,
      trapOid: trap.trapOid,
      notification,
      trap: notification === null ? null : notification.name,
      module: notification === null ? null : notification.module,
      varbinds,
      answers: undefined,
    };
    let place = 0;
    for (const varbind of trap.varbinds) {
      let read = this.#readings.get(varbind.oid);
      if (read.rivals !== undefined && notification !== null) read = this.#choose(read, read.rivals, notification);
      // The class copies `type` and `raw` together, which the compiler cannot see.
      varbinds[place++] = new ResolvedVarbind(varbind, read, event, this.mibs) as EventVarbind;
    }
    return event;
  }

  #read(oid: string): Reading {
    const loaded = this.nodes.longestPrefix(oid, isObject);
    const objects = loaded.length > 0 ? loaded : this.catalogue.longestPrefix(oid, isObject);
    const [first] = objects;
    if (first) return reading(first, oid.slice(first.oid.length + 1), objects.length > 1 ? objects : undefined);
    // Some modules declare what a trap carries as a bare OBJECT IDENTIFIER. Anything further below it is unknown.
    const located = this.mibs.locate(oid);
    return located && (located.rest === '' || located.rest === '0')
      ? reading(located.node, located.rest)
      : reading(null, '');
  }

  #choose(read: Reading, rivals: MibNode[], notification: MibNode): Reading {
    if (read.lastNotification === notification && read.lastChoice) return read.lastChoice;
    const node = this.#preferredFor(notification, rivals) ?? read.node;
    read.lastNotification = notification;
    read.lastChoice = node === read.node ? read : reading(node, read.instance);
    return read.lastChoice;
  }

  /** The definition that the notification lists, else that of its own module, else of one that it imports from. */
  #preferredFor(notification: MibNode, rivals: MibNode[]): MibNode | undefined {
    const { nodes } = this;
    const placeOf = (node: MibNode): number => nodes.compiled.moduleOf[nodes.rowOf(node)] ?? -1;
    const own = nodes.compiled.modules[placeOf(notification)];
    const chosen =
      rivals.find((rival) => notification.objects?.some(({ node }) => node === rival)) ??
      rivals.find((rival) =>
        own ? nodes.compiled.modules[placeOf(rival)] === own : rival.module === notification.module,
      ) ??
      rivals.find((rival) => own?.imports.includes(placeOf(rival)));
    // A shipped extract gives way to the user's whole module of that name.
    const isExtract = chosen && nodes.compiled.modules[placeOf(chosen)]?.origin === 'shipped';
    return isExtract ? rivals.find(({ module }) => module === chosen.module) : chosen;
  }
}
