import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { steadyClock } from '../../core/clock.ts';
import type { Log } from '../../core/log.ts';
import { errorMessage } from '../../core/problem.ts';
import { MEBIBYTE } from '../../core/text-file.ts';
import { ThrottledLog } from '../../core/throttled-log.ts';
import { Inventory } from '../../network/inventory/inventory.ts';
import { unmapped } from '../../snmp/address.ts';
import { Receiver } from '../../snmp/receiver.ts';
import type { EngineIdentity } from '../../snmp/usm/local-engine.ts';
import { partitionOf, trapQueues } from '../format/queues.ts';
import { RedisStore } from '../redis/redis-store.ts';
import { Producer } from '../runtime/producer.ts';
import { Admission } from './admission.ts';
import { Batcher } from './batcher.ts';
import { BulkReader, type OnDatagram, SLOTS } from './bulk-reader.ts';
import { DropCounter } from './drop-counter.ts';
import { type Arrival, blankArrival, Inbox } from './inbox.ts';
import { KernelDrops } from './kernel-sockets.ts';
import { loadLibc } from './libc.ts';
import type { ListenerSettings, ListenerStart } from './protocol.ts';
import type { UplinkLimits } from './queue-writer.ts';
import type { BoundSocket } from './sockets.ts';
import { Spool } from './spool.ts';

const SLICE_MS = 100;
/** After each datagram from `node:dgram`, which gives up to 32 before timers and Redis have their turn. */
const BULK_READS = 2;
/** How long datagrams are checked before the sockets are read again. By time, since one can cost a hundred others' worth. */
const TURN_MS = 1;
const CHECKS_A_CLOCK_READING = 8;

/** Turns datagrams into jobs, and accounts for every one that it does not. */
export class Listener {
  private readonly sockets: BoundSocket[];
  private readonly store: RedisStore;
  private readonly batchers: Batcher[];
  private readonly inbox = new Inbox();
  private readonly drops = new DropCounter();
  private readonly admission = new Admission(1000 / SLICE_MS);
  private readonly kernelDrops: KernelDrops;
  private readonly log: Log;
  private readonly rejections = new Map<string, ThrottledLog>();
  private readonly now = steadyClock();
  private readonly onSpooled: (bytes: number) => void;
  private readonly engine: EngineIdentity;
  private receiver: Receiver;
  private inventory: Inventory;
  private settings: ListenerSettings;
  private redisMemory = 0;
  private heard = false;
  private quietSlices = 0;
  private slices: NodeJS.Timeout | undefined;
  private nextTurn: NodeJS.Immediate | undefined;
  private spooled = 0;

  constructor(start: ListenerStart, sockets: BoundSocket[], log: Log, onSpooled: (bytes: number) => void) {
    this.sockets = sockets;
    this.log = log;
    this.onSpooled = onSpooled;
    this.settings = start.settings;
    this.store = new RedisStore(start.redis, log);
    this.engine = start.engine;
    this.receiver = new Receiver(start.settings.snmp, { engine: start.engine });
    this.inventory = new Inventory(start.settings.inventory);
    this.kernelDrops = new KernelDrops(sockets.map(({ endpoint }) => endpoint.port));
    const parts = { store: this.store, producer: new Producer(), drops: this.drops, log };
    const limits = this.limitsOfEach(start.partitions);
    this.batchers = trapQueues(start.partitions).map(
      (queue) => new Batcher(queue, new Spool(join(start.spoolFolder, queue)), limits, parts),
    );
    this.applyLimits();
    const readers = bulkReaders(sockets, log);
    for (const [number, socket] of sockets.entries()) this.listenTo(socket, number, readers[number]);
    this.wake();
  }

  open(redisMemory: number): void {
    this.redisMemory = redisMemory;
    this.applyLimits();
    for (const { writer } of this.batchers) writer.start();
  }

  reload(settings: ListenerSettings): void {
    // A new receiver knows no SNMPv3 sender's clock, which would let an old message be replayed.
    if (!isDeepStrictEqual(settings.snmp, this.settings.snmp)) {
      this.receiver = new Receiver(settings.snmp, { engine: this.engine });
    }
    this.settings = settings;
    this.inventory = new Inventory(settings.inventory);
    this.applyLimits();
  }

  /** Reads what the kernel holds, and puts everything in Redis or else on disk. */
  async stop(): Promise<void> {
    for (let round = 0; round < 10 && (round === 0 || this.heard); round++) {
      this.heard = false;
      await sleep(20);
    }
    for (const { socket } of this.sockets) socket.removeAllListeners('message');
    this.workOff(Number.POSITIVE_INFINITY);
    clearInterval(this.slices);
    this.drops.noteKernelDrops(this.kernelDrops.take());
    for (const batcher of this.batchers) if (!batcher.empty || !this.drops.empty) batcher.seal();
    const deadline = performance.now() + 3000;
    const busy = (): boolean => this.store.connected && this.batchers.some(({ writer }) => !writer.idle);
    while (busy() && performance.now() < deadline) await sleep(10);
    const kept = this.batchers.map(({ writer }) => writer.spill());
    if (kept.includes(false)) this.log.error('traps that neither Redis nor the disk would take are lost');
    this.store.close();
  }

