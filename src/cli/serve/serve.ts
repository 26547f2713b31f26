import { loadConfig } from '../../config/config.ts';
import { errorMessage, InputError } from '../../core/problem.ts';
import { settlesWithin } from '../../core/waiting.ts';
import type { Role } from '../../pipeline/format/roles.ts';
import { isDenied, watchConnection } from '../../pipeline/redis/health.ts';
import { banner } from './banner.ts';
import { ListenerThread } from './listener-thread.ts';
import { createLog } from './logger.ts';
import type { Service } from './service.ts';
import { openStorage, type Storage } from './storage.ts';
import { compileSooner, keepHeapSmall, threadIds, yieldToListener } from './tuning.ts';

export interface ServeOptions {
  config: string | undefined;
  mibs: string[] | undefined;
  roles: Role[];
  installRedis: boolean;
}

/** What has been started so far, and so must be stopped. */
interface Running {
  listener?: ListenerThread;
  storage?: Storage;
  service?: Service;
}

/** Runs until SIGTERM or SIGINT. Throws an InputError for what a user must put right. */
export async function serve(options: ServeOptions): Promise<void> {
  const config = loadConfig(options.config);
  const log = createLog(config.log);
  const running: Running = {};
  let fail: (error: Error) => void = () => {};
  const ended = new Promise<void>((resolve, reject) => {
    fail = reject;
    for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => resolve());
  });

  const start = async (): Promise<Service> => {
    const { roles, mibs: moreMibs = [] } = options;
    const otherThreads = threadIds();
    // The thread, Redis and the libraries of this thread all load at the same time.
    const listener = roles.includes('listen') ? new ListenerThread(log, fail) : undefined;
    running.listener = listener;
    const modules = Promise.all([import('./load.ts'), import('./service.ts')]);
    const storage = await openStorage(config, options.installRedis, log);
    running.storage = storage;
    const [{ loadForServing }, { Service }] = await modules;
    const loaded = await loadForServing(config, moreMibs, log);
    await listener?.start(config, loaded.inventory, storage.target);

    const service = new Service({ loaded, moreMibs, roles, storage, listener, log });
    running.service = service;
    let joined = false;
    watchConnection(service.store, log, (refusal) => joined || fail(refusal));
    const http = await service.serveHttp();
    const joining = service.join().catch((error) => {
      if (!isDenied(error)) throw error;
      const remedy = 'docs/operations.md has the ACL that Trapline needs';
      throw new InputError(`cannot use ${storage.target.label}: ${errorMessage(error)}; ${remedy}`);
    });
    while (!(await settlesWithin(joining, 100))) storage.own?.assertAlive();
    await joining;
    joined = true;
    keepHeapSmall();
    compileSooner();
    if (listener) yieldToListener(otherThreads);

    const udp = listener?.sockets.map(({ endpoint }) => endpoint) ?? [];
    const lines = banner({ loaded, roles, udp, http, redis: storage.target.label, engineId: listener?.engineId });
    if (config.log.format === 'json') for (const line of lines) log.info(line.trim());
    else console.error(lines.join('\n'));
    return service;
  };

  const started = start();
  started.catch(fail);
  reloadOnHangUp(started);
  try {
    await ended;
    log.info('stopping');
  } finally {
    await (running.service ?? running.listener)?.stop();
    await running.storage?.close();
  }
}

/** Signals that come during a reload are answered by one more. */
function reloadOnHangUp(started: Promise<Service>): void {
  let last: Promise<unknown> = started;
  let queued = false;
  process.on('SIGHUP', () => {
    if (queued) return;
    queued = true;
    const reload = async (): Promise<void> => {
      queued = false;
      await (await started).reload();
    };
    last = last.then(reload, () => {});
  });
}
