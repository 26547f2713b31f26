import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Config } from '../../config/config.ts';
import { type Endpoint, formatEndpoint } from '../../core/endpoint.ts';
import { type FolderLock, lockFolder } from '../../core/folder-lock.ts';
import type { Log } from '../../core/log.ts';
import { InputError } from '../../core/problem.ts';
import { MEBIBYTE } from '../../core/text-file.ts';
import { settlesWithin } from '../../core/waiting.ts';
import type { Inventory } from '../../network/inventory/inventory.ts';
import { trapQueues } from '../../pipeline/format/queues.ts';
import type { FromListener, ListenerSettings, ToListener } from '../../pipeline/listen/protocol.ts';
import type { RedisTarget } from '../../pipeline/redis/target.ts';
import { nextEngineIdentity } from '../../snmp/engine-identity.ts';

/** The main thread's handle on the listener's. The thread loads its code from the moment that this is made. */
export class ListenerThread {
  sockets: { endpoint: Endpoint; buffer: number }[] = [];
  spooled = 0;
  engineId = '';
  private readonly worker = new Worker(new URL('../../pipeline/listen/thread.js', import.meta.url), {
    // Next to nothing that it makes outlives its datagram, so V8's usual 48 MB for young objects would buy nothing.
    resourceLimits: { maxYoungGenerationSizeMb: 6 },
  });
  private readonly log: Log;
  private lock: FolderLock | undefined;

  constructor(log: Log, onCrash: (error: Error) => void) {
    this.log = log;
    this.worker.on('error', onCrash).on('message', (message: FromListener) => {
      if (message.type === 'log') log[message.level](message.message, message.fields);
      if (message.type === 'spooled') this.spooled = message.bytes;
    });
  }

  /** Resolves once the sockets are open. Until `open`, traps go to the spool. */
  async start(config: Config, inventory: Inventory, redis: RedisTarget): Promise<void> {
    const { listen, partitions } = config;
    const folder = await this.claimFolder(config.data);
    const spoolFolder = join(folder, 'spool');
    refuseOtherLayout(spoolFolder, partitions);
    const engine = nextEngineIdentity(folder, config);
    this.engineId = engine.id.toString('hex');
    const start = { listen, partitions, spoolFolder, redis, engine, settings: settingsOf(config, inventory) };
    const answer = await this.ask({ type: 'start', start }, ['listening', 'refused']);
    if (answer.type === 'refused') throw new InputError(answer.message);
    if (answer.type === 'listening') this.sockets = answer.sockets;
    const asked = config.intake.socketBufferMiB * MEBIBYTE;
    for (const { endpoint, buffer } of this.sockets.filter((socket) => socket.buffer < asked)) {
      const remedy = `sysctl -w net.core.rmem_max=${asked}`;
      this.log.warn(
        `the socket buffer of ${formatEndpoint(endpoint)} is ${buffer} bytes, not the ${asked} asked for, so a burst can be dropped. Allow it with: ${remedy}`,
      );
    }
  }

  open(redisMemory: number): void {
    this.tell({ type: 'open', redisMemory });
  }

  reload(config: Config, inventory: Inventory): void {
    this.tell({ type: 'reload', settings: settingsOf(config, inventory) });
  }

  async stop(): Promise<void> {
    if (this.sockets.length > 0) await settlesWithin(this.ask({ type: 'stop' }, ['stopped']), 10_000);
    await this.worker.terminate();
    this.lock?.release();
  }

  /** Listeners that share a Redis may share a data folder too. Each takes the first free place, and its spool. */
  private async claimFolder(data: string): Promise<string> {
    for (let number = 1; ; number++) {
      const folder = join(data, `listener-${number}`);
      this.lock = (await lockFolder(folder)) ?? undefined;
      if (this.lock) return folder;
    }
  }

  private tell(message: ToListener): void {
    this.worker.postMessage(message);
  }

  private ask(message: ToListener, answers: FromListener['type'][]): Promise<FromListener> {
    this.tell(message);
    return new Promise((resolve, reject) => {
      const hear = (answer: FromListener): void => {
        if (!answers.includes(answer.type)) return;
        this.worker.off('message', hear).off('error', reject);
        resolve(answer);
      };
      this.worker.on('message', hear).once('error', reject);
    });
  }
}

function settingsOf({ communities, users, trustedRelays, intake }: Config, inventory: Inventory): ListenerSettings {
  return { snmp: { communities, users, trustedRelays }, intake, inventory: [...inventory.entries] };
}

function refuseOtherLayout(spoolFolder: string, partitions: number): void {
  const queues = trapQueues(partitions);
  for (const name of existsSync(spoolFolder) ? readdirSync(spoolFolder) : []) {
    const count = /^traps-\d+-of-(\d+)$/.exec(name)?.[1];
    if (!count || queues.includes(name) || readdirSync(join(spoolFolder, name)).length === 0) continue;
    throw new InputError(
      `"partitions" is ${partitions}, but traps for ${count} wait in ${spoolFolder}. Run with "partitions: ${count}" until they are in, stop, then change it`,
    );
  }
}
