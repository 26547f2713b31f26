// Bundles the console into dist/web. A file is replaced whole, and only when it differs, so a running serve can read it.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const { outputFiles } = await build({
  entryPoints: [
    { in: 'src/web/main.tsx', out: 'console' },
    { in: 'src/web/styles/index.css', out: 'console' },
    'src/web/index.html',
    'src/web/icon.svg',
  ],
  loader: { '.html': 'copy', '.svg': 'copy' },
  outdir: 'dist/web',
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome111', 'firefox115', 'safari16.4'],
  banner: { js: '/*! Includes Preact, MIT licence, copyright Jason Miller */' },
  write: false,
});

mkdirSync('dist/web', { recursive: true });
for (const { path, contents } of outputFiles) {
  if (existsSync(path) && readFileSync(path).equals(contents)) continue;
  writeFileSync(`${path}.${process.pid}`, contents);
  renameSync(`${path}.${process.pid}`, path);
}
