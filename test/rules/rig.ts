import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import { parseRuleFile, readRuleFiles } from '../../src/config/rule-files.ts';
import { YamlFile } from '../../src/core/input/yaml-file.ts';
import { applyWrites } from '../../src/core/records.ts';
import { composeTrap } from '../../src/mib/compose/compose.ts';
import { loadMibs } from '../../src/mib/load.ts';
import { RuleEngine } from '../../src/rules/engine.ts';
import { compileRules } from '../../src/rules/rule-set.ts';
import { ruleSettings } from '../../src/rules/settings.ts';

export const FIXTURES = fileURLToPath(new URL('fixtures', import.meta.url));
export const mibs = await loadMibs({ paths: [FIXTURES], systemPaths: [] });
export const START = Date.UTC(2026, 0, 5);
const shippedFiles = readRuleFiles([]);

export function compile(yaml: string, { shipped = false, settings = {} } = {}) {
  const files = [...(shipped ? shippedFiles : []), parseRuleFile(new YamlFile('mine.yaml', yaml))];
  return compileRules(files, mibs, z.object(ruleSettings).parse(settings));
}

export const unnamed = (address: string) => ({ name: address, address, labels: {} });

/** `values` are by name, or a list of varbinds to send as they are. */
export function event(seconds: number, trap: string, values = {}, device = unnamed('192.0.2.1')) {
  const texts = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, String(value)]));
  const composed = Array.isArray(values)
    ? { ...composeTrap(mibs, trap, {}), varbinds: values }
    : composeTrap(mibs, trap, texts);
  const { address } = device;
  return mibs.resolve(composed, { receivedAt: START + seconds * 1000, source: address, origin: address, device });
}

/** An engine on a clock in seconds, with its records. */
export class Rig {
  records = new Map();
  changes = [];
  lines = [];

  constructor(yaml = '', options = {}) {
    this.reload(yaml, options);
  }

  reload(yaml, options = {}) {
    const explain = (line) => this.lines.push(line);
    this.rules = compile(yaml, options);
    this.engine = new RuleEngine(this.rules, this.records, { deviceAt: unnamed, explain, ...options });
    return this;
  }

  send(...args: Parameters<typeof event>) {
    return this.process(event(...args));
  }

  process(trap) {
    this.engine.process(trap);
    return this.commit();
  }

  until(seconds) {
    this.engine.advance(START + seconds * 1000);
    return this.commit();
  }

  commit() {
    this.changes.push(...this.engine.takeChanges());
    applyWrites(this.records, this.engine.takeWrites());
    return this;
  }

  /** `30 firing`, `45 flapping`, `60 expired`. */
  get story() {
    const word = (alert) => alert.resolution ?? (alert.flapping ? 'flapping' : 'firing');
    return this.changes.map(({ at, alert }) => `${(at - START) / 1000} ${word(alert)}`);
  }

  get firing() {
    const latest = new Map(this.changes.map(({ alert }) => [alert.id, alert]));
    return [...latest.values()].filter(({ status }) => status === 'firing');
  }
}
