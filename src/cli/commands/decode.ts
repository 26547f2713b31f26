import type { Command } from 'commander';
import { paint } from '../../core/colour.ts';
import { counted } from '../../core/counted.ts';
import { formatDuration } from '../../core/duration.ts';
import type { Device } from '../../core/model/device.ts';
import { printable } from '../../core/printable.ts';
import { InputError } from '../../core/problem.ts';
import type { TrapEvent } from '../../mib/event.ts';
import { eventJson } from '../../mib/query/event-json.ts';
import type { MibTree } from '../../mib/tree.ts';
import { type CapturedDatagram, readCapture } from '../../snmp/capture/read.ts';
import { decodePdu } from '../../snmp/pdu.ts';
import { Receiver } from '../../snmp/receiver.ts';
import { mibsFor } from '../mibs-for.ts';
import { type MibOptions, withJson, withMibs } from '../options.ts';
import { print, progress } from '../output.ts';

/** Stands for the sender of a datagram that was recorded without one. */
const NO_SOURCE = '0.0.0.0';

const AS_RECORDED = { offline: true, verbatim: true };

interface Decoder {
  receiver: Receiver;
  mibs: MibTree;
  deviceAt(address: string): Device;
}

interface Failure {
  error: string;
  reason?: string;
  receivedAt?: string | undefined;
  source?: string | undefined;
}

export function register(command: Command): void {
  withJson(withMibs(command))
    .argument('[file]', 'pcap, pcapng, a Net-SNMP dump or one hex datagram a line; standard input if left out')
    .addHelpText('after', '\nAny community is accepted. SNMPv3 needs the users of a --config file.')
    .action(decode);
}

async function decode(file: string | undefined, options: MibOptions & { json?: boolean }): Promise<void> {
  const decoder = await loadDecoder(options);
  const source = file === undefined || file === '-' ? process.stdin : file;
  if (source === process.stdin && process.stdin.isTTY) progress('Paste hex, one datagram a line. End with Ctrl-D.');
  const seen = { datagrams: 0, others: 0 };
  let firstError: string | undefined;
  let fatalError: string | undefined;
  for await (const chunk of readCapture(source, () => seen.others++)) {
    const lines = chunk.map((found) => {
      if ('bytes' in found) seen.datagrams++;
      else if (found.fatal) fatalError = found.error;
      else firstError ??= found.error;
      const result = decodeOne(decoder, found);
      if (options.json) return JSON.stringify('error' in result ? result : eventJson(result, decoder.mibs));
      return 'error' in result ? describeFailure(result) : describeEvent(result, decoder.mibs, found);
    });
    await print(lines.join('\n'));
  }
  if (seen.others > 0) progress(`Skipped ${counted(seen.others, 'packet')} with no SNMP.`);
  // A bad datagram is a result like any other. A recording that cannot be read is bad input.
  const message = fatalError ?? (seen.datagrams === 0 ? firstError : undefined);
  if (message !== undefined) throw new InputError({ file: typeof source === 'string' ? source : undefined, message });
  if (seen.datagrams === 0) progress('The input has no datagrams.');
}

async function loadDecoder(options: MibOptions): Promise<Decoder> {
  if (options.config === undefined) {
    // Without a configuration there is no need to load the code that reads one, which takes longer than all the rest.
    return {
      receiver: new Receiver({ communities: [], users: [], trustedRelays: [] }, AS_RECORDED),
      mibs: await mibsFor(undefined, options),
      deviceAt: (address) => ({ name: address, address, labels: {} }),
    };
  }
  const [{ loadConfigFor }, { loadInventory }] = await Promise.all([
    import('../../config/config.ts'),
    import('../../network/inventory/load.ts'),
  ]);
  const config = loadConfigFor(options.config, ['mibs', 'devices', 'communities', 'users', 'trustedRelays']);
  const inventory = loadInventory(config);
  return {
    receiver: new Receiver(config, AS_RECORDED),
    mibs: await mibsFor(config, options),
    deviceAt: (address) => inventory.deviceAt(address),
  };
}

function decodeOne({ receiver, mibs, deviceAt }: Decoder, found: CapturedDatagram): TrapEvent | Failure {
  if ('error' in found) return { error: found.error };
  const receivedAt = found.at ?? Date.now();
  const source = found.from ?? NO_SOURCE;
  const verdict = receiver.accept(found.bytes, source, receivedAt);
  if (!verdict.ok) {
    const time = found.at === null ? undefined : new Date(found.at).toISOString();
    return { error: verdict.detail, reason: verdict.reason, receivedAt: time, source: found.from ?? undefined };
  }
  const { origin } = verdict;
  return mibs.resolve(decodePdu(verdict.pdu, verdict.version), {
    receivedAt,
    source,
    origin,
    device: deviceAt(origin),
  });
}

function describeFailure({ error, receivedAt, source }: Failure): string {
  return `${[receivedAt, source, paint('red', 'not decoded:')].filter(Boolean).join('  ')} ${printable(error)}\n`;
}

function describeEvent(event: TrapEvent, mibs: MibTree, found: CapturedDatagram): string {
  const { device, source, trapOid, uptime } = event;
  const time = 'at' in found && found.at !== null ? new Date(found.at).toISOString() : '';
  const sender = device.name === source ? source : `${device.name} (from ${source})`;
  const name = event.trap === null ? mibs.label(trapOid) : `${event.module}::${event.trap}`;
  const facts = [`v${event.version} ${event.pdu}`, trapOid, uptime === null ? '' : `up ${formatDuration(uptime * 10)}`];
  const heading = [
    time,
    sender === NO_SOURCE ? '' : printable(sender),
    paint('bold', printable(name)),
    paint('dim', `(${facts.filter(Boolean).join(', ')})`),
  ];
  const rows = event.varbinds.map((varbind) => {
    const label =
      varbind.name === null ? mibs.label(varbind.oid) : [varbind.name, varbind.instance].filter(Boolean).join('.');
    const indexes = Object.entries(varbind.index).map(([index, value]) => `${index} ${value}`);
    // A single number says no more than the instance does.
    const isPlain = indexes.length === 0 || /^\d+$/.test(varbind.instance);
    const row = isPlain ? '' : paint('dim', printable(`  [${indexes.join(', ')}]`));
    return `    ${paint('cyan', printable(label))} = ${printable(varbind.text)}${row}`;
  });
  return [heading.filter(Boolean).join('  '), ...rows, ''].join('\n');
}
