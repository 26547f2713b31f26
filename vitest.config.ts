import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

/** The quick tests that need no program but Node. */
const UNIT = [
  'test/imports.test.ts',
  'test/{core,dispatch}/**/*.test.ts',
  'test/mib/{imports,values}.test.ts',
  'test/network/inventory/inventory.test.ts',
  'test/notify/{messages,settings,templates}.test.ts',
  'test/rules/{automatic,matching,precedence,reload,timelines}.test.ts',
  'test/web/map.test.ts',
  'test/snmp/{codec,receiver}.test.ts',
];

export default defineConfig(({ mode }) => ({
  // Tests wait for conditions and never assert on speed, so the limits only have to catch a hang.
  test: {
    env: { MIBDIRS: '', XDG_CACHE_HOME: resolve('node_modules/.cache') },
    include: mode === 'unit' ? UNIT : ['test/**/*.test.ts'],
    isolate: mode !== 'unit',
    globalSetup: 'test/support/build.ts',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
}));
