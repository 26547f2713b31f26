import { createSocket, type RemoteInfo } from 'node:dgram';
import { once } from 'node:events';
import { BerReader } from '../../src/snmp/ber-reader.ts';
import { element, integer, objectIdentifier, octets, sequence } from '../../src/snmp/ber-writer.ts';
import { oidText } from '../../src/snmp/oid-text.ts';

/** Values as BER in hex, by OID. */
export type Table = Record<string, string>;

export const text = (value: string) => octets(Buffer.from(value).toString('hex'));
const address = (value: string) => element(0x40, Buffer.from(value.split('.').map(Number)).toString('hex'));

export interface SimulatedPort {
  name: string;
  alias?: string;
  down?: boolean;
  /** In a /30. */
  address?: string;
  /** The name and the port of an LLDP neighbour. */
  to?: [string, string];
}

/** The tables of a switch, whose ports have the ifIndexes 1, 2 and so on. */
export function switchTable(name: string, ports: SimulatedPort[]) {
  const table: Table = {
    '1.3.6.1.2.1.1.3.0': integer(360_000, 0x43),
    '1.3.6.1.2.1.1.5.0': text(name),
    '1.0.8802.1.1.2.1.3.2.0': text(name),
  };
  for (const [at, port] of ports.entries()) {
    const row = (entry: string, columns: Table, index: unknown = at + 1) => {
      for (const [column, value] of Object.entries(columns)) table[`${entry}.${column}.${index}`] = value;
    };
    row('1.3.6.1.2.1.2.2.1', { 2: text(port.name), 3: integer(6), 7: integer(1), 8: integer(port.down ? 2 : 1) });
    row('1.3.6.1.2.1.31.1.1.1', { 1: text(port.name), 18: text(port.alias ?? '') });
    if (port.address) row('1.3.6.1.2.1.4.20.1', { 2: integer(at + 1), 3: address('255.255.255.252') }, port.address);
    if (!port.to || port.down) continue;
    const [far, farPort] = port.to.map(text);
    row('1.0.8802.1.1.2.1.3.7.1', { 3: text(port.name) });
    row('1.0.8802.1.1.2.1.4.1.1', { 5: far, 6: integer(5), 7: farPort, 9: far, 12: octets('20') }, `0.${at + 1}.1`);
  }
  return table;
}

const sortable = (oid: string) => oid.replace(/\d+/g, (arc) => arc.padStart(10, '0'));

export interface AgentRequest {
  tag: number;
  oids: string[];
  repetitions: number;
}

export interface Reply {
  varbinds: [oid: string, value: string][];
  error?: number;
  index?: number;
}

/** A v1 and v2c agent that can fall silent or misbehave, which a real one does not do on request. */
export class Agent {
  silent = false;
  community = 'reading';
  delay = 0;
  requests = 0;
  /** Changes a reply; with undefined, none is sent. */
  bend = (reply: Reply, _request: AgentRequest): Reply | Buffer | undefined => reply;
  private readonly socket = createSocket('udp4');
  private askedAt = 0;
  private order: string[] | undefined;

  /** `table` may be a function, so that thousands of agents need not hold theirs. */
  constructor(
    readonly address: string,
    private table: Table | (() => Table),
  ) {
    this.socket.on('message', (datagram, from) => this.receive(datagram, from));
  }

  async listen(port: number) {
    await once(this.socket.bind(port, this.address), 'listening');
    return this;
  }

  get values() {
    if (typeof this.table === 'function') this.table = this.table();
    return this.table;
  }

  set values(table: Table) {
    this.table = table;
    this.order = undefined;
  }

  /** Milliseconds since its last request. */
  get idleFor() {
    return performance.now() - this.askedAt;
  }

  close() {
    this.silent = true;
    this.socket.close();
  }

  private receive(datagram: Buffer, from: RemoteInfo) {
    this.requests++;
    this.askedAt = performance.now();
    const reader = new BerReader(datagram);
    const end = datagram.length;
    reader.enter(0x30, end);
    const version = reader.count(end);
    reader.next(end);
    if (this.silent || version > 1 || reader.text('latin1') !== this.community) return;
    const tag = datagram[reader.at];
    reader.enter(tag, end);
    const [id, , repetitions] = [reader.count(end), reader.count(end), reader.count(end)];
    const oids: string[] = [];
    reader.enter(0x30, end);
    while (reader.enter(0x30, end) && reader.next(end)) {
      oids.push(oidText(datagram, reader.start, reader.end));
      reader.next(end);
    }
    const request = { tag, oids, repetitions };
    const reply = this.bend(this.answer(request), request);
    if (!reply) return;
    const head = integer(version) + text(this.community);
    const bytes = Buffer.isBuffer(reply) ? reply : Buffer.from(sequence(head + response(id, reply)), 'hex');
    const send = () => this.silent || this.socket.send(bytes, from.port, from.address);
    if (this.delay > 0) setTimeout(send, this.delay);
    else send();
  }

  private answer({ tag, oids, repetitions }: AgentRequest): Reply {
    const { values } = this;
    if (tag === 0xa0) return { varbinds: oids.map((oid) => [oid, values[oid] ?? '8100']) };
    this.order ??= Object.keys(values)
      .map((oid) => [sortable(oid), oid])
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([, oid]) => oid);
    const after = sortable(oids[0]);
    let [low, high] = [0, this.order.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sortable(this.order[middle]) > after) high = middle;
      else low = middle + 1;
    }
    const next = this.order.slice(low, low + (tag === 0xa5 ? repetitions : 1));
    return { varbinds: next.length > 0 ? next.map((oid) => [oid, values[oid]]) : [[oids[0], '8200']] };
  }
}

function response(id: number, { varbinds, error = 0, index = 0 }: Reply) {
  const list = varbinds.map(([oid, value]) => sequence(objectIdentifier(oid) + value)).join('');
  return element(0xa2, integer(id) + integer(error) + integer(index) + sequence(list));
}
