import { HOUR, MINUTE, SECOND } from '../../../src/core/duration.ts';
import { alertId } from '../../../src/core/model/alert.ts';
import { composeTrap } from '../../../src/mib/compose/compose.ts';
import { channelOfQueue, channelQueue } from '../../../src/pipeline/format/queues.ts';
import { START } from '../../dispatch/rig.ts';
import { Pipeline } from './pipeline.ts';
import { addressesOf, beyond, DEVICES, FAULTS, SETUPS } from './setups.ts';

/** The longest pause between two tries of a channel, and time to send what waited. */
const BACK_WITHIN = 2 * MINUTE;

/** Plays steps on a pipeline, and writes down what the devices said, what people did and what each channel got. */
export class Story {
  readonly pipeline = new Pipeline((queue, input) => this.noteJob(queue, input));
  /** By rule, device and key. A fault is there from `since` and before `until`. */
  readonly faults = new Map();
  /** For each channel, the last that it took of each alert and incident. */
  readonly heard = new Map();
  /** For each channel, the firings whose expiry was no news, and went to its stage in place of a message. */
  readonly expired = new Set<string>();
  /** For each alert, the incidents that it has been in. */
  readonly incidentsOf = new Map<string, Set<string>>();
  readonly silencedUntil = new Map<number, number>();
  readonly tunings = new Map();
  readonly lines: string[] = [];
  setup;
  private readonly outages = new Map<string, string>();
  private readonly backAt = new Map<string, number>();
  private readonly bootedAt = DEVICES.map(() => START - 24 * HOUR);

  constructor(
    setup: number,
    private readonly polled: boolean,
    private readonly look: (story: Story) => void,
  ) {
    this.load(setup);
  }

  get now() {
    return this.pipeline.now;
  }

  works(channel: string) {
    return !this.outages.has(channel) && this.now >= (this.backAt.get(channel) ?? 0);
  }

  async play(step) {
    const { pipeline } = this;
    this.note(JSON.stringify(step));
    const firing = [...pipeline.view.alerts.values()].filter(({ status }) => status === 'firing');
    const chosen = firing[(step.resolve ?? step.acknowledge) % firing.length];
    const there = [...this.faults.values()].filter(({ until, rule }) => until > this.now && rule !== 'cold-start');
    const mended =
      there.length > 0 ? (step.mend ?? []).map((at) => ({ ...there[at % there.length], down: false })) : [];
    const traps = [...(step.traps ?? []), ...mended];
    // Traps that come with a reload are still in their queues when it happens.
    for (const trap of traps) this.send(trap);
    if ('reload' in step) this.load(step.reload);
    if (step.restart) pipeline.start();
    for (const trap of traps) this.noteTrap(trap);
    if (chosen && 'acknowledge' in step) pipeline.command({ type: 'acknowledge', alerts: [chosen.id] });
    if (chosen && 'resolve' in step) this.resolve(chosen);
    if ('silence' in step) this.silence(step.silence, this.now + step.ms);
    if ('tune' in step) this.tune(step.tune, step.as);
    if (step.channel) this.setOutage(step.channel, step.outage);
    await pipeline.run(step.wait ?? 0, () => {
      for (const { id, incident } of pipeline.view.alerts.values()) if (incident) this.noteIncident(id, incident);
      this.look(this);
    });
  }

  /** Whether the alert is the one of this fault. */
  isOf({ rule, device, key }, alert) {
    return (
      alert.rule === rule && addressesOf(device).includes(alert.address) && Object.values(alert.key).join() === key
    );
  }

  private isListed(fault) {
    return [...this.pipeline.view.alerts.values()].some(
      (alert) => alert.status === 'firing' && this.isOf(fault, alert),
    );
  }

  private load(index: number) {
    const { loaded, channels, hasRules } = SETUPS[index];
    this.setup = SETUPS[index];
    for (const name of this.heard.keys()) if (!channels.includes(name)) this.heard.delete(name);
    for (const name of channels) {
      if (!this.heard.has(name)) this.heard.set(name, new Map());
      const channel = loaded.channels.get(name);
      channel.prepare = async () => {};
      channel.send = async (notice) => ({ text: '', ...this.take(name, notice) });
    }
    for (const fault of this.faults.values()) if (FAULTS[fault.rule].users && !hasRules) this.end(fault);
    this.pipeline.start(loaded);
    if (!this.polled) return;
    const nameOf = (device: number) => loaded.inventory.deviceAt(addressesOf(device)[0]).name;
    const devices = DEVICES.map((device) => ({
      name: nameOf(device),
      address: addressesOf(device)[0],
      sysName: `sys${device}`,
      interfaces: [1, 2].map((port) => ({
        ifIndex: port,
        name: `p${port}`,
        neighbors: [{ protocol: 'lldp', name: `sys${beyond(device, port)}`, port: `p${3 - port}` }],
      })),
    }));
    const names = devices.map(({ name }) => name);
    const all = DEVICES.flatMap((at) => [`r${at}`, `core${at}`, addressesOf(at)[0]]);
    this.pipeline.command({ type: 'learn', devices, forget: all.filter((name) => !names.includes(name)) });
  }

