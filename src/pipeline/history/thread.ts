import { parentPort, workerData } from 'node:worker_threads';
import { errorCode, errorMessage } from '../../core/problem.ts';
import type { Database } from './sql/database.ts';
import { openDatabase } from './sql/open.ts';
import * as reads from './sql/reads.ts';
import * as writes from './sql/writes.ts';

// The thread that runs SQL, one request at a time.

const { MAX_TOTAL: _, ...queries } = reads;
const TASKS = { ...queries, ...writes };

export type Tasks = typeof TASKS;
export type Request = { task: keyof Tasks; args: unknown[] };
export type Reply = { result: unknown } | { error: string };

let database: Database | undefined;

function disconnect(): void {
  database?.close().catch(() => {});
  database = undefined;
}

async function answer({ task, args }: Request): Promise<Reply> {
  try {
    database ??= await openDatabase(workerData, disconnect);
    return { result: await Reflect.apply(TASKS[task], undefined, [database, ...args]) };
  } catch (error) {
    // The next request starts afresh, whatever state this one left the connection in.
    disconnect();
    return { error: errorMessage(error) || (errorCode(error) ?? 'no cause was given') };
  }
}

parentPort?.on('message', async (request: Request) => parentPort?.postMessage(await answer(request)));
