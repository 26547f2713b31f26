import { createRequire } from 'node:module';

// Imported as modules, each of their 450 files would be scanned for its exports, which costs a tenth of a second.
const load = createRequire(import.meta.url);

export const bullmq: typeof import('bullmq') = load('bullmq');
export const ioredis: typeof import('ioredis') = load('ioredis');
