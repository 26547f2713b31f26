import { VERSION } from '../../core/shipped.ts';
import { ALERTS_QUEUE, channelQueue, trapQueues } from '../../pipeline/format/queues.ts';
import { ROLES } from '../../pipeline/format/roles.ts';
import { members } from '../../pipeline/runtime/members.ts';
import { readStats, type Stats } from '../../pipeline/stats.ts';
import { readChannels } from '../channels/read.ts';
import { iso } from '../fields.ts';
import { historyProblems } from '../history/access.ts';
import type { Services } from '../services.ts';
import type { Status } from './responses.ts';

export function statsOf(services: Services): Promise<Stats> {
  return services.ask((store) => readStats(store, services.runtime.loaded().config.partitions));
}

export function readQueues(services: Services): Promise<Status['queues']> {
  const { config, channels } = services.runtime.loaded();
  const names = [...trapQueues(config.partitions), ALERTS_QUEUE, ...channels.all.map(({ name }) => channelQueue(name))];
  return services.ask((store) =>
    Promise.all(
      names.map(async (name) => {
        const [jobs, leases] = await Promise.all([store.depth(name), store.redis.exists(store.key(name, 'lease'))]);
        return { name, jobs, worked: leases > 0 };
      }),
    ),
  );
}

function problemsIn(running: Status['members'], channels: Status['channels']): string[] {
  const unstaffed = ROLES.filter((role) => !running.some(({ roles }) => roles.includes(role)));
  return [
    ...unstaffed.map((role) => `no process has the ${role} role`),
    ...running.flatMap(({ host, reloadError }) => (reloadError ? [`${host} refused a reload: ${reloadError}`] : [])),
    ...running.flatMap(({ host, spooled }) => (spooled > 0 ? [`traps wait on the disk of ${host}`] : [])),
    ...channels.flatMap(({ name, state, lastError, deadLetters }) => [
      ...(state === 'failing' ? [`the channel ${name} is failing: ${lastError}`] : []),
      ...(deadLetters > 0 ? [`the channel ${name} has ${deadLetters} dead letter${deadLetters > 1 ? 's' : ''}`] : []),
      ...(state === 'removed'
        ? [`the channel ${name} was removed; "trapline channel retry ${name} --to OTHER" sends what it left`]
        : []),
    ]),
  ];
}

export async function readStatus(services: Services): Promise<Status> {
  const { runtime } = services;
  const { mibs, rules } = runtime.loaded();
  const [stats, alerts, queues, channels, listed, ofHistory] = await Promise.all([
    statsOf(services),
    services.alerts.counts(),
    readQueues(services),
    readChannels(services),
    services.ask((store) => members(store)),
    historyProblems(services),
  ]);
  const self = runtime.member();
  const running = [self, ...listed.filter(({ id }) => id !== self.id)].map(
    ({ id: _, reloads: __, channelQueues: ___, ...member }) => ({
      ...member,
      startedAt: iso(member.startedAt),
    }),
  );
  return {
    version: VERSION,
    now: iso(runtime.now()),
    problems: [...runtime.obstacles(), ...problemsIn(running, channels), ...ofHistory],
    stats,
    alerts,
    queues,
    channels,
    forwarded: runtime.forwarded(),
    members: running,
    mibModules: mibs.loadedModules().length,
    rules: rules.ids.length,
  };
}
