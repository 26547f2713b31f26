import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { conversionYaml } from '../../../src/cli/import/conversion.ts';
import { convertSnmptrapd } from '../../../src/cli/import/snmptrapd/convert.ts';
import { loadConfig } from '../../../src/config/config.ts';
import { encodeCommunityMessage } from '../../../src/snmp/encode.ts';
import { Receiver } from '../../../src/snmp/receiver.ts';
import { localiseKey, masterKey } from '../../../src/snmp/usm/keys.ts';
import { UserSender } from '../../../src/snmp/usm/sender.ts';
import { scratch } from '../../support/scratch.ts';
import { linkTrap } from '../../support/udp.ts';
import { mibs } from './harness.ts';

function convert(content: string | Buffer) {
  const conversion = convertSnmptrapd([join(scratch({ conf: content }), 'conf')], mibs);
  const yaml = conversionYaml(conversion);
  return {
    yaml,
    written: parse(yaml),
    config: loadConfig(join(scratch({ 'trapline.yaml': yaml }), 'trapline.yaml'), {}),
    remarks: conversion.remarks.map(
      ({ line, message }) => `${line}: ${message.replace(/(left out|changed):.*/, '$1')}`,
    ),
  };
}

test.each([
  ['1162', '0.0.0.0:1162'],
  ['udp:162', '0.0.0.0:162'],
  ['UDP:10.0.0.1', '10.0.0.1:162'],
  ['localhost:1162', 'localhost:1162'],
  ['udp6:162', '[::]:162'],
  ['udpv6:[::1]:1162', '[::1]:1162'],
  ['udp6:[2001:db8::1]', '[2001:db8::1]:162'],
])('the address %s is %s', (address, listen) => {
  expect(convert(`snmpTrapdAddr ${address}`)).toMatchObject({ written: { listen: [listen] }, remarks: [] });
});

test('a file that lets nobody in listens where snmptrapd does, and lets nobody in', () => {
  expect(convert('# nothing\n').written).toEqual({ listen: ['0.0.0.0:162'], communities: [] });
});

test('communities keep their senders, and one with a sender that cannot be kept is not opened to all', () => {
  const { written, remarks } = convert(
    [
      'authCommunity log,execute,net lab 10.1.0.0/255.255.0.0',
      'authCommunity log lab 2001:db8::/32',
      'authCommunity log open 10.0.0.1',
      'authCommunity log open default .1.3.6.1.6',
      'authCommunity log named nms.example.org',
      'authCommunity log denied !10.0.0.1',
    ].join('\n'),
  );
  expect(written.communities).toEqual([{ name: 'lab', sources: ['10.1.0.0/16', '2001:db8::/32'] }, 'open']);
  expect(remarks).toEqual(['4: authCommunity changed', '5: authCommunity left out', '6: authCommunity left out']);
});

// biome-ignore-start lint/suspicious/noTemplateCurlyInString: a configuration would take these for variables
test.each(['010', 'no', 'null', '~', 'a: #b', '${HOME}', '$${HOME}x${A:-b}', '*x', "it's", 'grün'])(
  'the community %s arrives unchanged',
  (name) => {
    expect(convert(`authCommunity log "${name}"`).config.communities).toEqual([{ name }]);
  },
);
// biome-ignore-end lint/suspicious/noTemplateCurlyInString: see above

test('users', () => {
  const { written, remarks } = convert(
    [
      'authUser log -s usm noc priv',
      'createUser -e 0x8000000001020304 noc SHA-256 "two words \\" here" AES-256',
      'createUser -e 8000000001020305 noc SHA-256 "two words \\" here" AES-256',
      'createUser old MD5 authpass1 DES privpass1',
      'authUser log old',
      'createUser bare',
      'authUser log bare',
      'authUser log nobody',
      'engineID trap1',
    ].join('\n'),
  );
  const passphrase = 'two words " here';
  expect(written.users).toEqual([
    {
      name: 'noc',
      auth: { protocol: 'sha256', passphrase },
      priv: { protocol: 'aes256', passphrase },
      engineIds: ['0x8000000001020304', '0x8000000001020305'],
    },
    {
      name: 'old',
      auth: { protocol: 'md5', passphrase: 'authpass1' },
      priv: { protocol: 'des', passphrase: 'privpass1' },
    },
    { name: 'old', auth: { protocol: 'md5', passphrase: 'authpass1' } },
  ]);
  expect(written.engineId).toBe('0x80001f88047472617031');
  expect(remarks).toEqual([
    '4: createUser changed',
    '6: createUser left out',
    '8: authUser left out',
    '9: engineID changed',
  ]);
});

