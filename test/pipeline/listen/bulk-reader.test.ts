import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, onTestFinished, test } from 'vitest';
import { BulkReader, SLOTS } from '../../../src/pipeline/listen/bulk-reader.ts';
import { loadLibc } from '../../../src/pipeline/listen/libc.ts';
import { bindSocket } from '../../../src/pipeline/listen/sockets.ts';
import { device } from '../../support/udp.ts';

const SENDER = `
  const [from, to, port, ...sizes] = process.argv.slice(1);
  const socket = require('node:dgram').createSocket(from.includes(':') ? 'udp6' : 'udp4');
  socket.bind(0, from, async () => {
    for (const [at, size] of sizes.entries()) await new Promise((sent) => socket.send(Buffer.alloc(+size, at), +port, to, sent));
    console.log(socket.address().port);
    socket.close();
  });`;

/** Blocks this thread meanwhile, so that node:dgram takes none of them. Returns what must be read. */
function sendNow(from: string, to: string, port: number, sizes: number[]) {
  const sourcePort = Number(execFileSync(process.execPath, ['-e', SENDER, from, to, ...[port, ...sizes].map(String)]));
  return sizes.map((size, at) => ({ bytes: Buffer.alloc(size, at).toString('hex'), port: sourcePort }));
}

async function listening(host: string, port = 0) {
  const { socket, endpoint } = await bindSocket({ host, port }, [], 1024 * 1024);
  onTestFinished(() => void socket.close());
  const reader = new BulkReader(loadLibc(), endpoint);
  const read = () => {
    const datagrams: { bytes: string; address: string; port: number }[] = [];
    const count = reader.read((bytes, address, port) =>
      datagrams.push({ bytes: bytes.toString('hex'), address, port }),
    );
    expect(count).toBe(datagrams.length);
    return datagrams;
  };
  return { socket, port: endpoint.port, read };
}

describe.skipIf(process.platform !== 'linux')('reading in bulk', () => {
  test.for([
    ['IPv4', '0.0.0.0', '127.0.0.9', '127.0.0.1'],
    ['IPv6', '::1', '::1', '::1'],
    ['IPv4 on an IPv6 socket', '::', '127.200.0.9', '127.0.0.1'],
  ])('gives the bytes, order and sender that node:dgram does: %s', async ([, host, from, to], { skip }) => {
    if (host.includes(':')) (await device('::1').catch(() => skip('this host has no IPv6 loopback'))).socket.close();
    const { socket, port, read } = await listening(host);
    sendNow(from, to, port, [1]);
    const [, { address }] = await once(socket, 'message');

    const sent = sendNow(from, to, port, [0, 65_507, ...Array.from({ length: SLOTS }, (_, at) => at + 1)]);
    const reads = [read(), read(), read()];
    expect(reads.map(({ length }) => length)).toEqual([SLOTS, 2, 0]);
    expect(reads.flat()).toEqual(sent.map((datagram) => ({ ...datagram, address })));
  });

  test('keeps apart two sockets on one port, and two senders', async () => {
    const first = await listening('127.0.0.2');
    const second = await listening('127.0.0.3', first.port);
    sendNow('127.0.0.21', '127.0.0.2', first.port, [1]);
    sendNow('127.0.0.31', '127.0.0.3', first.port, [1]);
    sendNow('127.0.0.32', '127.0.0.3', first.port, [1]);
    expect([first, second].map(({ read }) => read().map(({ address }) => address))).toEqual([
      ['127.0.0.21'],
      ['127.0.0.31', '127.0.0.32'],
    ]);
  });
});
