import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readAnswer } from '../../src/snmp/answer.ts';
import { encodeNotification } from '../../src/snmp/encode.ts';
import type { Rejected } from '../../src/snmp/receiver.ts';
import { cipherKey, localiseKey, masterKey } from '../../src/snmp/usm/keys.ts';
import { USM_STATS } from '../../src/snmp/usm/local-engine.ts';
import { defaultContext, writeMessage } from '../../src/snmp/usm/message.ts';
import { discoveryProbe, UserSender } from '../../src/snmp/usm/sender.ts';
import { MAX_PEERS } from '../../src/snmp/usm/user-security.ts';
import { linkTrap } from '../support/udp.ts';
import { SEEDED, v2Trap } from './arbitraries.ts';
import { accepted, decode, ENGINE, EVERY_USER, NOW, outcome, receiverWith, userWith } from './support.ts';

const DEVICE = Buffer.from('8000000903aabbccddeeff', 'hex');
const TRAP = linkTrap('down', 3);
const INFORM = linkTrap('down', 3, 'inform');
const CLOCK = { boots: 5, time: 10_000 };
const OUR_CLOCK = { boots: ENGINE.boots, time: 1000 };
const NOC = userWith('sha256', 'aes128', 'noc');
const FROM = '192.0.2.1';

const trapFrom = (user, clock = CLOCK, engineId = DEVICE) => new UserSender(user, engineId).encode(TRAP, clock);

describe('keys', () => {
  const engineId = Buffer.from('000000000000000000000002', 'hex');
  const localised = (auth) => localiseKey(auth, masterKey(auth, 'maplesyrup'), engineId);

  test.each([
    ['md5', '9faf3283884e92834ebc9847d8edd963', '526f5eed9fcce26f8964c2930787d82b'],
    ['sha', '9fb5cc0381497b3793528939ff788d5d79145211', '6695febc9288e36282235fc7151f128497b38f3f'],
  ] as const)('%s matches RFC 3414 A.3', (auth, master, local) => {
    expect(masterKey(auth, 'maplesyrup').toString('hex')).toBe(master);
    expect(localised(auth).toString('hex')).toBe(local);
  });

  test.each([
    ['md5', '526f5eed9fcce26f8964c2930787d82b79eff44a90650ee0a3a40abfac5acc12'],
    ['sha', '6695febc9288e36282235fc7151f128497b38f3f9b8b6d78936ba6e7d19dfd9c'],
  ] as const)("Cisco's extension of a %s key matches draft-reeder-snmpv3-usm-3desede", (auth, key) => {
    expect(cipherKey(auth, 'aes256c', localised(auth), engineId).toString('hex')).toBe(key);
  });

  test('the two extensions differ only under the shorter hashes', () => {
    const differs = (auth) =>
      !cipherKey(auth, 'aes256', localised(auth), engineId).equals(
        cipherKey(auth, 'aes256c', localised(auth), engineId),
      );
    expect(['md5', 'sha', 'sha224', 'sha256', 'sha384', 'sha512'].filter(differs)).toEqual(['md5', 'sha', 'sha224']);
  });
});

test('a notification under any pair of protocols decodes to what was encoded', () => {
  const receiver = receiverWith({ users: EVERY_USER }, { offline: true });
  const senders = EVERY_USER.map((user) => new UserSender(user, DEVICE));
  const roundTrip = fc.property(
    fc.constantFrom(...senders),
    v2Trap,
    fc.nat(),
    fc.nat(),
    (sender, trap, boots, time) => {
      expect(decode(sender.encode(trap, { boots, time }), receiver)).toEqual({ ...trap, version: '3' });
    },
  );
  fc.assert(roundTrip, SEEDED);
});

