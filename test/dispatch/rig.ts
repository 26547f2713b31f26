import { z } from 'zod';
import { parseRuleFile } from '../../src/config/rule-files.ts';
import { parseDuration } from '../../src/core/duration.ts';
import { YamlFile } from '../../src/core/input/yaml-file.ts';
import { type Alert, alertId, type Resolution, resolved } from '../../src/core/model/alert.ts';
import type { Notice } from '../../src/core/model/notice.ts';
import { applyWrites } from '../../src/core/records.ts';
import type { DispatchCommand } from '../../src/dispatch/command.ts';
import { Dispatcher } from '../../src/dispatch/dispatcher.ts';
import { compilePolicy } from '../../src/dispatch/policy/policy.ts';
import { dispatchSettings } from '../../src/dispatch/policy/settings.ts';
import { StateView } from '../../src/dispatch/state/records.ts';
import { writtenDeviceSchema } from '../../src/network/inventory/entry-schema.ts';
import { yamlInventory } from '../../src/network/inventory/load.ts';

/** A Monday. */
export const START = Date.parse('2026-01-05T10:00:00Z');

const RULES = ['link', 'ring', 'peer', 'ping', 'restart'];

export interface Files {
  config?: string;
  /** Rule files, in order. */
  rules?: string | string[];
  devices?: string;
  /** Those whose name starts with `hook` are trackers, and `hookByIncident` goes by incident. */
  channels?: string[];
}

export function setUp({ config = '', rules = [], devices = 'address', channels = ['chat'] }: Files) {
  const yaml = new YamlFile('trapline.yaml', config);
  const [headings, ...rows] = devices.split('\n').map((line) => line.split(','));
  const written = rows.map((cells) =>
    Object.fromEntries(cells.flatMap((cell, at) => (cell ? [[headings[at], cell]] : []))),
  );
  const inventory = yamlInventory(z.array(writtenDeviceSchema).parse(written), yaml, []);
  const policy = compilePolicy({
    config: { ...yaml.parse(z.strictObject(dispatchSettings)), problem: (path, text) => yaml.problem(path, text) },
    ruleFiles: [rules].flat().map((text, at) => parseRuleFile(new YamlFile(`rules-${at}.yaml`, text))),
    rules: { ids: RULES, has: (id) => RULES.includes(id), applies: ({ requires }) => !requires },
    inventory,
    channels: channels.map((name) => ({
      name,
      audience: name.startsWith('hook') ? 'tracker' : 'people',
      byIncident: name === 'hookByIncident' || undefined,
    })),
  });
  return { policy, inventory };
}

/** A dispatcher with its store and a clock. Alerts are named `rule device port`, which is their summary too. */
export class Rig {
  now = START;
  readonly records = new Map<string, string>();
  readonly view = new StateView();
  readonly notices: Notice[] = [];
  readonly counts: Record<string, number> = {};
  readonly firing = new Map<string, Alert>();
  dispatcher: Dispatcher;
  /** The size of all that was written, in characters. */
  written = 0;
  private setup: ReturnType<typeof setUp>;
  private heard = 0;

  constructor(
    files: Files | ReturnType<typeof setUp> = {},
    private readonly restartsAlways = false,
  ) {
    this.setup = 'policy' in files ? files : setUp(files);
    this.dispatcher = new Dispatcher(this.setup.policy, this.records);
  }

  alert(name: string, more: Partial<Alert> = {}): Alert {
    const [rule, device = 'sw1', port] = name.split(' ');
    const key = more.key ?? (port === undefined ? {} : { port });
    const { address, labels } = this.setup.inventory.lookUp(device);
    const fresh = { id: alertId(rule, device, key), rule, device, key, summary: name, address, labels };
    const state = { status: 'firing', severity: 'major', count: 1, flapping: false, firstSeen: this.now } as const;
    return { ...fresh, ...state, ...this.firing.get(name), lastSeen: this.now, ...more };
  }

  /** Fires or changes alerts, in one batch. */
  fire(names: string | string[], more: Partial<Alert> = {}) {
    return this.apply([names].flat().map((name) => this.alert(name, more)));
  }

  clear(names: string | string[], resolution: Resolution = 'cleared') {
    return this.apply([names].flat().map((name) => resolved(this.alert(name), resolution, this.now)));
  }

  apply(alerts: Alert[]) {
    for (const alert of alerts) {
      if (alert.status === 'firing') this.firing.set(alert.summary, alert);
      else this.firing.delete(alert.summary);
    }
    this.dispatcher.apply(
      alerts.map((alert) => ({ at: this.now, alert })),
      this.now,
    );
    return this.commit();
  }

  count(name: string, count: number) {
    const alert = this.alert(name, { count });
    if (this.firing.has(name)) this.firing.set(name, alert);
    this.dispatcher.count([[alert.id, count, this.now]]);
    return this.commit();
  }

  command(command: DispatchCommand) {
    this.dispatcher.command(command, this.now);
    return this.commit();
  }

  acknowledge(name: string) {
    return this.command({ type: 'acknowledge', alerts: [this.alert(name).id], by: 'noc' });
  }

  wait(duration: string | number) {
    const end = this.now + (typeof duration === 'number' ? duration : (parseDuration(duration) ?? Number.NaN));
    for (
      let next = this.dispatcher.nextDeadline();
      next !== null && next <= end;
      next = this.dispatcher.nextDeadline()
    ) {
      this.now = Math.max(this.now, next);
      this.dispatcher.advance(this.now);
      this.commit();
    }
    this.now = end;
    return this;
  }

  reload(files: Files | ReturnType<typeof setUp>) {
    this.setup = 'policy' in files ? files : setUp(files);
    return this.restart().wait(0);
  }

  /** A store hands records back in no particular order. */
  restart() {
    this.dispatcher = new Dispatcher(this.setup.policy, new Map([...this.records].reverse()));
    return this;
  }

  /** The notices since last asked, as `2s chat: +link sw1 1, -link sw1 2`. */
  told() {
    const fresh = this.notices.slice(this.heard);
    this.heard = this.notices.length;
    return fresh.map(({ at, channel, kind, alerts }) => {
      const listed = alerts.map(({ status, summary }) => (status === 'firing' ? '+' : '-') + summary);
      const special = kind === 'reminder' || kind === 'escalation' ? ` ${kind}` : '';
      return `${(at - START) / 1000}s ${channel}${special}: ${listed.join(', ')}`;
    });
  }

  /** As the API would show it. */
  viewed(name: string) {
    return [...this.view.alerts.values()].find(({ summary }) => summary === name);
  }

  causeOf(name: string) {
    return this.view.alerts.get(this.viewed(name)?.suppressedBy ?? '')?.summary;
  }

  private commit() {
    const writes = this.dispatcher.takeWrites();
    for (const [key, text] of writes) this.written += key.length + (text?.length ?? 0);
    applyWrites(this.records, writes);
    this.view.apply(writes);
    for (const notice of this.dispatcher.takeNotices()) this.notices.push(JSON.parse(JSON.stringify(notice)));
    for (const [name, count] of Object.entries(this.dispatcher.takeCounts())) {
      this.counts[name] = (this.counts[name] ?? 0) + count;
    }
    return this.restartsAlways ? this.restart() : this;
  }
}

export function many(count: number, name: (nth: number) => string) {
  return Array.from({ length: count }, (_, at) => name(at + 1));
}
