// The thread that `compileApart` starts.
import { parentPort, workerData } from 'node:worker_threads';
import { compile } from './compile.ts';
import { toBytes } from './compiled/bytes.ts';

const { compiled } = await compile(workerData, (message) => parentPort?.postMessage(message));
const file = toBytes(compiled);
parentPort?.postMessage(file, [file.buffer]);
