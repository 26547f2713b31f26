// Compiles src/ to dist/. Plain JavaScript, because it runs before anything is built.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function run(...args) {
  if (spawnSync(process.execPath, args, { stdio: ['ignore', 2, 2] }).status !== 0) process.exitCode = 1;
}

/** What the build makes with no source of the same name. */
const GENERATED =
  /^(\.|web(\/(console\.(js|css)|index\.html|icon\.svg))?$|config\/(shipped-rules\.json|packs(\/.+\.json)?)$)/;

// The package ships dist/, and tsc leaves there what it made of a source that has since moved or gone.
for (const name of existsSync('dist') ? readdirSync('dist', { recursive: true }) : []) {
  const source = `src/${name.replace(/\.(d\.ts|js)$/, '.ts')}`;
  if (!GENERATED.test(name) && !existsSync(source)) rmSync(`dist/${name}`, { recursive: true, force: true });
}

run('node_modules/typescript/bin/tsc', '--incremental', '--tsBuildInfoFile', 'dist/.tsbuildinfo');
run('--input-type=module', '-e', "(await import('./dist/config/rule-files.js')).prepareShippedRules()");
run('scripts/build-web.mjs');
if (existsSync('dist/cli/main.js')) chmodSync('dist/cli/main.js', 0o755);