describe('a trap', () => {
  const otherPassphrase = (part) => ({ ...NOC, [part]: { ...NOC[part], passphrase: 'another passphrase' } });

  test.each([
    [{ ...NOC, name: 'NOC\u001b[2J' }, 'unknown_user', 'unknown user "NOC [2J"'],
    [userWith('sha256', undefined, 'noc'), 'security_level', 'sent authNoPriv, but is configured for authPriv'],
    [userWith(undefined, undefined, 'noc'), 'security_level', 'sent noAuthNoPriv'],
    [otherPassphrase('auth'), 'wrong_digest', 'wrong auth passphrase for user "noc"'],
    [userWith('sha', 'aes128', 'noc'), 'wrong_digest', 'the sender uses md5 or sha, not sha256'],
    [otherPassphrase('priv'), 'decryption_failed', 'wrong priv passphrase'],
    [userWith('sha256', 'des', 'noc'), 'decryption_failed', 'priv protocol is not aes128'],
  ])('with the wrong credentials is told apart, and not answered (%#)', (user, reason, detail) => {
    const verdict = receiverWith({ users: [NOC] }).accept(trapFrom(user), FROM, NOW);
    expect(verdict).toEqual({ ok: false, reason, detail: expect.stringContaining(detail) });
    expect(JSON.stringify(verdict)).not.toMatch(/another passphrase/);
  });

  test('with any one byte changed is rejected, and the datagram is left as it was', () => {
    const receiver = receiverWith({ users: [NOC] });
    const genuine = trapFrom(NOC);
    for (const at of genuine.keys()) {
      const forged = Buffer.from(genuine);
      forged[at] ^= 1;
      expect(receiver.accept(forged, FROM, NOW).ok).toBe(false);
      forged[at] ^= 1;
      expect(forged).toEqual(genuine);
    }
    expect(outcome(receiver.accept(Buffer.concat([genuine, Buffer.alloc(9)]), FROM, NOW))).toBe('accepted');
  });

  test('with an empty or shortened digest is rejected', () => {
    const sender = new UserSender(userWith('md5', undefined, 'noc'), DEVICE);
    const receiver = receiverWith({ users: [userWith('sha256', undefined, 'noc')] });
    expect(outcome(receiver.accept(sender.encode(TRAP, CLOCK), FROM, NOW))).toBe('wrong_digest');
    const unsigned = trapFrom(userWith(undefined, undefined, 'noc'));
    unsigned[unsigned.indexOf('040100020103', 'hex') + 2] = 1;
    expect(outcome(receiver.accept(unsigned, FROM, NOW))).toBe('wrong_digest');
  });

  test('that asks for Reports, as some devices do, is still a trap', () => {
    const engineId = DEVICE.toString('latin1');
    const header = { id: 1, reportable: true, engineId, user: 'noc', ...CLOCK };
    const datagram = writeMessage(
      header,
      new UserSender(NOC, DEVICE).keys,
      defaultContext(engineId) + encodeNotification(TRAP, 1),
    );
    expect(receiverWith({ users: [NOC] }).accept(datagram, FROM, NOW)).toMatchObject({ ok: true, inform: false });
  });

  test('is taken from each of several users with one name', () => {
    const users = [NOC, otherPassphrase('auth'), otherPassphrase('priv'), userWith('md5', undefined, 'noc')];
    const receiver = receiverWith({ users });
    expect(users.map((user) => outcome(receiver.accept(trapFrom(user), FROM, NOW)))).toEqual(
      users.map(() => 'accepted'),
    );
    expect(outcome(receiver.accept(trapFrom(userWith('sha256', 'des', 'noc')), FROM, NOW))).toBe('decryption_failed');
  });

  test("is held to its user's engine IDs and sources", () => {
    const receiver = receiverWith({ users: [{ ...NOC, engineIds: DEVICE.toString('hex'), sources: '192.0.2.0/24' }] });
    expect(outcome(receiver.accept(trapFrom(NOC), FROM, NOW))).toBe('accepted');
    expect(outcome(receiver.accept(trapFrom(NOC), '10.0.0.1', NOW))).toBe('source_not_allowed');
    expect(outcome(receiver.accept(trapFrom(NOC, CLOCK, Buffer.from('other')), FROM, NOW))).toBe('unknown_engine');
  });
});

