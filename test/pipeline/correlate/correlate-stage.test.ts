import { expect, test } from 'vitest';
import { unpackChanges } from '../../../src/core/model/packed.ts';
import { applyWrites } from '../../../src/core/records.ts';
import { composeTrap } from '../../../src/mib/compose/compose.ts';
import { CorrelateStage } from '../../../src/pipeline/correlate/correlate-stage.ts';
import { DispatchStage } from '../../../src/pipeline/dispatch/dispatch-stage.ts';
import { BatchWriter } from '../../../src/pipeline/format/batch.ts';
import { ALERTS_QUEUE, partitionOf, trapQueues } from '../../../src/pipeline/format/queues.ts';
import { encodeNotification } from '../../../src/snmp/encode.ts';
import { configure, Network } from '../../dispatch/incidents/network.ts';

const NOW = Date.UTC(2026, 0, 5);
const ADDRESS = '192.0.2.1';
const OLD = partitionOf(ADDRESS, 2);
const NEW = 1 - OLD;
const FIRST = [2, 3, 4, 5, 6].map((host) => `192.0.2.${host}`).find((address) => partitionOf(address, 2) === NEW);

const before = configure({}, 'partitions: 2');
const after = configure(
  { 'devices.yaml': `[{ name: sw1, addresses: [${FIRST}, ${ADDRESS}] }]` },
  'partitions: 2\ndevices: devices.yaml',
);

/** A stage with its records, and what it has sent on. */
function stage(loaded, partition, records = new Map()) {
  const logic = new CorrelateStage(
    { loaded, partition, log: console, now: () => NOW, forwarder: null },
    new Map(records),
  );
  const outputs = [];
  const commit = () => {
    const taken = logic.takeCommit();
    applyWrites(records, taken.writes);
    outputs.push(...taken.outputs);
  };
  commit();
  return {
    records,
    take(...inputs) {
      for (const input of inputs) logic.consume(input, NOW);
      commit();
      return this;
    },
    sentTo: (queue) => outputs.filter((output) => output.queue === queue).map(({ input }) => input),
  };
}

function traps(name, values = { ifIndex: '1' }) {
  const batch = new BatchWriter();
  const record = {
    version: '2c',
    inform: false,
    socket: 0,
    receivedAt: NOW,
    source: ADDRESS,
    origin: ADDRESS,
    port: 0,
  };
  batch.add(record, Buffer.from(encodeNotification(composeTrap(before.mibs, name, values), 1), 'hex'));
  return { type: 'traps', batch: batch.take().toString('base64'), listener: 'one' };
}

const lastStatus = (of) =>
  of
    .sentTo(ALERTS_QUEUE)
    .flatMap(({ changes }) => unpackChanges(changes))
    .at(-1).alert.status;
const ownRecords = ({ records }) => [...records.keys()].filter((key) => !key.startsWith('~'));
const leaving = () => stage(after, OLD, stage(before, OLD).take(traps('linkDown')).records);

test("a moved device's records are stored by its new partition alone", () => {
  const old = leaving();
  const { records } = stage(after, NEW).take(...old.sentTo(trapQueues(2)[NEW]));
  expect(ownRecords(old)).toEqual([]);
  expect(lastStatus(stage(after, NEW, records).take(traps('linkUp')))).toBe('resolved');
});

test('an alert whose rule has gone too ends in the commit that takes its records', () => {
  const config = 'partitions: 2\ndevices: devices.yaml\nshippedRules: false';
  const bare = configure({ 'devices.yaml': `[{ name: sw1, addresses: [${FIRST}, ${ADDRESS}] }]` }, config);
  expect(lastStatus(stage(bare, NEW).take(...leaving().sentTo(trapQueues(2)[NEW])))).toBe('resolved');
});

test('a clear that was queued for the old partition follows them', () => {
  const old = leaving().take(traps('linkUp'));
  expect(lastStatus(stage(after, NEW).take(...old.sentTo(trapQueues(2)[NEW])))).toBe('resolved');
});

test('a clear that comes before them still counts', () => {
  expect(lastStatus(stage(after, NEW).take(traps('linkUp'), ...leaving().sentTo(trapQueues(2)[NEW])))).toBe('resolved');
});

const slowCause = configure(
  { 'slow.yaml': 'rules: [{ id: udld-one-way-link, for: 20s }]' },
  'partitions: 1\nrules: [slow.yaml]',
);
const shutdown = { alaUdldPortIfIndex: '1', alaUdldCurrentState: 'shutdown' };

test('an effect waits for a cause that is pending, in serve and in replay', () => {
  const dispatch = new DispatchStage(slowCause.policy, new Map());
  const correlate = stage(slowCause, 0).take(traps('linkDown'), traps('udldStateChange', shutdown));
  for (const input of correlate.sentTo(ALERTS_QUEUE)) dispatch.consume(JSON.parse(JSON.stringify(input)), NOW);
  dispatch.advance(NOW + 19_000);
  expect(dispatch.takeCommit().outputs).toEqual([]);
  dispatch.advance(NOW + 60_000);
  dispatch.advance(NOW + 90_000);
  expect(dispatch.takeCommit().outputs).toHaveLength(1);

  const network = new Network(slowCause).trap(ADDRESS, 'udldStateChange', shutdown).link(ADDRESS, 1, 'eth1', 'down');
  expect(network.wait('2m').headlines()).toEqual([expect.stringContaining('UDLD')]);
});
