import { once } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import { InputError } from '../../core/problem.ts';
import { readHere, type ThreadMessage, type ThreadTask } from './recording.ts';

/** Portions that may wait for the replay, so that a recording of any size takes little memory. */
const MAX_AHEAD = 128;

if (!parentPort) throw new Error('this module runs only as a thread');
const port = parentPort;
const post = (message: ThreadMessage): void => port.postMessage(message);
const { file, settings }: ThreadTask = workerData;

let ahead = 0;
port.on('message', () => ahead--);
try {
  for await (const portion of readHere(file, settings)) {
    post({ portion });
    if (++ahead >= MAX_AHEAD) await once(port, 'message');
  }
  post('end');
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  post({ problems: [...error.problems] });
}
