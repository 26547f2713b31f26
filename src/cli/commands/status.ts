import type { Command } from 'commander';
import type { Status } from '../../api/system/responses.ts';
import { paint } from '../../core/colour.ts';
import { counted, grouped } from '../../core/counted.ts';
import { SEVERITIES } from '../../core/model/severity.ts';
import { printable } from '../../core/printable.ts';
import { connect, type ServerOptions, withServer } from '../client.ts';
import { age, type Cell, columns } from '../columns.ts';
import { withJson } from '../options.ts';
import { print } from '../output.ts';

/** `12 (10 malformed, 2 wrong_community)` */
function withParts(parts: Record<string, number>, total = Object.values(parts).reduce((a, b) => a + b, 0)): string {
  const listed = Object.entries(parts).flatMap(([name, count]) => (count > 0 ? `${grouped(count)} ${name}` : []));
  return listed.length > 0 ? `${grouped(total)} (${listed.join(', ')})` : grouped(total);
}

function report({ stats, alerts, queues, channels, forwarded = [], members, mibModules, rules }: Status): string[] {
  const { acknowledged, silenced, suppressed } = alerts;
  const severities = Object.fromEntries(SEVERITIES.toReversed().map((name) => [name, alerts.open[name]]));
  const counters: [string, string][] = [
    ['received', grouped(stats.received)],
    ['processed', grouped(stats.processed)],
    ['rejected', withParts(stats.rejected)],
    ['dropped', withParts(stats.dropped)],
    ['kernel drops', grouped(stats.kernelDrops)],
    ['firing', withParts({ acknowledged, silenced, suppressed }, alerts.firing)],
    ['open', withParts(severities)],
    ['queued jobs', withParts(Object.fromEntries(queues.map(({ name, jobs }) => [name, jobs])))],
    ['loaded', `${counted(mibModules, 'MIB module')}, ${counted(rules, 'rule')}`],
  ];
  const channelRows = channels.map(({ name, type, state, sent, pending, deadLetters }): Cell[] => [
    name,
    type,
    [state, state === 'ok' ? 'green' : 'red'],
    ...[sent, pending, deadLetters].map(grouped),
  ]);
  const forwardRows = forwarded.map(({ to, sent, lost }): Cell[] => [
    to,
    grouped(sent),
    lost > 0 ? [grouped(lost), 'red'] : '0',
  ]);
  const memberRows = members.map(({ host, pid, version, startedAt, roles, sockets }): Cell[] => [
    host,
    String(pid),
    version,
    age(startedAt),
    roles.join(','),
    sockets.map(({ address }) => address).join(' '),
  ]);
  return [
    ...columns(counters.map(([name, value]) => [[name, 'dim'], value])),
    '',
    ...columns(channelRows, ['CHANNEL', 'TYPE', 'STATE', 'SENT', 'WAITING', 'DEAD LETTERS']),
    '',
    ...(forwardRows.length > 0 ? [...columns(forwardRows, ['FORWARDED TO', 'SENT', 'LOST']), ''] : []),
    ...columns(memberRows, ['HOST', 'PID', 'VERSION', 'UP', 'ROLES', 'UDP']),
  ];
}

export function register(command: Command): void {
  withJson(withServer(command)).action(async (options: ServerOptions & { json?: boolean }) => {
    const api = connect(options);
    const status = await api.get<Status>('/status');
    if (options.json) return print(JSON.stringify(status));
    const problems = status.problems.map((problem) => paint('red', `  ! ${printable(problem)}`));
    const verdict = problems.length === 0 ? paint('green', 'is working') : paint('red', 'needs attention');
    await print([`Trapline at ${api.url} ${verdict}`, ...problems, '', ...report(status)].join('\n'));
  });
}
