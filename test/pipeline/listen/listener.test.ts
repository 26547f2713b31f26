import { appendFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BatchReader, BatchWriter } from '../../../src/pipeline/format/batch.ts';
import { partitionOf } from '../../../src/pipeline/format/queues.ts';
import { Admission, fairShare } from '../../../src/pipeline/listen/admission.ts';
import { Spool } from '../../../src/pipeline/listen/spool.ts';
import { scratch } from '../../support/scratch.ts';

test('a batch gives back what was put in it, less what is struck out', () => {
  const address = fc.oneof(fc.ipV4(), fc.ipV6());
  const record = fc.record({
    version: fc.constantFrom('1' as const, '2c' as const, '3' as const),
    inform: fc.boolean(),
    socket: fc.nat(255),
    receivedAt: fc.integer({ min: 0, max: 2 ** 47 }),
    source: address,
    origin: address,
    port: fc.nat(65_535),
    pdu: fc.nat(65_000).map((length) => Buffer.alloc(length, length % 251).toString('latin1')),
  });
  const writer = new BatchWriter();
  const read = (batch: Buffer) => {
    const records = [];
    for (const reader = new BatchReader(batch); reader.next(); ) {
      const { version, inform, socket, receivedAt, source, origin, port } = reader;
      records.push({
        version,
        inform,
        socket,
        receivedAt,
        source,
        origin,
        port,
        pdu: batch.toString('latin1', reader.start, reader.end),
      });
      if (inform) reader.strikeOut();
    }
    return records;
  };
  const property = fc.property(fc.array(record, { maxLength: 6 }), (records) => {
    for (const each of records) writer.add(each, Buffer.from(each.pdu, 'latin1'));
    const batch = writer.take();
    expect(read(batch)).toEqual(records);
    expect(read(batch)).toEqual(records.filter(({ inform }) => !inform));
  });
  fc.assert(property, { seed: 162, numRuns: 60 });
});

test('the partition of an address never changes, since stored state depends on it', () => {
  expect(
    ['192.0.2.1', '192.0.2.2', '2001:db8::1', '10.0.0.1'].map((address) => partitionOf(address, 256)),
  ).toMatchInlineSnapshot(`
    [
      52,
      125,
      40,
      51,
    ]
  `);
});

describe('the spool', () => {
  const drain = (spool: Spool) => {
    const lines = [];
    for (let line = spool.peek(); line !== undefined; spool.shift(), line = spool.peek()) lines.push(line);
    return lines;
  };

  test('keeps order across files while it is written and read, and leaves nothing behind', () => {
    const folder = scratch();
    const spool = new Spool(folder);
    const lines = Array.from({ length: 12 }, (_, at) => `${at}`.padEnd(1_000_000, '.'));
    for (const line of lines.slice(0, 6)) spool.append(line);
    expect(spool.peek()).toBe(lines[0]);
    for (const line of lines.slice(6)) spool.append(line);
    expect(spool.bytes).toBe(12_000_012);
    expect(drain(spool).map((line) => line.slice(0, 2))).toEqual(lines.map((line) => line.slice(0, 2)));
    expect([spool.empty, spool.bytes, readdirSync(folder)]).toEqual([true, 0, []]);
  });

  test('after a crash, gives every whole line and then the new ones', () => {
    const folder = scratch();
    const before = new Spool(folder);
    before.append('one');
    before.close();
    appendFileSync(join(folder, readdirSync(folder)[0]), '{"cut o');
    const after = new Spool(folder);
    after.append('two');
    expect(drain(after)).toEqual(['one', 'two']);
  });
});

describe('admission', () => {
  const admit = (admission: Admission, source: string, count: number) =>
    Array.from({ length: count }).filter(() => admission.refusal(source) === null).length;

  test('a fair share gives small demands all, and splits the rest', () => {
    expect([fairShare([1, 10, 500, 900], 211), fairShare([5, 5], 100), fairShare([5], 0)]).toEqual([100, 95, 0]);
  });

  test('has no limit below capacity, sheds the noisiest first above it, and everything with no room', () => {
    const admission = new Admission(10);
    const slice = (pressure: number) => {
      admission.nextSlice(pressure);
      return [
        admit(admission, 'noisy', 10_000),
        admit(admission, 'busy', 100),
        admit(admission, `quiet ${pressure}`, 1),
      ];
    };
    expect(slice(0.9)).toEqual([10_000, 100, 1]);
    expect(slice(1.25)).toEqual([4949, 100, 1]);
    expect(slice(1.9)).toEqual([0, 0, 1]);
    expect(slice(2)).toEqual([0, 0, 0]);
    expect(slice(0)).toEqual([10_000, 100, 1]);
  });

  test('while the kernel keeps dropping, a source that floods is cut until its flood ends', () => {
    const admission = new Admission(10);
    const slice = (flood: number, kernelDropped: boolean) => {
      const admitted = [admit(admission, 'flood', flood), admit(admission, 'busy', 100)];
      admission.nextSlice(0, kernelDropped);
      return admitted;
    };
    for (const dropped of [true, true, false, true, true, true]) expect(slice(7900, dropped)).toEqual([7900, 100]);
    expect([slice(12_000, false), slice(3000, false), slice(3000, false)]).toEqual([
      [1000, 100],
      [1000, 100],
      [3000, 100],
    ]);
  });

  test("the inbox's last quarter is kept for quiet sources", () => {
    const admission = new Admission(10);
    admit(admission, 'noisy', 100);
    expect([
      admission.refusal('noisy', 0.7),
      admission.refusal('noisy', 0.8),
      admission.refusal('quiet', 0.99),
    ]).toEqual([null, 'dropped:overload', null]);
  });

  test("the user's rate holds for each source, each second", () => {
    const admission = new Admission(10);
    admission.sourceRate = 50;
    expect([admit(admission, 'a', 80), admit(admission, 'b', 80), admission.refusal('a')]).toEqual([
      50,
      50,
      'dropped:source_rate',
    ]);
    for (let slice = 0; slice < 10; slice++) admission.nextSlice(0);
    expect(admit(admission, 'a', 80)).toBe(50);
  });
});
