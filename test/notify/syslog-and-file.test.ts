import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync, renameSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { createServer as createTlsServer } from 'node:tls';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, onTestFinished } from 'vitest';
import { jsonLines } from '../support/cli.ts';
import { scratch } from '../support/scratch.ts';
import { until } from '../support/wait.ts';
import { certificate, channelFor, cleared, firing, HOSTILE, listening, notice } from './support.ts';

/** The grammar of RFC 5424, section 6, for one element of structured data and a UTF-8 message. */
const RFC_5424 =
  /^<(\d{1,3})>1 \d{4}-\d\d-\d\dT[\d:]{8}\.\d{1,6}Z [!-~]{1,255} [!-~]{1,48} [!-~]{1,128} [!-~]{1,32} \[[\w@]{1,32}(?: \w{1,32}="(?:[^"\\\]]|\\["\\\]])*")+\] \ufeff(\P{Cc}+)$/u;

const read = (line: Buffer) => RFC_5424.exec(line.toString())?.slice(1);

describe('syslog', () => {
  it('sends a datagram for each change, of valid form and size whatever a device says', async () => {
    const lines: Buffer[] = [];
    const socket = createSocket('udp4').on('message', (line) => lines.push(line));
    await once(socket.bind(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void socket.close());
    const channel = channelFor({ type: 'syslog', url: `udp://127.0.0.1:${socket.address().port}`, facility: 'local4' });
    const wild = firing(2, {
      severity: 'critical',
      device: HOSTILE + '語'.repeat(500),
      rule: '語'.repeat(500),
      summary: HOSTILE + '語'.repeat(5000),
    });
    await channel.send(notice([firing(1), cleared(1), wild]));
    await until('three lines', () => lines.length === 3);
    expect(lines.map(read)).toEqual([
      ['163', 'MAJOR: core-1: Port 1 is down'],
      ['165', 'RESOLVED: core-1: Port 1 is down · lasted 4s'],
      ['162', expect.stringContaining('<!channel>')],
    ]);
    expect(lines[2].length).toBeLessThanOrEqual(2048);
  });

  it.each(['tcp', 'tls'])('frames by octet count over %s', async (scheme) => {
    let stream: Buffer | undefined;
    const take = async (socket: Socket) => {
      stream = await buffer(socket);
    };
    const port = await listening(scheme === 'tls' ? createTlsServer(certificate(), take) : createServer(take));
    const channel = channelFor(
      { type: 'syslog', url: `${scheme}://127.0.0.1:${port}`, ca: 'ca.pem' },
      { 'ca.pem': certificate().cert },
    );
    expect((await channel.send(notice([firing('é'), firing(2)]))).error).toBeUndefined();
    const frames = [];
    for (let rest = await until('the stream', () => stream); rest.length > 0; ) {
      const start = rest.indexOf(' ') + 1;
      const end = start + Number(rest.toString('ascii', 0, start));
      frames.push(read(rest.subarray(start, end))?.[1]);
      rest = rest.subarray(end);
    }
    expect(frames).toEqual(['MAJOR: core-1: Port é is down', 'MAJOR: core-1: Port 2 is down']);
  });

  it('will try again where the receiver hangs up on this host', async () => {
    const port = await listening(createServer((socket) => socket.resume().end()));
    const outcome = await channelFor({ type: 'syslog', url: `tcp://127.0.0.1:${port}` }).send(notice([firing(1)]));
    expect(outcome.permanent ?? outcome.error).toMatch(/refused the session/);
  });

  it('will try again where the receiver is gone, or never ends its handshake', async () => {
    const server = createServer();
    const port = await listening(server);
    const hung = await channelFor({ type: 'syslog', url: `tls://127.0.0.1:${port}`, timeout: '50ms' }).send(
      notice([firing(1)]),
    );
    server.close();
    const gone = await channelFor({ type: 'syslog', url: `tcp://127.0.0.1:${port}` }).send(notice([firing(1)]));
    expect([hung, gone].map(({ error, permanent }) => permanent ?? error)).toEqual([
      'no answer in 50ms',
      'the connection was refused (ECONNREFUSED)',
    ]);
  });
});

describe('file', () => {
  it('appends a line a message, makes its folder, and follows a rotation', async () => {
    const path = join(scratch(), 'log dir/alerts.jsonl');
    const channel = channelFor({ type: 'file', url: pathToFileURL(path).href });
    await channel.send(notice([firing(1, { summary: HOSTILE })]));
    await channel.send(notice([cleared(1)]));
    renameSync(path, `${path}.1`);
    await channel.send(notice([firing(2)], { id: 'third' }));
    expect(jsonLines(readFileSync(`${path}.1`, 'utf8'))).toMatchObject([
      { alerts: [{ summary: HOSTILE }] },
      { channel: 'it' },
    ]);
    expect(jsonLines(readFileSync(path, 'utf8'))).toMatchObject([{ id: 'third' }]);
  });

  it('starts a new line after a torn one', async () => {
    const path = join(scratch({ log: '{"id":"to' }), 'log');
    await channelFor({ type: 'file', path }).send(notice([firing(1)], { id: 'whole' }));
    expect(JSON.parse(readFileSync(path, 'utf8').split('\n')[1]).id).toBe('whole');
  });

  it('will try again where the file cannot be written', async () => {
    const { error, permanent } = await channelFor({ type: 'file', path: scratch() }).send(notice([firing(1)]));
    expect(permanent ?? error).toMatch(/EISDIR/);
  });
});