  private send({ rule, device, part, down, grave }) {
    // No device restarts faster, so a second such trap is a repeat.
    if (rule === 'cold-start' && this.now - this.bootedAt[device] > 30 * SECOND)
      this.bootedAt[device] = this.now - SECOND;
    const [name, values, more = []] = FAULTS[rule].trap(part, down, grave, device);
    const trap = composeTrap(this.setup.loaded.mibs, name, values);
    const uptime = Math.floor((this.now - this.bootedAt[device]) / 10);
    this.pipeline.receive(addressesOf(device)[0], { ...trap, varbinds: [...trap.varbinds, ...more], uptime });
  }

  private noteTrap({ rule, device, part, down, grave }) {
    const { now } = this;
    const kind = FAULTS[rule];
    if (kind.users && !this.setup.hasRules) return;
    const key = kind.key?.(device, part) ?? `${part}`;
    const name = `${rule} ${device} ${key}`;
    const fault = this.faults.get(name) ?? { name, rule, device, part, key, until: 0 };
    this.faults.set(name, fault);
    if (!down && rule !== 'cold-start') return this.end(fault);
    if (fault.until <= now || (fault.unsureFrom <= now && !this.isListed(fault))) fault.since = now + (kind.for ?? 0);
    Object.assign(fault, {
      until: now + (kind.expire ?? Infinity),
      severity: kind.severity(grave),
      raisedAt: now,
      unsureFrom: Infinity,
    });
    if (rule !== 'cold-start') return;
    // What a device reported before it restarted ends an hour later. What it reported just before may be of either boot.
    for (const other of [...this.faults.values()].filter((one) => one.device === device)) {
      const field = now - other.raisedAt > 20 * SECOND ? 'until' : 'unsureFrom';
      other[field] = Math.min(other[field], now + HOUR);
    }
  }

  private end(fault) {
    fault.until = Math.min(fault.until, this.now);
  }

  private resolve(alert) {
    this.pipeline.resolve(alert);
    for (const fault of this.faults.values()) if (this.isOf(fault, alert)) this.end(fault);
  }

  private silence(device: number, until: number) {
    const id = `device-${device}`;
    this.silencedUntil.set(device, until);
    const silence = { id, match: { address: addressesOf(device) }, until };
    this.pipeline.command(until > this.now ? { type: 'silence', silence } : { type: 'unsilence', id });
  }

  private tune(device: number, as) {
    const id = `device-${device}`;
    this.tunings.set(device, as);
    const tuning = { id, match: { address: addressesOf(device) }, at: this.now, ...as };
    this.pipeline.command(as ? { type: 'tune', tuning } : { type: 'untune', id });
  }

  /** With null, the channel is mended and its dead letters are sent again. */
  private setOutage(channel: string, outage: string | null) {
    if (outage) this.outages.set(channel, outage);
    if (outage || !this.outages.delete(channel)) return;
    this.backAt.set(channel, this.now + BACK_WITHIN);
    this.pipeline.put(channelQueue(channel), { type: 'retry' });
  }

  private take(channel: string, notice) {
    const outage = this.outages.get(channel);
    if (outage && outage !== 'is back, with dead letters') return { error: outage, permanent: outage === 'refuses' };
    const all = [...notice.alerts, ...(notice.incidents ?? [])];
    for (const told of all) this.heard.get(channel)?.set(told.id, told);
    // People take the end of an incident for that of all its alerts.
    const ended = (channel === 'chat' && notice.incidents?.filter(({ status }) => status === 'resolved')) || [];
    for (const told of this.heard.get(channel)?.values() ?? []) {
      if (ended.some(({ id }) => id === told.incident))
        this.heard.get(channel).set(told.id, { ...told, status: 'resolved' });
    }
    for (const { id, rule, device, key } of channel === 'pager' ? notice.alerts : [])
      this.noteIncident(alertId(rule, device, key), id);
    const said = all.map(({ id, status, severity, summary }) => `${status} ${severity} ${summary} [${id}]`);
    this.note(`  ${channel} ${notice.kind}: ${said.join('; ')}`);
    return {};
  }

  private noteIncident(alert: string, incident: string) {
    this.incidentsOf.set(alert, (this.incidentsOf.get(alert) ?? new Set()).add(incident));
  }

  private noteJob(queue: string, input) {
    for (const { id, firstSeen } of input.type === 'expired' ? input.alerts : [])
      this.expired.add(`${channelOfQueue(queue)} ${id} ${firstSeen}`);
  }

  private note(line: string) {
    this.lines.push(`${(this.now - START) / SECOND}s ${line}`);
  }
}
