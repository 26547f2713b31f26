import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type Arrival, blankArrival, Inbox } from '../../../src/pipeline/listen/inbox.ts';

function takeOne(inbox: Inbox) {
  const arrival = blankArrival();
  const datagram = inbox.take(arrival);
  return datagram && { ...arrival, bytes: datagram.toString('latin1') };
}

test('the inbox gives back what was put in, in order, however puts and takes alternate', () => {
  const put = fc.record({
    socket: fc.nat(255),
    address: fc.oneof(fc.ipV4(), fc.ipV6()),
    port: fc.nat(65_535),
    receivedAt: fc.integer({ min: 0, max: 2 ** 47 }),
    length: fc.oneof(fc.nat(200), fc.integer({ min: 40_000, max: 65_527 })),
  });
  const steps = fc.array(fc.option(put, { freq: 3 }), { maxLength: 40, size: 'max' });
  const property = fc.property(steps, (puts) => {
    const inbox = new Inbox();
    const waiting: (Arrival & { bytes: string })[] = [];
    for (const [at, step] of puts.entries()) {
      if (step) {
        const { length, ...arrival } = step;
        const datagram = Buffer.alloc(length, at);
        expect(inbox.put(datagram, arrival)).toBe(true);
        waiting.push({ ...arrival, bytes: datagram.toString('latin1') });
        datagram.fill(255);
      } else expect(takeOne(inbox)).toEqual(waiting.shift());
      expect(inbox.empty).toBe(waiting.length === 0);
    }
    expect(waiting.map(() => takeOne(inbox))).toEqual(waiting);
  });
  fc.assert(property, { seed: 162, numRuns: 40 });
});

test.for([
  [0, 262_144],
  [128, 131_072],
  [65_507, 256],
])('of datagrams of %i bytes it holds %i, and as many again once emptied', ([length, most]) => {
  const inbox = new Inbox();
  const [datagram, arrival] = [Buffer.alloc(length), blankArrival()];
  for (const _round of [1, 2]) {
    let [put, taken] = [0, 0];
    while (put <= most && inbox.put(datagram, arrival)) put++;
    expect([put, inbox.fill]).toEqual([most, 1]);
    while (inbox.take(arrival)) taken++;
    expect([taken, inbox.fill]).toEqual([most, 0]);
  }
});