  /** `node:dgram` wakes us with one datagram; those behind it are cheaper to read in bulk. */
  private listenTo({ socket }: BoundSocket, number: number, bulk: BulkReader | undefined): void {
    const arrival = { ...blankArrival(), socket: number };
    const admit: OnDatagram = (datagram, address, port) => {
      arrival.address = address;
      arrival.port = port;
      this.admit(datagram, arrival);
    };
    socket.on('message', (datagram, { address, port }) => {
      arrival.receivedAt = this.now();
      this.heard = true;
      if (!this.slices) this.wake();
      admit(datagram, address, port);
      for (let reads = 0; reads < BULK_READS && bulk?.read(admit) === SLOTS; ) reads++;
      this.nextTurn ??= setImmediate(() => this.workOff(TURN_MS));
    });
    socket.on('error', (error) => this.warn('socket', '', `a UDP socket failed: ${error.message}`));
  }

  private admit(datagram: Buffer, arrival: Arrival): void {
    const source = unmapped(arrival.address);
    const refusal = this.admission.refusal(source, this.inbox.fill);
    if (refusal || !this.inbox.put(datagram, arrival)) this.drops.note(refusal ?? 'dropped:no_room', source);
  }

  private workOff(milliseconds: number): void {
    const arrival = blankArrival();
    const end = performance.now() + milliseconds;
    for (let count = 1; count % CHECKS_A_CLOCK_READING !== 0 || performance.now() < end; count++) {
      const datagram = this.inbox.take(arrival);
      if (!datagram) break;
      this.receive(datagram, arrival);
    }
    this.nextTurn = this.inbox.empty ? undefined : setImmediate(() => this.workOff(TURN_MS));
  }

  private receive(datagram: Buffer, arrival: Arrival): void {
    const { socket, port, receivedAt } = arrival;
    const source = unmapped(arrival.address);
    const outcome = this.receiver.accept(datagram, source, receivedAt);
    if (!outcome.ok) {
      this.drops.note(`rejected:${outcome.reason}`, source);
      if (outcome.reply) this.answerTo(arrival, outcome.reply)();
      if (!outcome.quiet) this.warn(outcome.reason, source, `rejected a datagram from ${source}: ${outcome.detail}`);
      return;
    }
    const { version, inform, origin, pdu, reply } = outcome;
    const partition = partitionOf(this.inventory.deviceAt(origin).address, this.batchers.length);
    const record = { version, inform, socket, receivedAt, source, origin, port };
    // The answer is made now, since the datagram's memory is about to be used again.
    this.batchers[partition]?.add(record, pdu, reply && this.answerTo(arrival, reply()));
  }

  private answerTo({ socket, address, port }: Arrival, message: Buffer): () => void {
    // Port 0 is a legal source and no destination. A failed send is a lost answer, which the sender makes up for.
    return () => port !== 0 && this.sockets[socket]?.socket.send(message, port, address);
  }

  /** Each reason has its own allowance, so that a flood of one cannot hide another. */
  private warn(reason: string, source: string, message: string): void {
    const log = this.rejections.get(reason) ?? new ThrottledLog(this.log, 5);
    this.rejections.set(reason, log);
    log.warn(source, message, { reason });
  }

  /** Slices tick only while there is something to do, so that an idle listener costs nothing. */
  private wake(): void {
    this.quietSlices = 0;
    this.slices = setInterval(() => this.nextSlice(), SLICE_MS);
  }

  private nextSlice(): void {
    const uplinks = this.batchers.map(({ writer }) => writer);
    for (const writer of uplinks) writer.tend();
    const pressure = Math.max(...uplinks.map((writer) => writer.pressure));
    const kernelDrops = this.heard || this.quietSlices === 1 ? this.kernelDrops.take() : 0;
    this.drops.noteKernelDrops(kernelDrops);
    // A full inbox empties by itself within a moment, so it never shuts everyone out for a whole slice.
    this.admission.nextSlice(Math.max(pressure, Math.min(2 * this.inbox.fill, 1.4)), kernelDrops > 0);
    // With no room even for an empty batch, drops go on being counted in memory.
    if (!this.drops.empty && pressure < 2) this.batchers[0]?.seal();

    const spooled = uplinks.reduce((sum, writer) => sum + writer.spooled, 0);
    if (spooled !== this.spooled) this.onSpooled(spooled);
    this.spooled = spooled;

    const busy = !this.drops.empty || pressure >= 1 || uplinks.some((writer) => !writer.idle);
    this.quietSlices = this.heard ? 0 : this.quietSlices + 1;
    this.heard = false;
    if (busy || this.quietSlices <= 1000 / SLICE_MS) return;
    clearInterval(this.slices);
    this.slices = undefined;
  }

  private applyLimits(): void {
    this.admission.sourceRate = this.settings.intake.sourceRate ?? Number.POSITIVE_INFINITY;
    for (const { writer } of this.batchers) writer.limits = this.limitsOfEach(this.batchers.length);
  }

  private limitsOfEach(partitions: number): UplinkLimits {
    const { backlogMiB, spoolMiB } = this.settings.intake;
    // A Redis that is full of traps has no room to process them.
    const backlog = Math.min(backlogMiB * MEBIBYTE, this.redisMemory / 8 || Number.POSITIVE_INFINITY);
    return { backlog: backlog / partitions, spool: (spoolMiB * MEBIBYTE) / partitions };
  }
}

function bulkReaders(sockets: BoundSocket[], log: Log): BulkReader[] {
  try {
    const libc = loadLibc();
    return sockets.map(({ endpoint }) => new BulkReader(libc, endpoint));
  } catch (error) {
    const [cause] = errorMessage(error).split('\n');
    log[process.platform === 'linux' ? 'info' : 'debug'](`datagrams are read one at a time, which is slower: ${cause}`);
    return [];
  }
}
