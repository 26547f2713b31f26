import assert from 'node:assert/strict';
import { eventJson } from '../../src/mib/query/event-json.ts';
import type { MibTree } from '../../src/mib/tree.ts';
import { relayed } from '../../src/network/forward/relayed.ts';
import { readAnswer } from '../../src/snmp/answer.ts';
import { CaptureReader } from '../../src/snmp/capture/reader.ts';
import { encodeCommunityMessage, encodeNotification } from '../../src/snmp/encode.ts';
import { decodePdu } from '../../src/snmp/pdu.ts';
import type { Trap, Value } from '../../src/snmp/trap.ts';
import { Keyring } from '../../src/snmp/usm/keys.ts';
import { defaultContext, writeMessage } from '../../src/snmp/usm/message.ts';
import { discoveryProbe, UserSender } from '../../src/snmp/usm/sender.ts';
import { ethernet, fragments, ipv4, ipv6, pcap, pcapng, udp } from '../../test/snmp/capture/frames.ts';
import { ENGINE, NOW, outcome, receiverWith, settingsOf, userWith } from '../../test/snmp/support.ts';
import { link, linkTrap } from '../../test/support/udp.ts';
import { mutate, pick, type Random } from './mutate.ts';

export interface Target {
  next(): Buffer;
  /** Names the outcome. Throws where a promise of the code under test is broken. */
  run(input: Buffer): string;
}

const SOURCE = '192.0.2.1';
const CLOCK = { boots: ENGINE.boots, time: 1000 };
const USERS = [
  userWith(),
  userWith('md5'),
  userWith('sha', 'des'),
  userWith('sha256', 'aes128'),
  userWith('sha224', 'aes256c'),
  userWith('sha512', 'aes192'),
];

const VALUES: Value[] = [
  { type: 'Integer', raw: -40_000 },
  { type: 'Counter64', raw: '18446744073709551615' },
  { type: 'OctetString', raw: '07ea01050a0001052b0000' },
  { type: 'Opaque', raw: '9f780442f60000' },
  { type: 'ObjectIdentifier', raw: '2.999.4294967295' },
  { type: 'IpAddress', raw: '2001:db8::1' },
  { type: 'NoSuchInstance', raw: null },
];

const TRAPS: Trap[] = [
  linkTrap('down', 3),
  linkTrap('up', 10_104, 'inform'),
  { ...linkTrap('down', 3), version: '1', trapOid: '1.3.6.1.4.1.32473.0.17', agentAddress: '192.0.2.7' },
  { ...linkTrap('down', 3), varbinds: VALUES.map((value, at) => ({ oid: `1.3.6.1.6.3.18.1.${at + 1}.0`, ...value })) },
];

/** Changed datagrams of every version. A tenth are changed before they are signed, so that they get past USM. */
export function datagramTarget(random: Random, mibs: MibTree): Target {
  const receiver = receiverWith({ users: USERS, trustedRelays: SOURCE });
  const senders = settingsOf({ users: USERS }).users.map((user) => ({ user, sender: new UserSender(user, ENGINE.id) }));
  const community = TRAPS.map((trap) => encodeCommunityMessage(trap, 'public', 1));
  const v3 = [
    discoveryProbe(1),
    ...senders.flatMap(({ sender }) => TRAPS.map((trap) => sender.encode(trap, CLOCK, 1))),
  ];
  const engineId = ENGINE.id.toString('latin1');
  const scoped = TRAPS.map((trap) => Buffer.from(defaultContext(engineId) + encodeNotification(trap, 1), 'hex'));
  const arrival = {
    receivedAt: NOW,
    source: SOURCE,
    origin: SOURCE,
    device: { name: SOURCE, address: SOURCE, labels: {} },
  };
  return {
    next() {
      const kind = random(10);
      if (kind > 0) return mutate(random, pick(random, kind < 6 ? community : v3), community);
      const { user, sender } = pick(random, senders);
      const header = { id: 1, reportable: random(2) === 0, engineId, user: user.name, ...CLOCK };
      return writeMessage(header, sender.keys, mutate(random, pick(random, scoped), scoped).toString('hex'));
    },
    run(datagram) {
      const verdict = receiver.accept(datagram, SOURCE, NOW);
      readAnswer(datagram, { auth: null, priv: null });
      if (!verdict.ok) return verdict.reason;
      const reply = verdict.reply?.();
      if (reply) assert.equal(outcome(receiver.accept(reply, SOURCE, NOW)), 'not_a_notification');
      const trap = decodePdu(verdict.pdu, verdict.version);
      JSON.stringify(eventJson(mibs.resolve(trap, arrival), mibs));
      const copy = relayed(trap, arrival, random(2) === 0 ? '1' : '2c');
      if (copy)
        assert.equal(outcome(receiver.accept(encodeCommunityMessage(copy, 'public', 1), SOURCE, NOW)), 'accepted');
      return 'accepted';
    },
  };
}

