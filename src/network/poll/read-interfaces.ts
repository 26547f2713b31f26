import { isIPv4 } from 'node:net';
import type { InterfaceFacts } from '../topology/facts.ts';
import { isLagName } from '../topology/interface-names.ts';
import { MAX_ROWS, type Raw, type TableReader } from './queries.ts';
import { addressInIndex, numberOf, textOf } from './values.ts';

export const IF_INDEX = '1.3.6.1.2.1.2.2.1.1';
const IF_DESCR = '1.3.6.1.2.1.2.2.1.2';
const IF_TYPE = '1.3.6.1.2.1.2.2.1.3';
export const IF_ADMIN_STATUS = '1.3.6.1.2.1.2.2.1.7';
export const IF_OPER_STATUS = '1.3.6.1.2.1.2.2.1.8';
export const IF_NAME = '1.3.6.1.2.1.31.1.1.1.1';
export const IF_ALIAS = '1.3.6.1.2.1.31.1.1.1.18';
const IF_STACK_STATUS = '1.3.6.1.2.1.31.1.2.1.3';
const ATTACHED_AGGREGATOR = '1.2.840.10006.300.43.1.2.1.1.13';
const IP_AD_ENT_IF_INDEX = '1.3.6.1.2.1.4.20.1.2';
const IP_AD_ENT_NET_MASK = '1.3.6.1.2.1.4.20.1.3';
const IP_ADDRESS_IF_INDEX = '1.3.6.1.2.1.4.34.1.3';
const IP_ADDRESS_PREFIX = '1.3.6.1.2.1.4.34.1.5';

const LAG_TYPE = 161;
/** Addresses that every device has. */
const LOCAL_ADDRESS = /^(127\.|0\.|169\.254\.|::1$|fe80:)/;

export type Interfaces = Map<number, InterfaceFacts>;

/** ifOperStatus is down, notPresent or lowerLayerDown. */
export function isDown(status: Raw | undefined): boolean {
  return status === 2 || status === 6 || status === 7;
}

export async function readInterfaces(reader: TableReader, encoding: string | undefined): Promise<Interfaces> {
  const descriptions = await reader.walk(IF_DESCR, 32);
  const expected = descriptions.size;
  const names = await reader.walk(IF_NAME, expected);
  const aliases = await reader.walk(IF_ALIAS, names.size);
  const types = await reader.walk(IF_TYPE, expected);
  const wanted = await reader.walk(IF_ADMIN_STATUS, expected);
  const actual = await reader.walk(IF_OPER_STATUS, expected);
  const interfaces: Interfaces = new Map();
  for (const row of new Set([...descriptions.keys(), ...names.keys(), ...aliases.keys(), ...types.keys()])) {
    if (!/^\d{1,10}$/.test(row) || interfaces.size === MAX_ROWS) continue;
    const description = textOf(descriptions.get(row), encoding);
    const name = textOf(names.get(row), encoding) ?? description ?? `ifIndex ${row}`;
    interfaces.set(Number(row), {
      ifIndex: Number(row),
      name,
      description: description === name ? undefined : description,
      alias: textOf(aliases.get(row), encoding),
      type: numberOf(types.get(row)),
      state: wanted.get(row) === 2 ? 'shutdown' : isDown(actual.get(row)) ? 'down' : undefined,
      // These are filled in later. A fixed order keeps equal facts equal as text.
      lag: undefined,
      addresses: undefined,
      neighbors: undefined,
    });
  }
  await addAddresses(reader, interfaces);
  await addLags(reader, interfaces);
  return interfaces;
}

async function addAddresses(reader: TableReader, interfaces: Interfaces): Promise<void> {
  const add = (ifIndex: Raw, address: string | undefined, length: number): void => {
    const owner = interfaces.get(Number(ifIndex));
    if (!owner || address === undefined || LOCAL_ADDRESS.test(address)) return;
    owner.addresses ??= [];
    const width = isIPv4(address) ? 32 : 128;
    owner.addresses.push(`${address}/${length > 0 && length <= width ? length : width}`);
  };
  const old = await reader.walk(IP_AD_ENT_IF_INDEX);
  const masks = old.size > 0 ? await reader.walk(IP_AD_ENT_NET_MASK, old.size) : old;
  for (const [row, ifIndex] of old) add(ifIndex, isIPv4(row) ? row : undefined, lengthOfMask(masks.get(row)));
  // The newer table is indexed by family: 1 is IPv4, and 2 is IPv6.
  for (const family of old.size > 0 ? [2] : [1, 2]) {
    const owners = await reader.walk(`${IP_ADDRESS_IF_INDEX}.${family}`);
    const prefixes = owners.size > 0 ? await reader.walk(`${IP_ADDRESS_PREFIX}.${family}`, owners.size) : owners;
    for (const [row, ifIndex] of owners) {
      add(ifIndex, addressInIndex(row.split('.')), Number(String(prefixes.get(row)).split('.').at(-1)));
    }
  }
}

function lengthOfMask(mask: Raw | undefined): number {
  const bits = String(mask)
    .split('.')
    .map((byte) => Number(byte).toString(2));
  return bits.join('').replace(/[^1]/g, '').length;
}

/** Many devices give a LAG the type of any virtual interface. */
export function isLag({ type, name }: InterfaceFacts): boolean {
  return type === LAG_TYPE || isLagName(name);
}

async function addLags(reader: TableReader, interfaces: Interfaces): Promise<void> {
  const add = (member: InterfaceFacts | undefined, lag: InterfaceFacts | undefined): void => {
    if (member && lag && member !== lag) member.lag = lag.ifIndex;
  };
  for (const [row, lag] of await reader.walk(ATTACHED_AGGREGATOR)) {
    add(interfaces.get(Number(row)), interfaces.get(Number(lag)));
  }
  // A LAG without LACP shows only in the stack of interfaces.
  if (![...interfaces.values()].some(isLag)) return;
  for (const row of (await reader.walk(IF_STACK_STATUS, interfaces.size)).keys()) {
    const [higher, lower] = row.split('.').map((ifIndex) => interfaces.get(Number(ifIndex)));
    if (higher && isLag(higher)) add(lower, higher);
  }
}
