import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Tests wait for conditions and never assert on speed, so the limits only have to catch a hang.
  test: {
    env: { MIBDIRS: '', XDG_CACHE_HOME: resolve('node_modules/.cache') },
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
});
