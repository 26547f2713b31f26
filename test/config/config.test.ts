import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { loadConfig } from '../../src/config/config.ts';
import { trapline } from '../support/cli.ts';
import { scratch } from '../support/scratch.ts';

function load(content: string | Buffer, environment = {}) {
  return loadConfig(join(scratch({ 'trapline.yaml': content }), 'trapline.yaml'), environment);
}

test('with no file, Trapline stays on loopback', () => {
  expect(loadConfig(undefined)).toMatchObject({
    listen: [{ host: '127.0.0.1', port: 1162 }],
    http: { listen: { host: '127.0.0.1', port: 8162 } },
    communities: [{ name: 'public' }],
    channels: { terminal: { type: 'terminal' } },
  });
});

test('paths are relative to the file, and an empty file or key means the default', () => {
  const folder = scratch({ 'etc/t.yaml': 'data: ../var\nmibs: vendor\\mibs\nrules:\n', 'etc/vendor/mibs/A': '' });
  expect(loadConfig(join(folder, 'etc/t.yaml'))).toMatchObject({
    data: join(folder, 'var'),
    mibs: [join(folder, 'etc/vendor/mibs')],
    rules: [],
  });
  expect(load('# nothing yet\n').partitions).toBe(2);
});

test('values stay as they were typed', () => {
  const names = load('communities: [010, no, 1.10, 1e3, 0x1F, null]').communities.map(({ name }) => name);
  expect(names).toEqual(['010', 'no', '1.10', '1e3', '0x1F', 'null']);
});

describe('the environment', () => {
  const variable = (name: string) => `$\{${name}}`;

  test('fills in values, and cannot change the shape of the file', () => {
    const text = `partitions: ${variable('N')}\ncommunities: ["${variable('C')}", "${variable('D:-other')}", "$${variable('C')}"]`;
    expect(load(text, { N: '3', C: 'a"]\nredis: x' })).toMatchObject({
      partitions: 3,
      communities: [{ name: 'a"]\nredis: x' }, { name: 'other' }, { name: variable('C') }],
    });
  });

  test('names a variable that is not set', () => {
    expect(() => load(`\nredis: ${variable('REDIS_URL')}`)).toThrow(
      /trapline\.yaml:2: redis: the environment variable REDIS_URL is not set$/,
    );
  });
});

describe('a file as people save it', () => {
  const text = 'communities: [réseau€]\nhttp:\n  listen: 127.0.0.1:9000\n';
  test.for<[string, Buffer]>([
    ['UTF-8 with a BOM', Buffer.from(`\ufeff${text}`)],
    ['UTF-16LE with a BOM', iconv.encode(text, 'utf-16le', { addBOM: true })],
    ['UTF-16BE with none', iconv.encode(text, 'utf-16be')],
    ['Windows-1252 and CRLF', iconv.encode(text.replaceAll('\n', '\r\n'), 'windows-1252')],
    ['CR', Buffer.from(text.replaceAll('\n', '\r'))],
    ['no-break spaces', Buffer.from(text.replaceAll(' ', '\u00a0'))],
  ])('%s', ([, bytes]) => {
    expect(load(bytes)).toMatchObject({ communities: [{ name: 'réseau€' }], http: { listen: { port: 9000 } } });
  });
});

test('another code page is read where the file names it, and refused where it does not', () => {
  const text = 'data: x # Данные\ncommunities: [Москва]\n';
  expect(() => load(iconv.encode(text, 'windows-1251'))).toThrow(/:2: this is neither UTF-8 nor Western/);
  expect(load(iconv.encode(`# encoding: windows-1251\n${text}`, 'windows-1251')).communities).toEqual([
    { name: 'Москва' },
  ]);
});

test('one line in Windows-1252 does not spoil the UTF-8 around it', () => {
  const bytes = Buffer.concat([Buffer.from('communities:\n  - Zürich\n'), Buffer.from('  - Genève\n', 'latin1')]);
  expect(load(bytes).communities).toEqual([{ name: 'Zürich' }, { name: 'Genève' }]);
});

