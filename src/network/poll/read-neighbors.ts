import type { InterfaceFacts, NeighborFacts } from '../topology/facts.ts';
import { sameInterfaceName } from '../topology/interface-names.ts';
import type { Raw, TableReader, Values } from './queries.ts';
import type { Interfaces } from './read-interfaces.ts';
import { addressInIndex, addressOf, bytesOf, textOf } from './values.ts';

const LLDP_LOCAL_PORT = '1.0.8802.1.1.2.1.3.7.1';
const LLDP_REMOTE = '1.0.8802.1.1.2.1.4.1.1';
const LLDP_REMOTE_ADDRESS = '1.0.8802.1.1.2.1.4.2.1.3';
const BRIDGE_PORT_IF_INDEX = '1.3.6.1.2.1.17.1.4.1.2';
const CDP_CACHE = '1.3.6.1.4.1.9.9.23.1.2.1.1';

/** LldpSystemCapabilitiesMap; `forwards` is a repeater, a bridge, an access point or a router. */
const LLDP_CAN = { forwards: 0x78, phone: 0x04, station: 0x01 };
/** CDP's capabilities; `forwards` is a router, a bridge or a switch. */
const CDP_CAN = { forwards: 0x0f, phone: 0x80, station: 0x10 };
/** LldpPortIdSubtype: macAddress and networkAddress. */
const PORT_IDS_IN_BYTES: unknown[] = [3, 4];
const MAX_NEIGHBORS_A_PORT = 16;

/** Who is heard, and no more: it takes two requests to learn whether anything has changed. */
export interface Heard {
  lldp: Values;
  cdp: Values;
}

export async function readHeard(reader: TableReader): Promise<Heard> {
  return { lldp: await heardByLldp(reader), cdp: await heardByCdp(reader) };
}

const heardByLldp = async (reader: TableReader): Promise<Values> => untimed(await reader.walk(`${LLDP_REMOTE}.5`));
const heardByCdp = (reader: TableReader): Promise<Values> => reader.walk(`${CDP_CACHE}.6`);

/** A neighbour that went while its columns were read has only half its facts, which must not replace the whole ones. */
async function stillHeard(reader: TableReader, rows: Values, again: typeof heardByCdp): Promise<[string, Raw][]> {
  const now = await again(reader);
  return [...rows].filter(([row]) => now.has(row) || !reader.complete);
}

export async function addNeighbors(
  reader: TableReader,
  { lldp, cdp }: Heard,
  interfaces: Interfaces,
  encoding: string | undefined,
): Promise<void> {
  const found = [
    ...(lldp.size > 0 ? await readLldp(reader, lldp, interfaces, encoding) : []),
    ...(cdp.size > 0 ? await readCdp(reader, cdp, interfaces, encoding) : []),
  ];
  for (const [port, neighbor] of found) {
    if (!port) continue;
    port.neighbors ??= [];
    if (port.neighbors.length < MAX_NEIGHBORS_A_PORT) port.neighbors.push(neighbor);
  }
}

type Found = [InterfaceFacts | undefined, NeighborFacts][];

