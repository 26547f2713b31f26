import { requireLibrary } from '../../core/require.ts';

// Imported as modules, each of their 450 files would be scanned for its exports, which costs a tenth of a second.
export const bullmq: typeof import('bullmq') = requireLibrary('bullmq');
export const ioredis: typeof import('ioredis') = requireLibrary('ioredis');
export const msgpackr: typeof import('msgpackr') = requireLibrary('msgpackr');
