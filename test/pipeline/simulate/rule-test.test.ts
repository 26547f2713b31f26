import { expect, test } from 'vitest';
import { loadConfig } from '../../../src/config/config.ts';
import { compileConfig } from '../../../src/config/loaded-config.ts';
import { parseRuleFile } from '../../../src/config/rule-files.ts';
import { YamlFile } from '../../../src/core/input/yaml-file.ts';
import { loadMibs } from '../../../src/mib/load.ts';
import { runTests } from '../../../src/pipeline/simulate/rule-test.ts';
import { jsonLines, trapline } from '../../support/cli.ts';
import { scratch } from '../../support/scratch.ts';

const mibs = await loadMibs({ systemPaths: [] });

const RULES = `rules:
  - { id: port, raise: linkDown, clear: linkUp, key: [ifIndex], severity: minor, summary: "Port {{ifIndex}} of {{device.name}}" }
`;
const down = (port: number) => `trap: linkDown, values: { ifIndex: ${port} }`;

/** The steps start on line 6. */
function run(...steps: string[]) {
  const text = `${RULES}tests:\n- name: one\n  steps:\n${steps.map((step) => `  - { ${step} }`).join('\n')}
  devices: [{ name: sw1, address: 10.0.0.1, site: lab }]`;
  const file = parseRuleFile(new YamlFile('mine.yaml', text));
  const [{ reasons }] = runTests(compileConfig(loadConfig(undefined), mibs, [file]), file);
  return reasons.map(({ line, message }) => `${line}: ${message}`);
}

test('a test that describes what happens passes', () => {
  const reasons = run(
    `${down(3)}, from: sw1, repeat: 3, every: 100ms, messages: 0`,
    `${down(4)}, firing: [{ rule: port }, { device: sw1, count: 3, labels: { site: lab }, summary: "Port 3 *" }]`,
    'at: 3s, messages: [{ channel: terminal, contains: [Port 3, Port 4], alerts: 2 }]',
    'at: 1m, trap: linkUp, from: 10.0.0.1, values: { ifIndex: 3 }, resolved: [{ key: { ifIndex: 3 } }], messages: []',
  );
  expect(reasons).toEqual([]);
});

test.each([
  ['firing: []', 'port on 192.0.2.1 [ifIndex=3] is firing, and is not listed'],
  ['firing: [{ severity: major, count: 2 }]', 'has severity "minor", not "major"; count 1, not 2'],
  ['firing: [{ key: { ifIndex: 4 } }]', 'has key {"ifIndex":"3"}, not {"ifIndex":"4"}'],
  ['firing: [{ summary: Port }]', 'has summary "Port 3 of 192.0.2.1", not "Port"'],
  ['firing: [{ suppressedBy: ring, silenced: true }]', 'has suppressedBy "none", not "ring"; silenced false, not true'],
  ['firing: [{ rule: port }, { rule: port }]', 'but no other is firing'],
  ['resolved: [{ rule: port }]', 'but none is resolved'],
  ['at: 5s, messages: 2', 'at 5s: the number of messages is 1, not 2'],
  ['at: 5s, messages: [{ contains: Port 4 }]', 'no message is like {"contains":["Port 4"]}'],
  ['at: 5s, messages: []', 'not listed: a message to terminal says'],
  ['trap: linkDwon, firing: []', 'did you mean "linkDown"?'],
  ['at: 500ms, firing: []', '"at" counts from the start of the test'],
])('%s fails, at its line', (step, reason) => {
  const [first] = run(`at: 1s, ${down(3)}`, step);
  expect(first).toMatch(/^7: /);
  expect(first).toContain(reason);
});

test('a test that expects nothing is refused', () => {
  expect(() => run(down(3))).toThrow('no step expects anything');
});

test("the command runs the user's tests with their routes, and exits 1 on a failure", async () => {
  const tests = `tests:
  - { name: routed, steps: [{ ${down(3)} }, { at: 1m, messages: [{ channel: b }] }] }
  - { name: wrong, steps: [{ ${down(3)}, firing: [] }] }
  - { name: elsewhere, requires: NO-SUCH-MIB, steps: [{ firing: [] }] }`;
  const cwd = scratch({
    'trapline.yaml': 'rules: [rules]\nchannels: { a: { type: terminal }, b: { type: terminal } }\nroutes: [{ to: b }]',
    'rules/mine.yaml': RULES + tests,
  });
  const { code, stdout } = await trapline(['test', '--config', 'trapline.yaml'], { cwd });
  expect(stdout).toMatch(/^ok +rules\/mine.yaml: routed\nFAIL rules\/mine.yaml: wrong\n +rules\/mine.yaml:5: /);
  expect([code, stdout.trim().split('\n').at(-1)]).toEqual([1, '1 passed, 1 failed, 1 skipped']);
});

test('with no tests of their own, it runs the shipped ones, apart from their overrides', async () => {
  const cwd = scratch({
    'trapline.yaml': 'rules: mine.yaml',
    'mine.yaml': 'rules: [{ id: link-down, enabled: false }]',
  });
  const { code, stdout } = await trapline(['test', '--json', '--config', 'trapline.yaml'], { cwd });
  expect(jsonLines(stdout)).toContainEqual(
    expect.objectContaining({ file: expect.stringMatching(/links.yaml$/), status: 'passed' }),
  );
  expect(code).toBe(0);
});
