import { stripVTControlCharacters } from 'node:util';
import type { LoadedConfig } from '../../config/loaded-config.ts';
import type { RuleFile } from '../../config/rule-files.ts';
import type { RuleTest, TestStep } from '../../config/test-schema.ts';
import { formatDuration } from '../../core/duration.ts';
import type { Path } from '../../core/input/schema-problems.ts';
import type { Device } from '../../core/model/device.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import { InputError } from '../../core/problem.ts';
import { compilePolicy } from '../../dispatch/policy/policy.ts';
import { composeTrap } from '../../mib/compose/compose.ts';
import { canonicalAddress } from '../../network/inventory/address.ts';
import { yamlInventory } from '../../network/inventory/load.ts';
import type { MessageJson } from '../../notify/channel.ts';
import type { Trap } from '../../snmp/trap.ts';
import { checkAlerts, checkIncidents, checkMessages, type SeenAlert } from './expectations.ts';
import { Simulation } from './simulation.ts';

const DEFAULT_SENDER = '192.0.2.1';

export interface TestResult {
  file: string;
  line: number;
  name: string;
  status: 'passed' | 'failed' | 'skipped';
  /** Why it failed or was skipped. */
  reasons: { line: number; message: string }[];
}

export function runTests(loaded: LoadedConfig, file: RuleFile): TestResult[] {
  const modules = new Set(loaded.mibs.modules());
  return file.tests.map((test, at) => {
    const path = ['tests', at];
    const about = { file: file.yaml.file, line: file.yaml.lineOf(path), name: test.name };
    const missing = [...(file.requires ?? []), ...test.requires].filter((module) => !modules.has(module));
    if (missing.length > 0) {
      return { ...about, status: 'skipped', reasons: [{ line: about.line, message: `needs ${missing.join(', ')}` }] };
    }
    const reasons = failuresOf(loaded, file, test, path);
    return { ...about, status: reasons.length > 0 ? 'failed' : 'passed', reasons };
  });
}

/** Those of the first step that fails, since later ones mostly follow from it. */
function failuresOf(loaded: LoadedConfig, { yaml }: RuleFile, test: RuleTest, path: Path): TestResult['reasons'] {
  let line = yaml.lineOf(path);
  try {
    const inventory = test.devices ? yamlInventory(test.devices, yaml, [...path, 'devices']) : loaded.inventory;
    const policy = test.devices
      ? compilePolicy({ ...loaded, inventory, channels: loaded.channels.all })
      : loaded.policy;
    const run = new TestRun({ ...loaded, inventory, policy }, test.start);
    for (const [at, step] of test.steps.entries()) {
      line = yaml.lineOf([...path, 'steps', at]);
      const wrong = run.take(step);
      if (wrong.length > 0)
        return wrong.map((message) => ({ line, message: `at ${formatDuration(run.elapsed)}: ${message}` }));
    }
    return [];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.problems.map((problem) => ({ line: problem.line ?? line, message: problem.message }));
  }
}

class TestRun {
  private readonly loaded: LoadedConfig;
  private readonly start: number;
  private readonly simulation: Simulation;
  private readonly latest = new Map<string, DispatchedAlert>();
  private messages: MessageJson[] = [];

  constructor(loaded: LoadedConfig, start: number) {
    this.loaded = loaded;
    this.start = start;
    this.simulation = new Simulation(loaded, start, {
      alert: (alert) => this.latest.set(alert.id, alert),
      notice: (notice) => {
        const message = loaded.channels.message(notice);
        this.messages.push({ ...message, text: stripVTControlCharacters(message.text) });
      },
    });
  }

  get elapsed(): number {
    return this.simulation.now - this.start;
  }

  /** Returns what is not as the step expects. Throws an InputError for a step that cannot be run. */
  take(step: TestStep): string[] {
    const { at = this.elapsed, trap, firing, resolved, incidents, messages } = step;
    if (at < this.elapsed) {
      throw new InputError(
        `"at" counts from the start of the test, and ${formatDuration(this.elapsed)} have passed already`,
      );
    }
    this.simulation.advanceTo(this.start + at);
    if (trap !== undefined) this.send(composeTrap(this.loaded.mibs, trap, step.values ?? {}), step);
    const wrong: string[] = [];
    if (firing) wrong.push(...checkAlerts(firing, this.seen(this.simulation.firing()), 'firing'));
    if (resolved) {
      const over = [...this.latest.values()].filter(({ status }) => status === 'resolved');
      wrong.push(...checkAlerts(resolved, this.seen(over), 'resolved'));
    }
    if (incidents) wrong.push(...checkIncidents(incidents, this.simulation.incidents()));
    if (messages !== undefined) wrong.push(...checkMessages(messages, this.messages.splice(0)));
    return wrong;
  }

  private send(trap: Trap, { from = DEFAULT_SENDER, repeat = 1, every = 0 }: TestStep): void {
    const device = this.deviceFor(from);
    const source = canonicalAddress(from) ?? device.address;
    for (let sent = 0; sent < repeat; sent++) {
      if (sent > 0) this.simulation.advanceTo(this.simulation.now + every);

      this.simulation.receive(trap, source, source, device);
    }
  }

  /** A name that the inventory lacks is a device with no labels. */
  private deviceFor(from: string): Device {
    const device = this.loaded.inventory.lookUp(from);
    return canonicalAddress(device.address) || device.address.includes('/')
      ? device
      : { ...device, address: DEFAULT_SENDER };
  }

  private seen(alerts: DispatchedAlert[]): SeenAlert[] {
    return alerts.map((alert) => ({
      ...alert,
      suppressedBy: this.latest.get(alert.suppressedBy ?? '')?.rule ?? 'none',
      silenced: alert.silencedBy !== undefined,
    }));
  }
}