async function readLldp(reader: TableReader, ids: Values, interfaces: Interfaces, encoding?: string): Promise<Found> {
  const column = async (arc: number): Promise<Values> => untimed(await reader.walk(`${LLDP_REMOTE}.${arc}`, ids.size));
  const [portKinds, portIds, portTexts] = [await column(6), await column(7), await column(8)];
  const [names, capabilities] = [await column(9), await column(12)];
  const addresses = new Map<string, string | undefined>();
  for (const row of untimed(await reader.walk(LLDP_REMOTE_ADDRESS, ids.size)).keys()) {
    const [port, number, , ...address] = row.split('.');
    if (!addresses.get(`${port}.${number}`)) addresses.set(`${port}.${number}`, addressInIndex(address));
  }
  const portOf = (row: string): string => row.split('.')[0] ?? '';
  const local = await localPorts(reader, new Set([...ids.keys()].map(portOf)), interfaces, encoding);
  return (await stillHeard(reader, ids, heardByLldp)).map(([row, chassisId]) => {
    const id = PORT_IDS_IN_BYTES.includes(portKinds.get(row)) ? undefined : textOf(portIds.get(row), encoding);
    const port = id === undefined || /^\d+$/.test(id) ? (textOf(portTexts.get(row), encoding) ?? id) : id;
    const name = textOf(names.get(row), encoding);
    const address = addresses.get(row);
    const can = bytesOf(capabilities.get(row))[0] ?? 0;
    // Windows announces itself with nothing but its MAC address.
    const endStation = isEndStation(can, LLDP_CAN) || (reader.complete && !can && !name && !address) || undefined;
    return [local.get(portOf(row)), { protocol: 'lldp', name, port, address, chassisId: `${chassisId}`, endStation }];
  });
}

/** LLDP numbers ports in its own way: as the bridge does, by ifIndex, or neither. Their names are the surest guide. */
async function localPorts(
  reader: TableReader,
  numbers: ReadonlySet<string>,
  interfaces: Interfaces,
  encoding: string | undefined,
): Promise<Map<string, InterfaceFacts | undefined>> {
  const oidsOf = (port: string): string[] => [`${LLDP_LOCAL_PORT}.3.${port}`, `${LLDP_LOCAL_PORT}.4.${port}`];
  const texts = await reader.get([...numbers].flatMap(oidsOf));
  const all = [...interfaces.values()];
  const named = (raw: Raw | undefined): InterfaceFacts | undefined => {
    const text = textOf(raw, encoding);
    if (text === undefined) return undefined;
    const exact = all.filter(({ name, description }) => name === text || description === text);
    const fitting = exact.length > 0 ? exact : all.filter(({ name }) => sameInterfaceName(name, text));
    return fitting.length === 1 ? fitting[0] : undefined;
  };
  const ports = new Map<string, InterfaceFacts | undefined>();
  for (const port of numbers) {
    const [id, description] = oidsOf(port).map((oid) => texts.get(oid));
    ports.set(port, named(id) ?? named(description));
  }
  const unnamed = [...numbers].filter((port) => !ports.get(port));
  const bridged = await reader.get(unnamed.map((port) => `${BRIDGE_PORT_IF_INDEX}.${port}`));
  for (const port of unnamed) {
    ports.set(port, interfaces.get(Number(bridged.get(`${BRIDGE_PORT_IF_INDEX}.${port}`) ?? port)));
  }
  return ports;
}

async function readCdp(reader: TableReader, names: Values, interfaces: Interfaces, encoding?: string): Promise<Found> {
  const column = (arc: number): Promise<Values> => reader.walk(`${CDP_CACHE}.${arc}`, names.size);
  const [addresses, ports, capabilities] = [await column(4), await column(7), await column(9)];
  return (await stillHeard(reader, names, heardByCdp)).map(([row, name]) => [
    interfaces.get(Number(row.split('.')[0])),
    {
      protocol: 'cdp',
      name: textOf(name, encoding),
      port: textOf(ports.get(row), encoding),
      address: addressOf(bytesOf(addresses.get(row))),
      endStation: isEndStation(bytesOf(capabilities.get(row)).at(-1) ?? 0, CDP_CAN) || undefined,
    },
  ]);
}

/** A phone has a bridge in it. */
function isEndStation(can: number, bits: typeof LLDP_CAN): boolean {
  return (can & bits.phone) !== 0 || ((can & bits.station) !== 0 && (can & bits.forwards) === 0);
}

/** Without the time mark that leads each index, which moves between two walks. */
function untimed(rows: Values): Values {
  return new Map(Array.from(rows, ([row, value]) => [row.slice(row.indexOf('.') + 1), value]));
}
