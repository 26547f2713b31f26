import { Counter, Gauge, Registry } from 'prom-client';
import { SECOND } from '../core/duration.ts';
import { ALERTS_QUEUE } from '../pipeline/format/queues.ts';
import { REJECT_REASONS } from '../snmp/verdict.ts';
import { readChannels } from './channels/read.ts';
import { HttpError } from './http-error.ts';
import type { Services } from './services.ts';
import { readQueues, statsOf } from './system/status.ts';

// Label values come from the configuration or from a fixed list, never from a datagram.

type Samples = number | [labels: Record<string, string>, value: number][];

/** The metrics of one scrape. The numbers are kept elsewhere, so each scrape builds them anew. */
class Scrape {
  readonly registry = new Registry();

  /** A name that ends in `_total` is a counter's. */
  add(name: string, help: string, samples: Samples): void {
    const all: Samples = typeof samples === 'number' ? [[{}, samples]] : samples;
    const options = { name, help, labelNames: Object.keys(all[0]?.[0] ?? {}), registers: [this.registry] };
    if (all.length === 0) return;
    const metric = name.endsWith('_total') ? new Counter(options) : new Gauge(options);
    for (const [labels, value] of all) metric.inc(labels, value);
  }
}

const by = (label: string, values: Record<string, number>): Samples =>
  Object.entries(values).map(([name, value]) => [{ [label]: name }, value]);

function addProcess(scrape: Scrape, { runtime }: Services): void {
  const { version, startedAt, spooled, reloadError, sockets } = runtime.member();
  const { user, system } = process.cpuUsage();
  scrape.add('process_cpu_seconds_total', 'User and system CPU time.', (user + system) / 1e6);
  scrape.add('process_resident_memory_bytes', 'Resident memory.', process.memoryUsage.rss());
  scrape.add('process_start_time_seconds', 'When the process started.', Math.floor(startedAt / SECOND));
  scrape.add('trapline_build_info', 'The release, as a label.', [[{ version }, 1]]);
  scrape.add('trapline_ready', "Whether this process's roles can work.", Number(runtime.obstacles().length === 0));
  scrape.add('trapline_config_last_reload_successful', 'Whether the last reload was taken.', Number(!reloadError));
  scrape.add('trapline_spool_bytes', "Traps waiting on this process's disk.", spooled);
  const buffers = Object.fromEntries(sockets.map(({ address, buffer }) => [address, buffer]));
  scrape.add('trapline_socket_buffer_bytes', 'Receive buffer of each UDP socket.', by('address', buffers));
  const forwarded = (fate: 'sent' | 'lost'): Samples => runtime.forwarded().map((of) => [{ to: of.to }, of[fate]]);
  scrape.add('trapline_forward_sent_total', 'Copies sent to another manager.', forwarded('sent'));
  scrape.add('trapline_forward_lost_total', 'Copies that could not be sent.', forwarded('lost'));
}

async function addShared(scrape: Scrape, services: Services): Promise<void> {
  const [stats, dispatched, queues, channels] = await Promise.all([
    statsOf(services),
    services.ask((store) => store.counts(ALERTS_QUEUE)),
    readQueues(services),
    readChannels(services),
  ]);
  // A series that starts at 0 lets rate() see its first rise.
  const rejected = { ...Object.fromEntries(REJECT_REASONS.map((reason) => [reason, 0])), ...stats.rejected };
  const dropped = { overload: 0, no_room: 0, source_rate: 0, ...stats.dropped };
  scrape.add('trapline_datagrams_received_total', 'Datagrams read from the sockets.', stats.received);
  scrape.add('trapline_traps_processed_total', 'Traps that have been through the rules.', stats.processed);
  scrape.add('trapline_datagrams_rejected_total', 'Datagrams that were not accepted.', by('reason', rejected));
  scrape.add('trapline_datagrams_dropped_total', 'Datagrams shed under overload.', by('reason', dropped));
  scrape.add('trapline_kernel_drops_total', 'Datagrams lost to a full socket buffer.', stats.kernelDrops);
  scrape.add('trapline_alerts_fired_total', 'Alerts that fired.', dispatched.alerts_fired ?? 0);
  scrape.add('trapline_alerts_resolved_total', 'Alerts that resolved.', dispatched.alerts_resolved ?? 0);
  scrape.add('trapline_alerts_suppressed_total', 'Alerts that another explained.', dispatched.suppressed ?? 0);
  scrape.add('trapline_alerts_silenced_total', 'Alerts that a silence covered.', dispatched.silenced ?? 0);
  const jobs = Object.fromEntries(queues.map((queue) => [queue.name, queue.jobs]));
  scrape.add('trapline_queue_jobs', 'Jobs waiting or under way.', by('queue', jobs));

  const each = (read: (channel: (typeof channels)[number]) => number): Samples =>
    channels.map((channel) => [{ channel: channel.name }, read(channel)]);
  const perChannel = [
    ['trapline_messages_sent_total', 'Messages that the service took.', each(({ sent }) => sent)],
    ['trapline_messages_retried_total', 'Tries that failed and were repeated.', each(({ retried }) => retried)],
    ['trapline_messages_dead_total', 'Messages that were given up.', each(({ dead }) => dead)],
    ['trapline_messages_pending', 'Messages waiting to be sent.', each(({ pending }) => pending)],
    ['trapline_dead_letters', 'Given-up messages that can be retried.', each(({ deadLetters }) => deadLetters)],
    ['trapline_channel_up', 'Whether the last try worked.', each(({ state }) => Number(state === 'ok'))],
  ] as const;
  for (const [name, help, samples] of perChannel) scrape.add(name, help, samples);

  const journal = await services.ask(async () => services.runtime.history?.journal.size());
  if (journal) {
    scrape.add('trapline_history_backlog_bytes', 'History that waits in Redis for its database.', journal.bytes);
    scrape.add('trapline_history_dropped_total', 'Batches of history dropped from a full backlog.', journal.lost);
  }

  // The others would have to keep a copy of every alert for this alone.
  if (!services.runtime.member().roles.includes('api')) return;
  const { bySeverity } = await services.alerts.counts();
  scrape.add('trapline_alerts_firing', 'Alerts that are firing.', by('severity', bySeverity));
}

/** While Redis is away, it has what this process knows by itself. */
export async function metricsText(services: Services): Promise<string> {
  const scrape = new Scrape();
  let up = 1;
  addProcess(scrape, services);
  try {
    await addShared(scrape, services);
  } catch (error) {
    if (!(error instanceof HttpError)) throw error;
    up = 0;
  }
  scrape.add('trapline_redis_up', 'Whether Redis answered this scrape.', up);
  return scrape.registry.metrics();
}
