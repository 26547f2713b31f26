import { on } from 'node:events';
import { stat } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import type { Readable } from 'node:stream';
import { Worker } from 'node:worker_threads';
import { InputError, type Problem } from '../../core/problem.ts';
import { readCapture } from '../../snmp/capture/read.ts';
import { Intake, type IntakeSettings, type Portion } from './intake.ts';

/** Below this many bytes, a thread takes longer to start than it saves. */
export const WORTH_A_THREAD = 4 * 1024 * 1024;

export interface ThreadTask {
  file: string;
  settings: IntakeSettings;
}

export type ThreadMessage = { portion: Portion } | { problems: Problem[] } | 'end';

/** The traps of a recording. As in `serve`, a large one is read and checked on a thread of its own. */
export async function* readRecording(source: string | Readable, settings: IntakeSettings): AsyncGenerator<Portion> {
  if (typeof source === 'string' && availableParallelism() > 1 && (await sizeOf(source)) >= WORTH_A_THREAD) {
    yield* readOnThread({ file: source, settings });
  } else {
    yield* readHere(source, settings);
  }
}

export async function* readHere(source: string | Readable, settings: IntakeSettings): AsyncGenerator<Portion> {
  const intake = new Intake(settings);
  for await (const chunk of readCapture(source)) yield intake.admit(chunk);
}

async function* readOnThread(task: ThreadTask): AsyncGenerator<Portion> {
  const thread = new Worker(new URL('./recording-thread.js', import.meta.url), { workerData: task });
  try {
    for await (const event of on(thread, 'message')) {
      const message: ThreadMessage = event[0];
      if (message === 'end') return;
      if ('problems' in message) throw new InputError(message.problems);
      thread.postMessage('taken');
      yield message.portion;
    }
  } finally {
    await thread.terminate();
  }
}

/** The reader says what is wrong with a file that cannot be opened. */
async function sizeOf(file: string): Promise<number> {
  return (await stat(file).catch(() => undefined))?.size ?? 0;
}
