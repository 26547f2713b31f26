import { z } from 'zod';
import { chunks } from '../../core/chunks.ts';
import { flag, listOf, oneOf } from '../../core/input/fields.ts';
import { severityRank } from '../../core/model/severity.ts';
import { type SortKey, sortedBy } from '../../core/sorted.ts';
import { factsJson } from '../../network/poll/packed-facts.ts';
import { pageFields, pageOf, searchWords, shortText } from '../fields.ts';
import { HttpError } from '../http-error.ts';
import { type Operation, operation } from '../operation.ts';
import { streamOf } from '../pacing.ts';
import { sorted, sortFields } from '../sorting.ts';
import { detailOf, mapOf } from './network.ts';
import { readAllFacts, readDevices, readFacts, readModel } from './read.ts';
import { DEVICE_STATES, type DeviceJson, deviceDetail, devicePage, networkExport, networkMap } from './responses.ts';

const DEVICES_A_PIECE = 20;

const COLUMNS = {
  name: ({ name }) => name,
  address: ({ address }) => address,
  site: ({ site }) => site,
  state: ({ state }) => state,
  severity: ({ severity }) => (severity ? severityRank(severity) : -1),
  firing: ({ firing, routine }) => firing - routine,
  lastTrapAt: ({ lastTrapAt }) => (lastTrapAt === undefined ? 0 : Date.parse(lastTrapAt)),
} satisfies Record<string, SortKey<DeviceJson>>;

function countsBy(devices: DeviceJson[], field: 'site' | 'state'): Record<string, number> {
  const counts = new Map<string, number>();
  for (const { [field]: value } of devices) if (value) counts.set(value, (counts.get(value) ?? 0) + 1);
  return Object.fromEntries(counts);
}

const list = operation(
  {
    id: 'listDevices',
    method: 'get',
    path: '/devices',
    summary: 'The devices that are listed or have been heard from',
    query: z.strictObject({
      q: shortText.optional().describe('Words in the name, the address or a label'),
      state: listOf(oneOf(DEVICE_STATES)).optional(),
      site: shortText.optional(),
      heard: flag.optional().describe('Whether it has ever sent a trap'),
      ...sortFields(COLUMNS),
      ...pageFields,
    }),
    answer: devicePage,
  },
  async ({ services, query }) => {
    const words = searchWords(query.q);
    const all = Array.from((await readDevices(services)).values(), ({ json }) => json);
    const found = all
      .filter(({ lastTrapAt }) => query.heard === undefined || query.heard === (lastTrapAt !== undefined))
      .filter(({ state, site }) => (query.state?.includes(state) ?? true) && (query.site ?? site) === site)
      .filter(({ name, address, labels }) => {
        const text = [name, address, ...Object.values(labels)].join(' ').toLowerCase();
        return words.every((word) => text.includes(word));
      });
    return {
      devices: pageOf(sorted(sortedBy(found, COLUMNS.name), COLUMNS, query), query),
      total: found.length,
      sites: countsBy(all, 'site'),
      states: countsBy(all, 'state'),
      unheard: all.filter(({ lastTrapAt }) => lastTrapAt === undefined).length,
    };
  },
);

const one = operation(
  {
    id: 'getDevice',
    method: 'get',
    path: '/devices/{name}',
    summary: 'One device, by name or address, with its ports and their neighbours',
    answer: deviceDetail,
  },
  async ({ services, param }) => {
    const { name, address } = services.runtime.loaded().inventory.lookUp(param('name'));
    const [devices, facts] = await Promise.all([readDevices(services), readFacts(services, address)]);
    const device = devices.get(name);
    if (!device) throw new HttpError(404, `no device has the name or address ${param('name').slice(0, 200)}`);
    return detailOf(device, facts, await readModel(services));
  },
);

const map = operation(
  {
    id: 'getNetworkMap',
    method: 'get',
    path: '/network/map',
    summary: 'The devices and the links between them',
    answer: networkMap,
  },
  async ({ services }) => mapOf(...(await Promise.all([readDevices(services), readModel(services)]))),
);

const exported = operation(
  {
    id: 'exportNetwork',
    method: 'get',
    path: '/network/export',
    summary: 'All that polls have learned, as `replay --network` reads it',
    answer: networkExport,
  },
  async ({ services, context }) => {
    const pieces = exportInPieces(await readAllFacts(services));
    return context.body(streamOf(pieces), 200, { 'content-type': 'application/json' });
  },
);

async function* exportInPieces(packed: string[]): AsyncGenerator<string> {
  let before = '\n';
  yield '{"devices":[';
  for (const some of chunks(packed, DEVICES_A_PIECE)) {
    yield before + some.map(factsJson).join(',\n');
    before = ',\n';
  }
  yield '\n]}';
}

export const deviceOperations: Operation[] = [list, one, map, exported];