test.for<[string, RegExp]>([
  [
    'data: x\nlisten: [0.0.0.0:162]\ncomunities: [a]',
    /:3: comunities: unknown key "comunities"; did you mean "communities"\?/,
  ],
  ['listen:\n  - 0.0.0.0:162\n  - 0.0.0.0:99999', /:3: listen\[1\]: expected an address and a port/],
  ['trapLog:\n  age: 7', /:2: trapLog.age: expected a duration with a unit/],
  ['http:\n  listen: 0.0.0.0:8162', /:2: http.listen: .*http.token must be set/],
  ['http:\n\tlisten: x', /:2: this line is indented with a tab/],
  ['data: a\ndata: b', /:2: this key is given twice/],
  ['\nmibs: [./absent]', /:2: mibs\[0\]: .*absent does not exist/],
  ['redis: { sentinels: ["a:1"] }', /:1: redis: sentinels need the name/],
  ['- a', /:1: expected keys and values/],
  [`data: ${'['.repeat(100_000)}`, /:1: nested deeper than the limit of 32/],
  [`data: ${'{a: '.repeat(5000)}`, /:1: nested deeper than the limit of 32/],
])('a mistake is named with its line: %#', ([text, message]) => {
  expect(() => load(text)).toThrow(message);
});

test.for([
  'redis: "tcp://:hunter2@host"',
  'http: { token: "hunter2 }',
  'http:\n  token: @hunter2',
  'http:\n  token: *hunter2',
  'http:\n  token: |hunter2',
  'http:\n  token: !hunter2',
])('an error does not repeat a secret: %s', (text) => {
  expect(() => load(text)).toThrow(/trapline\.yaml/);
  expect(() => load(text)).not.toThrow(/hunter2/);
});

describe('check', () => {
  test('passes on the defaults, and fails with file, line and cause', async () => {
    expect(await trapline(['check'], { cwd: scratch() })).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^ok: /),
    });
    const cwd = scratch({ 't.yaml': 'routes:\n  - to: [mial]\nchannels:\n  mail: { type: terminal }\n' });
    const { code, stderr, stdout } = await trapline(['check', '-c', 't.yaml', '--json'], { cwd });
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^t\.yaml:2: .*"mial".*"mail"/)]);
    expect(JSON.parse(stdout)).toMatchObject({ ok: false, problems: [{ file: 't.yaml', line: 2 }] });
  });

  test('refuses a template for a rule that does not exist', async () => {
    const cwd = scratch({ 't.yaml': 'templates: t', 't/rules/link-dwon/alert.hbs': 'x' });
    expect(await trapline(['check', '-c', 't.yaml'], { cwd })).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/link-dwon.*"link-down"/),
    });
  });
});

test('init writes a deployment that passes check and test, its examples too, and overwrites nothing', async () => {
  const cwd = scratch();
  expect(await trapline(['init'], { cwd })).toMatchObject({ code: 0 });
  for (const command of ['check', 'test'])
    expect(await trapline([command, '-c', 'trapline.yaml'], { cwd })).toMatchObject({ code: 0 });
  expect(await trapline(['init'], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('exists already'),
  });

  const examples = readFileSync(join(cwd, 'trapline.yaml'), 'utf8')
    .replace(/^( *)# (?=[a-z]+:( |$)| +)/gm, '$1')
    .replace(/^(mibs|rules|templates|devices):.*/gm, '');
  const secrets = {
    TRAPLINE_TOKEN: 't',
    SNMP_AUTH: 'long enough',
    SNMP_PRIV: 'long enough',
    PAGERDUTY_KEY: 'k',
    READ_COMMUNITY: 'reading',
    SLACK_URL: 'https://example.org/',
    HEARTBEAT_URL: 'https://example.org/',
  };
  expect(load(examples, secrets)).toMatchObject({
    users: [{ name: 'noc' }],
    heartbeat: { url: expect.anything() },
    routes: [{}, {}],
    channels: { ops: {}, mail: {} },
  });
});
