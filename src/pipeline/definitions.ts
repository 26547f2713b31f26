import type { LoadedConfig } from '../config/loaded-config.ts';
import { DAY, HOUR } from '../core/duration.ts';
import type { Log } from '../core/log.ts';
import { pollEntries } from '../network/poll/settings.ts';
import { CorrelateStage, type CorrelatorParts } from './correlate/correlate-stage.ts';
import { DeliveryStage } from './deliver/delivery-stage.ts';
import { isEmptied, RemovedChannelStage } from './deliver/removed-channel.ts';
import { DispatchStage } from './dispatch/dispatch-stage.ts';
import { ALERTS_QUEUE, channelQueue, POLL_QUEUE, trapQueues } from './format/queues.ts';
import type { Role } from './format/roles.ts';
import { historyTarget } from './history/target.ts';
import { PollStage } from './poll/poll-stage.ts';
import type { StageDefinition } from './runtime/definition.ts';

export type Extras = Pick<CorrelatorParts, 'forwarder'>;

const MESSAGE_LOG = { weight: 2000, age: 30 * DAY };

/** The stages that a process with these roles can run, upstream first. */
export function stageDefinitions(
  loaded: LoadedConfig,
  roles: readonly Role[],
  extras: Extras,
  log: Log,
): StageDefinition[] {
  const { config, policy, channels } = loaded;
  const correlators = trapQueues(config.partitions).map(
    (queue, partition): StageDefinition => ({
      queue,
      role: 'correlate',
      build: (records, { now }) => new CorrelateStage({ loaded, partition, log, now, ...extras }, records),
      // Twice its share, since a storm is seldom spread evenly. The reader applies the exact limit.
      log: { weight: Math.ceil(config.trapLog.count * Math.min(1, 2 / config.partitions)), age: config.trapLog.age },
      isPartition: true,
      deadlinesWaitForJobs: true,
      waitsForRoom: true,
    }),
  );
  const poller: StageDefinition = {
    queue: POLL_QUEUE,
    role: 'correlate',
    build: (records, host) => new PollStage({ loaded, host, log }, records),
    log: { weight: 0, age: HOUR },
    dormant: pollEntries(config).length === 0,
  };
  const dispatcher: StageDefinition = {
    queue: ALERTS_QUEUE,
    role: 'dispatch',
    build: (records) => new DispatchStage(policy, records, historyTarget(config)),
    log: { weight: 100_000, age: HOUR },
    jobsComeTogether: config.partitions > 1,
    waitsForRoom: true,
  };
  const deliveries = channels.all.map(
    ({ name: channel }): StageDefinition => ({
      queue: channelQueue(channel),
      role: 'deliver',
      build: (records, host) => new DeliveryStage({ channel, channels, records, host, log }),
      log: MESSAGE_LOG,
    }),
  );
  return [...correlators, poller, dispatcher, ...deliveries].filter(({ role }) => roles.includes(role));
}

export function removedChannelDefinition(channel: string, log: Log): StageDefinition {
  return {
    queue: channelQueue(channel),
    role: 'deliver',
    build: (records) => new RemovedChannelStage(channel, records, log),
    log: MESSAGE_LOG,
    leftover: { isEmptied: (store) => isEmptied(store, channel) },
  };
}
