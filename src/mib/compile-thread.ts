// The thread that `compileApart` starts.
import { parentPort, workerData } from 'node:worker_threads';
import { compile } from './compile.ts';
import { toBytes } from './compiled/catalogue-bytes.ts';

const { catalogue } = await compile(workerData, (message) => parentPort?.postMessage(message));
const file = toBytes(catalogue);
parentPort?.postMessage(file, [file.buffer]);
