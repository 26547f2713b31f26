import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { type CapturedDatagram, readCapture } from '../../../src/snmp/capture/read.ts';
import { link } from '../../support/udp.ts';
import { decode } from '../support.ts';
import { bytes, ethernet, fragments, ipv4, ipv6, pcap, pcapng, START, udp } from './frames.ts';

const TRAP = link('down', 3);
const HEX = TRAP.toString('hex');
const V4 = ipv4(udp(TRAP));
const V6 = ipv6(udp(TRAP));
const FIRST = { at: START + 250, from: '192.0.2.7', bytes: TRAP };
const BARE = { at: null, from: null, bytes: TRAP };

async function readInPieces(content: Buffer, size: number) {
  const pieces = Array.from({ length: Math.ceil(content.length / size) }, (_, at) =>
    content.subarray(at * size, (at + 1) * size),
  );
  const found: CapturedDatagram[] = [];
  for await (const chunk of readCapture(Readable.from(pieces))) found.push(...chunk);
  return found;
}

/** Also checks that it makes no difference where a stream is cut. */
async function read(content: Buffer | string) {
  const found = await readInPieces(Buffer.from(content), 2 ** 30);
  for (const size of [1, 7]) expect(await readInPieces(Buffer.from(content), size)).toEqual(found);
  return found;
}

const error = (pattern: RegExp, rest = {}) => ({ error: expect.stringMatching(pattern), ...rest });

describe('packet captures', () => {
  test.each([
    ['Ethernet, with padding and a checksum', 1, bytes(ethernet(V4), '0000deadbeef')],
    ['a VLAN', 1, ethernet(V4, '8100000a0800')],
    ['two VLANs', 1, ethernet(V4, '88a8000a8100000b0800')],
    ['MPLS', 1, ethernet(V4, '88470001004000011140')],
    ['IP options', 1, ethernet(ipv4(udp(TRAP), { options: '01010100' }))],
    ['the flag not to fragment', 1, ethernet(ipv4(udp(TRAP), { fragment: 0x4000 }))],
    ['any port', 1, ethernet(ipv4(udp(TRAP, 40_000)))],
    ['Linux cooked', 113, bytes('0000000100060200000000070000', '0800', V4)],
    ['Linux cooked, version 2', 276, bytes('0800', '000000000002000100060200000000070000', V4)],
    ['BSD loopback', 0, bytes('02000000', V4)],
    ['bare IP', 101, V4],
  ])('%s', async (_, linkType, frame) => {
    expect(await read(pcap([frame], { linkType }))).toEqual([FIRST]);
  });

  test('IPv6, also behind extension headers', async () => {
    const found = await read(
      pcap([V6, ipv6(bytes('3c00010400000000', '1100010400000000', udp(TRAP)), 0)].map((ip) => ethernet(ip))),
    );
    expect(found).toMatchObject([1, 2].map(() => ({ from: '2001:db8::7', bytes: TRAP })));
  });

  test.each([
    ['big-endian pcap', pcap([ethernet(V4)], { littleEndian: false })],
    ['pcap in nanoseconds', pcap([ethernet(V4)], { nanoseconds: true })],
    ['gzipped pcap', gzipSync(pcap([ethernet(V4)]))],
    ['pcapng', pcapng([[1, ethernet(V4)]])],
    ['big-endian pcapng in nanoseconds', pcapng([[1, ethernet(V4)]], { littleEndian: false, resolution: 9 })],
    ['pcapng in powers of two', pcapng([[1, ethernet(V4)]], { resolution: 0x8a })],
  ])('%s', async (_, file) => {
    expect(await read(file)).toEqual([FIRST]);
  });

  test('pcapng with several interfaces and sections', async () => {
    const first = pcapng([
      [1, ethernet(V4)],
      [101, V4],
    ]);
    const found = await read(bytes(first, pcapng([[101, V4]], { littleEndian: false })));
    expect(found).toEqual([FIRST, { ...FIRST, at: START + 1250 }, FIRST]);
  });

  test("a file that Wireshark's own tools wrote", async () => {
    const found = await read(readFileSync(new URL('../../fixtures/capture/merged.pcapng', import.meta.url)));
    expect(found).toEqual([FIRST, { at: START + 1500, from: '2001:db8::7', bytes: TRAP }]);
  });

  test('a file that tcpdump -i any wrote', async () => {
    const [found] = await read(readFileSync(new URL('../../fixtures/capture/any.pcap', import.meta.url)));
    expect(found).toMatchObject({ from: '127.0.0.1' });
    expect(decode(found.bytes).trapOid).toBe('1.3.6.1.6.3.1.1.5.3');
  });

  test('other traffic is skipped, but anything to the trap port is shown', async () => {
    const noise = Buffer.from('not SNMP');
    const others = [
      ethernet(noise, '0806'),
      ethernet(ipv4(udp(TRAP), { protocol: 6 })),
      ethernet(ipv4(udp(noise, 53))),
    ];
    expect(await read(pcap([...others, ethernet(ipv4(udp(noise)))]))).toMatchObject([{ bytes: noise }]);
  });

  test.each([4, 6] as const)('IPv%i fragments, out of order, repeated and mixed with others', async (version) => {
    const other = link('up', 4);
    const [a, b, c] = fragments(version, udp(TRAP), 48, 1);
    const [x, y, z] = fragments(version, udp(other), 48, 2);
    const found = await read(pcap([c, x, a, a, y, b, z], { linkType: 101 }));
    expect(found).toMatchObject([{ bytes: TRAP, at: START + 5250 }, { bytes: other }]);
  });

  test('what a capture lacks is named, with the remedy', async () => {
    const frames = [fragments(4, udp(TRAP), 48)[0], V4.subarray(0, 68), V4];
    expect(await read(pcap(frames, { linkType: 101 }))).toEqual([
      error(/^packet 2: .*192\.0\.2\.7.*snapshot length/),
      { ...FIRST, at: START + 2250 },
      error(/^packet 1: IP fragments .* missing; a capture filter/),
    ]);
    expect(await read(pcap([V4, V4], { linkType: 127 }))).toEqual([error(/link type 127 is not supported/)]);
  });

  test('a damaged file gives what came before the damage', async () => {
    const file = pcap([V4, V4], { linkType: 101 });
    expect(await read(file.subarray(0, -5))).toEqual([FIRST, error(/^after packet 1: the file ends/, { fatal: true })]);
    file.writeUInt32LE(2 ** 31, file.length - V4.length - 8);
    expect(await read(file)).toEqual([FIRST, error(/damaged: a record claims/, { fatal: true })]);
    expect((await read(gzipSync(`${HEX}\n`).subarray(0, 20))).at(-1)).toEqual(
      error(/gzip file is damaged/, { fatal: true }),
    );
  });
});

