import { readFile } from 'node:fs/promises';
import type { Hono } from 'hono';
import { etag } from 'hono/etag';
import { shippedPath } from '../core/shipped.ts';

const FILES: [path: string, file: string, type: string][] = [
  ['/', 'index.html', 'text/html'],
  ['/console.js', 'console.js', 'text/javascript'],
  ['/console.css', 'console.css', 'text/css'],
  ['/icon.svg', 'icon.svg', 'image/svg+xml'],
];

/** The console's files hold no data, so they need no token. */
export function serveConsole(app: Hono): void {
  for (const [path, file, type] of FILES) {
    app.get(path, etag(), async (context) => {
      const headers = { 'content-type': `${type}; charset=utf-8`, 'cache-control': 'no-cache' };
      return context.body(await readFile(shippedPath(`dist/web/${file}`), 'utf8'), 200, headers);
    });
  }
}