describe('the time window of traps', () => {
  function after(first: typeof CLOCK, user = NOC) {
    const receiver = receiverWith({ users: [user] });
    accepted(receiver.accept(trapFrom(NOC, first), FROM, NOW));
    return receiver;
  }

  test.each([
    [5, 9850, 0, 'accepted'],
    [5, 9849, 0, 'time_window'],
    [5, 10_000, 150, 'accepted'],
    [5, 10_000, 151, 'time_window'],
    [5, 10_001, 86_400, 'accepted'],
    [6, 0, 0, 'accepted'],
    [2 ** 31 - 1, 1, 0, 'time_window'],
    [4, 20_000, 0, 'time_window'],
  ])('after boot 5 at 10000 s: boot %i at %i s, %i s later, is %s', (boots, time, later, expected) => {
    expect(outcome(after(CLOCK).accept(trapFrom(NOC, { boots, time }), FROM, NOW + later * 1000))).toBe(expected);
  });

  test('a device that lost its boot count is named with the remedy, which works', () => {
    const restarted = trapFrom(NOC, { boots: 1, time: 30 });
    const { detail, quiet } = after(CLOCK).accept(restarted, FROM, NOW) as Rejected;
    expect(detail).toMatch(/restarted without keeping its boot count.*checkTime: false/);
    expect(quiet).toBeUndefined();
    expect((after(CLOCK).accept(restarted, '192.0.2.2', NOW) as Rejected).detail).toContain(`engine ID with ${FROM}`);
    expect(outcome(after(CLOCK, { ...NOC, checkTime: false }).accept(restarted, FROM, NOW))).toBe('accepted');
  });

  test('a device whose clock always says zero is not shut out', () => {
    const zero = { boots: 0, time: 0 };
    expect(outcome(after(zero).accept(trapFrom(NOC, zero), FROM, NOW + 86_400_000))).toBe('accepted');
  });

  test('forged messages neither move a clock nor push it out of the cache', () => {
    const receiver = after(CLOCK);
    const forged = trapFrom(
      { ...NOC, auth: { protocol: 'sha256', passphrase: 'a wrong guess' } },
      { boots: 99, time: 1 },
    );
    expect(outcome(receiver.accept(forged, FROM, NOW))).toBe('wrong_digest');
    const engineAt = forged.indexOf(DEVICE);
    for (let engine = 0; engine <= MAX_PEERS; engine++) {
      forged.writeUInt32BE(engine, engineAt);
      receiver.accept(forged, FROM, NOW);
    }
    expect(outcome(receiver.accept(trapFrom(NOC, { boots: 4, time: 1 }), FROM, NOW))).toBe('time_window');
    expect(outcome(receiver.accept(trapFrom(NOC), FROM, NOW))).toBe('accepted');
  });
});

describe('an inform', () => {
  const sender = new UserSender(NOC, ENGINE.id);
  const receiver = receiverWith({ users: [NOC] });
  const ask = (datagram: Buffer) => {
    const verdict = receiver.accept(datagram, FROM, NOW);
    const reply = verdict.ok ? verdict.reply?.() : verdict.reply;
    return { verdict, answer: reply && readAnswer(reply, sender.keys) };
  };

  test('starts with a discovery, which is answered and is no cause for a warning', () => {
    expect(ask(discoveryProbe(9))).toMatchObject({
      verdict: { reason: 'discovery', quiet: true },
      answer: {
        id: 9,
        report: USM_STATS.unknown_engine,
        message: { engineId: ENGINE.id.toString('latin1'), ...OUR_CLOCK },
      },
    });
  });

  test('in time is answered at its own security level', () => {
    expect(ask(sender.encode(INFORM, OUR_CLOCK, 10))).toMatchObject({
      verdict: { ok: true, inform: true },
      answer: {
        id: 10,
        report: null,
        errorStatus: 0,
        message: { authenticated: true, encrypted: true, reportable: false },
      },
    });
  });

  test.each([
    [0, 0, 'discovery'],
    [6, 1000, 'time_window'],
    [7, 849, 'time_window'],
    [7, 1151, 'time_window'],
  ])('at boot %i, %i s gets the time in a signed Report', (boots, time, reason) => {
    expect(ask(sender.encode(INFORM, { boots, time }))).toMatchObject({
      verdict: { reason },
      answer: { report: USM_STATS.time_window, message: { authenticated: true, ...OUR_CLOCK } },
    });
  });

  test.each([
    ['unknown_user', { ...NOC, name: 'nobody' }, ENGINE.id],
    ['wrong_digest', userWith('md5', 'aes128', 'noc'), ENGINE.id],
    ['security_level', userWith('sha256', undefined, 'noc'), ENGINE.id],
    ['decryption_failed', userWith('sha256', 'aes256', 'noc'), ENGINE.id],
    ['unknown_engine', NOC, DEVICE],
  ])('that fails gets a Report: %s', (reason, user, engineId) => {
    expect(ask(new UserSender(user, engineId).encode(INFORM, OUR_CLOCK))).toMatchObject({
      verdict: { reason },
      answer: { report: USM_STATS[reason] },
    });
  });

  test('never gets an answer to an answer', () => {
    for (const request of [discoveryProbe(1), sender.encode(INFORM, CLOCK), sender.encode(INFORM, OUR_CLOCK)]) {
      const verdict = receiver.accept(request, FROM, NOW);
      const reply = verdict.ok ? verdict.reply() : verdict.reply;
      expect(receiver.accept(reply, FROM, NOW)).toEqual({
        ok: false,
        reason: 'not_a_notification',
        detail: expect.any(String),
      });
    }
  });

  test('in a recording is read whatever its engine and time, and never answered', () => {
    const offline = receiverWith({ users: [NOC] }, { offline: true });
    expect(offline.accept(sender.encode(INFORM, CLOCK), FROM, 0)).toMatchObject({ ok: true, reply: undefined });
  });
});
