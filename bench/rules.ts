// CPU time of the rule engine alone, after a build: npx tsx bench/rules.ts
import { z } from 'zod';
import { parseRuleFile, readRuleFiles } from '../dist/config/rule-files.js';
import { YamlFile } from '../dist/core/input/yaml-file.js';
import { composeTrap } from '../dist/mib/compose/compose.js';
import { loadMibs } from '../dist/mib/load.js';
import { RuleEngine } from '../dist/rules/engine.js';
import { compileRules } from '../dist/rules/rule-set.js';
import { ruleSettings } from '../dist/rules/settings.js';

const TRAPS = 1_000_000;
const BATCH = 500;
const PORTS = 48;
const START = Date.UTC(2026, 0, 1);

const mibs = await loadMibs({ systemPaths: [] });
const settings = z.object(ruleSettings).parse({});

function cpu(): number {
  const { user, system } = process.cpuUsage();
  return user + system;
}

function timed<Result>(what: string, work: () => Result): Result {
  const start = cpu();
  const result = work();
  console.log(`${what}: ${Math.round((cpu() - start) / 1000)} ms`);
  return result;
}

function manyRules(count: number): string {
  const rule = (at: number): string => `
  - id: rule-${at}
    raise: { trap: 1.3.6.1.4.1.32473.0.${at}, where: { ifOperStatus: down } }
    clear: { trap: 1.3.6.1.4.1.32473.0.${at}, where: { ifOperStatus: up } }
    key: [ifIndex]
    summary: "Rule ${at}: {{ifIndex}} on {{device.name}}"`;
  return `rules:${Array.from({ length: count }, (_, at) => rule(at)).join('')}`;
}

/** Every port of every device sends each of `names` in turn, at 10,000 traps a second. */
function storm(what: string, rules: ReturnType<typeof compileRules>, deviceCount: number, names: string[]): void {
  const deviceAt = (address: string) => ({ name: address, address, labels: {} });
  const devices = Array.from({ length: deviceCount }, (_, at) => deviceAt(`10.0.${at >> 8}.${at & 255}`));
  const events = names.flatMap((name) =>
    Array.from({ length: PORTS }, (_, port) => {
      const trap = composeTrap(mibs, name, { ifIndex: `${port + 1}`, ifAdminStatus: 'up', ifOperStatus: 'down' });
      return mibs.resolve(trap, { receivedAt: 0, source: '', origin: '', device: deviceAt('') });
    }),
  );
  const engine = new RuleEngine(rules, new Map(), { deviceAt });
  const run = (from: number, count: number): void => {
    for (let at = from; at < from + count; at++) {
      const event = events[Math.floor(at / deviceCount) % events.length];
      event.device = devices[at % deviceCount];
      event.receivedAt = START + Math.floor(at / 10);
      engine.process(event);
      if (at % BATCH > 0) continue;
      engine.takeChanges();
      engine.takeCounts();
      // Measuring a string makes V8 join its pieces, as storing it would.
      for (const record of engine.takeWrites().values()) Buffer.byteLength(record ?? '');
    }
  };
  const warmUp = 6 * deviceCount * PORTS;
  run(0, warmUp);
  const start = cpu();
  run(warmUp, TRAPS);
  console.log(`${what}: ${((cpu() - start) / TRAPS).toFixed(2)} us a trap, with its write`);
}

const shippedFiles = timed('read shipped rules', () => readRuleFiles([]));
const shipped = timed('compile shipped rules', () => compileRules(shippedFiles, mibs, settings));
const manyFile = timed('read 5,000 rules', () => parseRuleFile(new YamlFile('many.yaml', manyRules(5000))));
const many = timed('compile 5,000 rules', () => compileRules([...shippedFiles, manyFile], mibs, settings));
const flapping = ['linkDown', 'linkUp'];
const plain = parseRuleFile(
  new YamlFile(
    'plain.yaml',
    'rules: [{ id: r, raise: linkDown, clear: linkUp, key: ifIndex, summary: "{{interface}} is down" }]',
  ),
);
storm('200 devices flapping', shipped, 200, flapping);
storm('the same with 5,000 more rules', many, 200, flapping);
storm('2,000 devices flapping', shipped, 2000, flapping);
storm('repeats of an automatic alert', compileRules([], mibs, settings), 200, ['linkDown']);
storm('each trap fires or resolves', compileRules([plain], mibs, settings), 200, flapping);