test('"forward default" takes the traps that no other forward names', () => {
  const { written, remarks } = convert(
    [
      'authCommunity log,net lab',
      'forward default nms.example.org',
      'forward IF-MIB::linkDown udp:10.0.0.5:1162',
      'forward .1.3.6.1.4.1.9.* udp:10.0.0.5:1162',
      'forward acmeTrap 10.0.0.6',
      'forward default localhost',
    ].join('\n'),
  );
  const oids = ['1.3.6.1.6.3.1.1.5.3', '1.3.6.1.4.1.9'];
  expect(written.forward).toEqual([
    { to: 'nms.example.org:162', community: 'lab', except: oids },
    { to: '10.0.0.5:1162', community: 'lab', traps: oids },
  ]);
  expect(remarks).toEqual(['5: forward left out', '6: forward left out']);
});

test('each line that is not carried over is listed, and none of its secrets', () => {
  const lines = [
    'traphandle default /bin/page --token hunter22 | logger',
    'snmpTrapdAddr tcp:162',
    'createUser a SHA -l hunter22',
    'createUser b hunter22',
    'createUser c SHA hunter2',
    'usmUser 1 3 0x80001f8804 "d" "d" NULL .1.3.6.1.6.3.10.1.1.3 hunter22',
    'authCommunity hunter22',
    'authCommunity hunter22 10.0.0.1',
    'authUser log e hunter22',
    'forward default 10.0.0.1 hunter22',
    'com2sec name default hunter22',
    '[snmp] mibdirs /opt/mibs',
    'hunter22',
    'constructor',
  ];
  const { yaml, remarks } = convert(lines.join('\n'));
  expect(remarks).toEqual(lines.map((_, at) => expect.stringMatching(new RegExp(`^${at + 1}: .* left out$`))));
  expect(yaml).not.toContain('hunter2');
});