describe('text', () => {
  const pairs = HEX.match(/../g) ?? [];

  test.each([
    ['plain', HEX],
    ['spaced and upper-case', ` ${pairs.join(' ').toUpperCase()} `],
    ['in groups of four', HEX.replace(/..../g, '$& ')],
    ['with colons', pairs.join(':')],
    ['with 0x', `0x${HEX}`],
    ['as a C array', pairs.map((pair) => `0x${pair}`).join(', ')],
    ['pasted from Markdown', `\`\`\`text\n// core-1\n${HEX}\n\`\`\``],
    ['in a JSON list with a line for each', `[\n{"hex": "${HEX}"},\n]`],
    ['with comments and blank lines', `# from core-1\n\n${HEX}\n\n`],
  ])('hex: %s', async (_, text) => {
    expect(await read(text)).toEqual([BARE]);
  });

  test.each([
    ['a BOM and CRLF', Buffer.from(`\ufeff${HEX}\r\nxyz\r\n`)],
    ['bare CR', Buffer.from(`${HEX}\rxyz\r`)],
    ['UTF-16', Buffer.from(`\ufeff${HEX}\r\nxyz\r\n`, 'utf16le')],
    ['UTF-16 with no mark', Buffer.from(`${HEX}\nxyz`, 'utf16le').swap16()],
  ])('saved with %s', async (_, file) => {
    expect(await read(file)).toEqual([BARE, error(/^line 2: "x" is not a hex digit/)]);
  });

  test('a dump in rows, even where its text column looks like hex', async () => {
    const datagram = Buffer.from('0123456789abcdefAB');
    const rows = (second: string) =>
      `30 31 32 33  34 35 36 37  38 39 61 62  63 64 65 66    0123456789abcdef\n${second}: 41 42          AB\n`;
    const dump = `Received 18 byte packet from UDP/IPv6: [2001:db8::7]:4000\n0000: ${rows('0016')}\nlinkDown and so on\n`;
    const received = { at: null, from: '2001:db8::7', bytes: datagram };
    expect(await read(dump + dump.replace(/ +/g, ' '))).toEqual([received, received]);
    expect(await read(`00000000: ${rows('00000010')}`.repeat(2))).toEqual(
      [1, 2].map(() => ({ ...received, from: null })),
    );
  });

  test('JSON lines, with each fault named by line', async () => {
    const lines = [
      { at: '2026-01-05T11:00:00.250+01:00', from: '::ffff:192.0.2.7', hex: HEX, note: 'ignored' },
      { at: '2026-01-05 10:00:00.25', from: '192.0.2.7:161', hex: pairs.join(' ') },
      { hex: HEX },
      { at: '5/1/2026', hex: HEX },
      { from: 'core-1', hex: HEX },
      { hex: '307' },
      {},
    ];
    expect(await read(`${lines.map((line) => JSON.stringify(line)).join('\n')}\n{"at`)).toEqual([
      FIRST,
      FIRST,
      BARE,
      error(/^line 4: "at": expected an ISO time/),
      error(/^line 5: "from": expected an IP address/),
      error(/^line 6: "hex": an odd number/),
      error(/^line 7: "hex" is missing/),
      error(/^line 8: not valid JSON/),
    ]);
  });

  test('a line with no end is refused at the limit', async () => {
    const found = await readInPieces(Buffer.alloc(3 * 2 ** 20, '30'), 65_536);
    expect(found).toEqual([error(/^line 1: .*limit of 1 MiB/, { fatal: true })]);
  });

  test('nothing', async () => {
    expect(await read('')).toEqual([]);
  });
});
