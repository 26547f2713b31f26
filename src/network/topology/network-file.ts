import { z } from 'zod';
import { listOf, oneOf, parsed, text, whole } from '../../core/input/fields.ts';
import { formatPath, validate } from '../../core/input/schema-problems.ts';
import { YamlFile } from '../../core/input/yaml-file.ts';
import { InputError } from '../../core/problem.ts';
import { MEBIBYTE, readTextFile } from '../../core/text-file.ts';
import { canonicalAddress } from '../inventory/address.ts';
import { Inventory } from '../inventory/inventory.ts';
import type { DeviceFacts } from './facts.ts';

const MAX_BYTES = 256 * MEBIBYTE;
const ifIndex = whole(0, 10 ** 10);

const neighbor = z.strictObject({
  protocol: oneOf(['lldp', 'cdp']).default('lldp'),
  name: text.optional(),
  port: text.optional(),
  address: text.optional(),
  chassisId: text.optional(),
  endStation: z.literal(true).optional(),
});

const port = z.strictObject({
  ifIndex,
  name: text,
  description: text.optional(),
  alias: text.optional(),
  type: whole(-(2 ** 53) + 1, 2 ** 53 - 1).optional(),
  state: oneOf(['down', 'shutdown']).optional(),
  lag: ifIndex.optional(),
  addresses: listOf(text).optional(),
  neighbors: listOf(neighbor).optional(),
});

/** DeviceFacts, as an export has them and as a person may write them. */
export const deviceFactsSchema = z.strictObject({
  name: text,
  address: parsed('an IP address', canonicalAddress),
  sysName: text.optional(),
  chassisId: text.optional(),
  routerIds: listOf(text).optional(),
  entry: z.literal(true).optional(),
  interfaces: listOf(port).default([]),
});

const fileSchema = z.strictObject({ devices: z.array(deviceFactsSchema) });

/** Reads what `trapline network export` wrote. Throws an InputError. */
export function readNetworkFile(file: string): DeviceFacts[] {
  const written = readTextFile(file, MAX_BYTES);
  let json: unknown;
  try {
    json = JSON.parse(written);
  } catch {
    // YAML takes JSON too, and says in which line it is broken. It is too slow for a large export.
    return new YamlFile(file).parse(fileSchema).devices;
  }
  const result = validate(fileSchema, json);
  if ('value' in result) return result.value.devices;
  const problems = result.problems.slice(0, 10);
  throw new InputError(
    problems.map(({ path, message }) => ({ file, message: `${formatPath(path) || 'the file'}: ${message}` })),
  );
}

/**
 * A model may come without the inventory that it was polled from, or with a later one. The inventory's names count, and
 * the model names the devices that it lacks.
 */
export function withNetwork(
  listed: Inventory,
  network: readonly DeviceFacts[],
): { inventory: Inventory; network: DeviceFacts[] } {
  if (network.length === 0) return { inventory: listed, network: [] };
  const entries = [...listed.entries];
  const taken = new Set<string>();
  for (const { name, address } of network) {
    const { labels, name: known } = listed.deviceAt(address);
    if (known !== address || name === address || listed.byName(name) || taken.has(name)) continue;
    taken.add(name);
    entries.push({ name, addresses: [address], labels });
  }
  const inventory = new Inventory(entries);
  const renamed = network.map((facts) => {
    const { name, address } = inventory.deviceAt(facts.address);
    return { ...facts, name, address };
  });
  return { inventory, network: renamed };
}
