// Compiles src/ to dist/. Plain JavaScript, because it runs before anything is built.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function run(...args) {
  if (spawnSync(process.execPath, args, { stdio: ['ignore', 2, 2] }).status !== 0) process.exitCode = 1;
}

run('node_modules/typescript/bin/tsc', '--incremental', '--tsBuildInfoFile', 'dist/.tsbuildinfo');
run('--input-type=module', '-e', "(await import('./dist/config/rule-files.js')).prepareShippedRules()");
run('scripts/build-web.mjs');
if (existsSync('dist/cli/main.js')) chmodSync('dist/cli/main.js', 0o755);