const CLEAN = 'snmpTrapdAddr udp:1162,udp6:1162\nauthCommunity log "grün 1"\n';
test.each([
  ['a BOM and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
  ['Windows-1252', Buffer.from(CLEAN, 'latin1')],
  ['tabs, indents and lower case', CLEAN.replace(/^(\w+) /gm, (_, word) => `  ${word.toLowerCase()}\t`)],
  ['curly quotes', CLEAN.replace('"', '“').replace('"', '”')],
  ['a comment after a directive', CLEAN.replaceAll('\n', ' # since 2009\n')],
])('a file with %s reads like a clean one', (_, content) => {
  expect(convert(content).yaml).toBe(convert(CLEAN).yaml);
});

test('a file of another kind is refused', () => {
  expect(() => convert('EVENT a .1.3.6 "b" Normal')).toThrow(/expected an snmptrapd\.conf/);
});

test('handlers are carried over, and each trap goes to the lines that name it most closely', () => {
  const { written, remarks } = convert(
    [
      'authCommunity log,execute,net lab',
      'outputOption ne',
      'traphandle default /usr/sbin/snmptthandler --ini="/etc/my snmptt.ini" # since 2009',
      "traphandle .1.3.6.1.4.1.9.* TZ=UTC /opt/cisco 'a $b'",
      'traphandle .1.3.6.1.4.1.9.9.43.2.0.1 /opt/save',
      'traphandle IF-MIB::linkDown /opt/save',
      'forward .1.3.6.1.4.1.2636.* 10.0.0.5',
      'perl do "/no/such/zabbix_trap_receiver.pl";',
      'traphandle default /opt/log >> /tmp/traps',
      'traphandle -F "%v" default /opt/log',
    ].join('\n'),
  );
  const [cisco, saved, down, juniper] = [
    '1.3.6.1.4.1.9',
    '1.3.6.1.4.1.9.9.43.2.0.1',
    '1.3.6.1.6.3.1.1.5.3',
    '1.3.6.1.4.1.2636',
  ];
  const outputOption = 'ne';
  expect(written.forward).toEqual([
    {
      command: ['/usr/sbin/snmptthandler', '--ini=/etc/my snmptt.ini'],
      outputOption,
      except: [cisco, saved, down, juniper],
    },
    { command: ['/opt/cisco', 'a $b'], env: { TZ: 'UTC' }, outputOption, traps: [cisco], except: [saved] },
    { command: ['/opt/save'], outputOption, traps: [saved, down] },
    { to: '10.0.0.5:162', community: 'lab', traps: [juniper] },
    { file: '/tmp/zabbix_traps.tmp', format: 'zabbix', outputOption },
  ]);
  expect(remarks).toEqual(['8: perl changed', '9: traphandle left out', '10: traphandle left out']);
  expect(convert('authCommunity log lab\ntraphandle default /opt/save').remarks).toEqual(['2: traphandle left out']);
});

describe('who gets in', () => {
  const accepts = (config: ReturnType<typeof convert>['config'], datagram: Buffer, from = '192.0.2.1') =>
    new Receiver(config).accept(datagram, from, Date.now()).ok;
  const engine = '80007ed9050000000001';
  const auth = { protocol: 'sha', passphrase: 'example-auth-1' } as const;
  const priv = { protocol: 'aes128', passphrase: 'example-priv-1' } as const;
  const from = (secrets: object) =>
    new UserSender({ name: 'noc', ...secrets }, Buffer.from(engine, 'hex')).encode(linkTrap('down', 1), {
      boots: 1,
      time: 1,
    });
  const [noAuth, authOnly, authPriv] = [from({}), from({ auth }), from({ auth, priv })];

  test('disableAuthorization takes any community, and nothing else does', () => {
    const trap = encodeCommunityMessage(linkTrap('down', 1), 'site-a@20');
    const { config } = convert('disableAuthorization yes');
    expect(accepts(config, trap)).toBe(true);
    expect(accepts(convert('disableAuthorization no\nauthCommunity log *').config, trap)).toBe(false);
    const limited = { ...config, communities: [{ any: true, sources: ['10.0.0.0/8'] }] };
    expect([accepts(limited, trap), accepts(limited, trap, '10.1.1.1')]).toEqual([false, true]);
  });

  test.each([
    ['authUser log noc priv', [false, false, true]],
    ['authUser log noc', [false, true, true]],
    ['authUser log noc noauth', [true, true, true]],
  ])('%s lets in the levels that it did', (line, expected) => {
    const { config } = convert(`createUser -e ${engine} noc SHA example-auth-1 AES example-priv-1\n${line}`);
    expect([noAuth, authOnly, authPriv].map((datagram) => accepts(config, datagram))).toEqual(expected);
  });

  test('a user can be given by a localized key or a master key', () => {
    const [authMaster, privMaster] = [auth, priv].map(({ passphrase }) => masterKey('sha', passphrase));
    const local = localiseKey('sha', authMaster, Buffer.from(engine, 'hex')).toString('hex');
    const { config } = convert(
      `createUser -e ${engine} noc SHA -l 0x${local} AES -m 0x${privMaster.toString('hex')}\nauthUser log noc priv`,
    );
    expect([
      accepts(config, authPriv),
      accepts(config, from({ auth: { ...auth, passphrase: 'another one' }, priv })),
    ]).toEqual([true, false]);
  });

  test.each([
    [`users: { name: a, auth: { protocol: sha, key: "${'ab'.repeat(20)}" } }`, 'good for one engine'],
    [
      `users: { name: a, engineIds: ${engine}, auth: { protocol: sha, key: "${'ab'.repeat(16)}" } }`,
      'expected 20 bytes',
    ],
    ['users: { name: a, auth: { protocol: sha } }', 'give a passphrase'],
    ['communities: { any: false }', 'expected true'],
    ['communities: { name: a, source: 10.0.0.1 }', 'did you mean "sources"'],
  ])('%s is refused', (yaml, message) => {
    expect(() => loadConfig(join(scratch({ yaml }), 'yaml'))).toThrow(message);
  });
});