/** Changed recordings of every format, each fed in two pieces. */
export function captureTarget(random: Random): Target {
  const trap = link('down', 3);
  const hex = trap.toString('hex');
  const rows = (hex.match(/.{1,32}/g) ?? []).map(
    (row, at) => `${`${16 * at}`.padStart(4, '0')}: ${row.replace(/../g, '$& ')}`,
  );
  const files = [
    pcap([ethernet(ipv4(udp(trap)), '8100000a0800'), ethernet(ipv6(udp(trap)))]),
    pcap(fragments(4, udp(trap), 48), { linkType: 101, littleEndian: false }),
    pcap(fragments(6, udp(trap), 72), { linkType: 101, nanoseconds: true }),
    pcapng([[1, ethernet(ipv4(udp(trap)), '88470001004000011140')]], { resolution: 9 }),
    pcapng([[113, Buffer.concat([Buffer.alloc(2), ethernet(ipv6(udp(trap)))])]], { littleEndian: false }),
    Buffer.from(`${hex}\r\n`),
    Buffer.from(`\ufeff${hex.slice(0, 60)}\n`, 'utf16le'),
    Buffer.from(`${JSON.stringify({ at: '2026-01-05T10:00:00Z', from: '[2001:db8::7%eth0]:161', hex })}\n`),
    Buffer.from(`Received ${trap.length} byte packet from UDP: [192.0.2.7]:161\n${rows.join('\n')}\n`),
  ];
  return {
    next: () => mutate(random, pick(random, files), files),
    run(file) {
      const reader = new CaptureReader();
      const cut = random(file.length + 1);
      const found = [...reader.write(file.subarray(0, cut)), ...reader.write(file.subarray(cut)), ...reader.end()];
      for (const item of found)
        if ('at' in item && item.at !== null) assert(!Number.isNaN(new Date(item.at).getTime()));
      if (reader.failed) return 'damaged';
      return found.some((item) => 'error' in item) ? 'errors' : 'read';
    },
  };
}

/** Made-up engine IDs and users, with a genuine trap in every hundred. `signed` ones come from a holder of the key. */
export function floodTarget(random: Random, signed: boolean): Target {
  const [user] = settingsOf({ users: userWith('sha256', 'aes128', 'operator') }).users;
  assert(user);
  const receiver = receiverWith({ users: user });
  const engineId = Buffer.from('8000000005aabbccdd', 'hex');
  const genuine = new UserSender(user, engineId).encode(linkTrap('down', 3), CLOCK, 1);
  const places = [genuine.indexOf(engineId) + 5, genuine.indexOf(user.name)];
  const keyring = new Keyring(user);
  const scoped = defaultContext('') + encodeNotification(linkTrap('down', 3), 1);
  return {
    next() {
      if (random(100) === 0) return genuine;
      const forged = Buffer.from(genuine);
      forged.writeUInt32BE(random(2 ** 32), pick(random, places));
      if (!signed) return forged;
      const madeUp = Buffer.from(`engine ${random(2 ** 32)}`);
      const header = { id: 1, reportable: false, engineId: madeUp.toString('latin1'), user: user.name, ...CLOCK };
      return writeMessage(header, keyring.keys(madeUp), scoped);
    },
    run(datagram) {
      const result = outcome(receiver.accept(datagram, SOURCE, NOW));
      assert.equal(result === 'accepted', signed || datagram.equals(genuine));
      return result;
    },
  };
}

/** Runs a target, and counts the outcomes into `counts`. A failure names its input. */
export function exercise(target: Target, times: number, counts: Record<string, number> = {}): Record<string, number> {
  for (let done = 0; done < times; done++) {
    const input = target.next();
    try {
      const result = target.run(input);
      counts[result] = (counts[result] ?? 0) + 1;
    } catch (cause) {
      throw new Error(`failed on ${input.toString('hex')}`, { cause });
    }
  }
  return counts;
}
