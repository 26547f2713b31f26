import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readRuleFiles } from '../../src/config/rule-files.ts';
import { jsonLines, trapline } from '../support/cli.ts';
import { scratch } from '../support/scratch.ts';
import { compile, FIXTURES } from './rig.ts';

describe('a mistake is named, with its line', () => {
  test.each([
    ['raise: linkDwn', 'unknown trap "linkDwn"; did you mean "linkDown"?'],
    ['raise: IF-MIB::coldStart', 'unknown trap "IF-MIB::coldStart"'],
    ['raise: IF-MIP::linkDown', 'no MIB module "IF-MIP" is loaded; did you mean "IF-MIB"?'],
    ['raise: ifIndex', 'not as a trap'],
    ['raise: { trap: linkDown, were: {} }', 'did you mean "where"?'],
    ['where: { ifOperStatos: down }', 'did you mean "ifOperStatus"?'],
    ['where: { ifOperStatus: dwon }', 'ifOperStatus has no label "dwon"; did you mean "down"?'],
    ['where: { ifOperStatus: { not: [up, sideways] } }', 'its labels are up, down'],
    ['where: { ifIndex: "> 5" }', 'ifIndex is a number'],
    ['where: { ifIndex: { greater: 5 } }', 'unknown key "greater"'],
    ['where: { ifAlias: { matches: "(?=a)" } }', 'no look-around'],
    ['where: { device: 10.0.0.0/33 }', 'not a valid subnet'],
    ['where: { device.site: lab }', 'as in device.labels.site'],
    ['when: ifIndx > 3', 'did you mean "ifIndex"?'],
    ['when: ifIndex >', 'not a valid CEL expression'],
    ['when: ifOperStatus == "dwon"', 'did you mean "down"?'],
    ['when: ifAlias.matches(ifName)', 'matches() takes one text in quotes'],
    ['when: 1 + 1', 'where true or false is needed'],
    ['key: [ifIndx]', 'did you mean "ifIndex"?'],
    ['key: [constructor]', 'unknown varbind "constructor"'],
    ['severity: majer', 'did you mean "major"?'],
    ['severity: [{ where: { ifIndex: 1 } }]', 'is: missing'],
    ['severity: [major, minor]', 'must come last'],
    ['summary: "{{ifIndx}}"', 'did you mean "ifIndex"?'],
    ['summary: "{{key.port}}"', 'the key has no part "port"'],
    ['summary: "{{#if ifName}}x"', 'not a valid template'],
    ['summary: "{{frist ifName}}"', 'did you mean "first"?'],
    ['summary: "{{> other}}"', 'no partials'],
    ['for: 30', 'a duration with a unit'],
    ['expire: 0s', 'longer than 0'],
    ['treshold: { count: 5, within: 1m }', 'did you mean "threshold"?'],
    ['runbook: "javascript:alert(1)"', 'http or https'],
  ])('%s', (line, message) => {
    const yaml = `rules:\n  - id: r\n    ${line.startsWith('raise') ? '' : 'raise: linkDown'}\n    ${line}`;
    expect(() => compile(yaml)).toThrow(message);
    expect(() => compile(yaml)).toThrow(/^mine\.yaml:4: [^\n]*$/);
  });

  test('in a change to a shipped rule', () => {
    const change = (rule) => () => compile(`rules:\n- ${rule}`, { shipped: true });
    expect(change('{ id: link-dwon, for: 5s }')).toThrow(/^mine.yaml:2: .*did you mean "link-down"/);
    expect(change('{ id: link-down, summary: "{{ifNme}}" }')).toThrow(/^mine.yaml:2: .*did you mean "ifName"/);
  });

  test('an id that is used twice', () => {
    expect(() => compile('rules:\n- { id: a, raise: bad }\n- { id: a, raise: good }')).toThrow(/:3: .* at mine.yaml:2/);
  });
});

describe('rule files', () => {
  const mine = (...paths) => readRuleFiles(paths).flatMap(({ shipped, rules }) => (shipped ? [] : rules));
  const text = 'rules:\n  - id: café\n    raise: linkDown\n    summary: "Café {{ifIndex}}"\n';

  test.each([
    ['a BOM', Buffer.from(`\ufeff${text}`)],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['Windows-1252', Buffer.from(text, 'latin1')],
    ['CRLF', text.replaceAll('\n', '\r\n')],
  ])('read the same with %s', (_, bytes) => {
    expect(mine(scratch({ 'a.yaml': bytes }))).toEqual([
      { id: 'café', raise: ['linkDown'], summary: 'Café {{ifIndex}}' },
    ]);
  });

  test('that ship come through the JSON that the build makes of them unchanged', () => {
    const contents = readRuleFiles([]).map(({ yaml: _, ...content }) => content);
    expect(contents.length).toBeGreaterThan(0);
    expect(JSON.parse(JSON.stringify(contents))).toEqual(contents);
  });

  test('are found once each, at any depth, without hidden files and backups', () => {
    const one = (id) => `rules: [{ id: ${id}, raise: linkDown }]`;
    const folder = scratch({
      'b/c.YML': one('c'),
      'a.yaml': one('a'),
      '.a.yaml': '[',
      'a.yaml~': '[',
      'empty.yaml': '# none',
    });
    symlinkSync(folder, join(folder, 'loop'));
    expect(mine(folder, join(folder, 'a.yaml')).map(({ id }) => id)).toEqual(['a', 'c']);
  });
});

test('what "rules suggest" prints passes "check" and shows in "rules list"', async () => {
  const suggested = await trapline(['rules', 'suggest', 'ACME-MIB', '--mibs', FIXTURES]);
  const cwd = scratch({
    'acme.yaml': suggested.stdout,
    'c.yaml': JSON.stringify({ mibs: [FIXTURES], rules: ['acme.yaml'] }),
  });
  expect(await trapline(['check', '-c', 'c.yaml'], { cwd })).toMatchObject({ code: 0 });
  const listed = await trapline(['rules', 'list', 'fanFail', '--json', '-c', 'c.yaml'], { cwd });
  expect(jsonLines(listed.stdout).at(-1)).toMatchObject({
    id: 'fan-fail',
    status: 'on',
    origin: 'user',
    clear: ['fanOk'],
  });
  expect(await trapline(['rules', 'suggest', 'UPS-MIP'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('"UPS-MIB"'),
  });
});
