import type { DeviceJson } from '../../api/devices/responses.ts';
import { explainReason } from '../../api/system/reasons.ts';
import type { Activity, Status } from '../../api/system/responses.ts';
import { counted, grouped } from '../../core/counted.ts';
import { parseEndpoint } from '../../core/endpoint.ts';
import { bufferFinding, type Finding, reachFindings } from './finding.ts';

const LISTED = 5;
const sum = (counts: number[]): number => counts.reduce((a, b) => a + b, 0);

function socketFindings({ members, stats }: Status): Finding[] {
  const sockets = members.flatMap((member) => member.sockets);
  const findings = [
    ...reachFindings(sockets.flatMap(({ address }) => parseEndpoint(address) ?? [])),
    ...sockets.map(({ address, bufferAsked, buffer }) => bufferFinding(address, bufferAsked, buffer)),
  ];
  if (stats.kernelDrops === 0) return findings;
  const detail = `the kernel has dropped ${counted(stats.kernelDrops, 'datagram')} that did not fit`;
  return [...findings, { check: 'buffer', result: 'warn', detail, remedy: 'Raise "intake.socketBufferMiB".' }];
}

function trafficFinding({ stats, members }: Status, { series }: Activity): Finding {
  const traps = sum(series.map((point) => point.traps));
  const refused = sum(series.map(({ rejected, dropped }) => rejected + dropped));
  const waiting = stats.received - stats.processed - sum([stats.rejected, stats.dropped].flatMap(Object.values));
  const backlog = waiting > 0 ? `; ${grouped(waiting)} wait in the queues` : '';
  if (traps > 0)
    return { check: 'traffic', result: 'ok', detail: `${counted(traps, 'trap')} in the last hour${backlog}` };
  if (waiting > 0)
    return { check: 'traffic', result: 'warn', detail: `nothing was processed in the last hour${backlog}` };
  if (refused > 0) {
    return {
      check: 'traffic',
      result: 'warn',
      detail: `${counted(refused, 'datagram')} came in the last hour, and none was taken`,
    };
  }
  const port = parseEndpoint(members.flatMap(({ sockets }) => sockets)[0]?.address ?? '')?.port ?? 162;
  return {
    check: 'traffic',
    result: 'warn',
    detail: stats.received === 0 ? 'no datagram has ever come in' : 'no datagram came in the last hour',
    remedy:
      `Watch with "tcpdump -ni any udp port ${port}". If traps show there, this host's firewall drops them; ` +
      "if none do, check the devices' trap destination and the network on the way.",
  };
}

function rejectFindings({ senders, series }: Activity): Finding[] {
  const result = series.some(({ traps }) => traps > 0) ? 'warn' : 'fail';
  const troubled = senders.filter(({ reason }) => !explainReason(reason).harmless);
  if (troubled.length === 0) return [{ check: 'rejects', result: 'ok', detail: 'none in the last hour' }];
  return troubled.slice(0, LISTED).map(({ outcome, reason, address, count }) => ({
    check: 'rejects',
    result,
    detail: `${counted(count, 'datagram')} from ${address} ${outcome} in the last hour: ${reason}`,
    remedy: explainReason(reason).advice,
  }));
}

function mibFindings({ unknown }: Activity): Finding[] {
  return unknown.slice(0, LISTED).map(({ oid, count, enterprise }) => ({
    check: 'mibs',
    result: 'warn',
    detail: `no MIB names ${oid}, which came ${counted(count, 'time')}`,
    remedy: `Add its MIB${enterprise ? `, from ${enterprise.name ?? `enterprise ${enterprise.number}`},` : ''} under "mibs".`,
  }));
}

function alertFinding({ alerts: { firing, silenced, suppressed } }: Status): Finding {
  const detail = `${grouped(firing)} firing, ${grouped(suppressed)} suppressed, ${grouped(silenced)} silenced`;
  if (silenced === 0) return { check: 'alerts', result: 'ok', detail };
  return { check: 'alerts', result: 'warn', detail, remedy: 'Silenced alerts send nothing; see "trapline silence".' };
}

/** An unreachable device has its own alert. These have none, and their death would go unnoticed. */
export const UNPOLLED = { state: ['never-answered', 'refusing'], limit: LISTED };

export interface DevicePage {
  devices: DeviceJson[];
  total: number;
}

function pollFindings({ devices, total }: DevicePage): Finding[] {
  if (total === 0) return [];
  const names = devices.map(({ name }) => name).join(', ') + (total > devices.length ? ', …' : '');
  return [
    {
      check: 'polls',
      result: 'warn',
      detail: `${counted(total, 'device')} cannot be polled: ${names}`,
      remedy: 'Check "poll", and the devices\' access lists. "trapline network devices" gives each cause.',
    },
  ];
}

export function runningFindings(url: string, status: Status, activity: Activity, unpolled: DevicePage): Finding[] {
  return [
    { check: 'receiver', result: 'ok', detail: `Trapline ${status.version} answers at ${url}` },
    ...status.problems.map((detail): Finding => ({ check: 'receiver', result: 'fail', detail })),
    { check: 'redis', result: 'ok', detail: 'it answers' },
    ...socketFindings(status),
    trafficFinding(status, activity),
    ...rejectFindings(activity),
    ...pollFindings(unpolled),
    ...mibFindings(activity),
    alertFinding(status),
  ];
}
