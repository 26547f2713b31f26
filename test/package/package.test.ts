import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { shippedPath } from '../../src/core/shipped.ts';
import { run } from '../support/cli.ts';
import { scratch } from '../support/scratch.ts';
import { serve } from '../support/serve.ts';
import { link, send } from '../support/udp.ts';
import { until } from '../support/wait.ts';

async function inFolder(cwd: string, program: string, ...args: string[]) {
  // What `npm test` tells its children would make these npm commands act on the checkout.
  const env = Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^npm_(?!config_(registry|cache))/.test(name))
      .map((name) => [name, undefined]),
  );
  const { code, stdout, stderr } = await run(program, args, { cwd, env });
  expect(code, `${program} ${args.join(' ')}\n${stdout}\n${stderr}`).toBe(0);
  return stdout;
}

/** A repository of the checkout's files as they are now, with nothing installed or built. */
async function freshRepository() {
  const folder = scratch();
  const files = await inFolder(shippedPath(''), 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  const deleted = await inFolder(shippedPath(''), 'git', 'ls-files', '-z', '--deleted');
  for (const file of files.split('\0').filter((name) => !deleted.split('\0').includes(name)))
    cpSync(shippedPath(file), join(folder, file));
  await inFolder(folder, 'git', 'init', '--quiet');
  await inFolder(folder, 'git', 'add', '.');
  await inFolder(
    folder,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.org',
    'commit',
    '--quiet',
    '--message=test',
  );
  return folder;
}

const SOURCES: Record<string, () => Promise<string>> = {
  async 'npm pack'() {
    const folder = scratch();
    const packed = await inFolder(
      shippedPath(''),
      'npm',
      'pack',
      '--ignore-scripts',
      '--json',
      '--pack-destination',
      folder,
    );
    return join(folder, JSON.parse(packed)[0].filename);
  },
  'a git URL': async () => `git+file://${await freshRepository()}`,
};

test.for(Object.keys(SOURCES))(
  'installed from %s, it runs the main job, and works as a typed library',
  { timeout: 600_000 },
  async (source) => {
    const project = scratch({ 'package.json': '{ "type": "module", "private": true }' });
    await inFolder(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', await SOURCES[source]());

    const server = await serve({}, { command: [join(project, 'node_modules/.bin/trapline')] });
    await send(server.udpPort, link('down', 3));
    await until('the message', () => server.stdout.includes('MAJOR: ifIndex 3 on 127.0.0.1 is down'));
    expect((await server.api('/history')).episodes).toMatchObject([{ device: '127.0.0.1' }]);
    const page = await (await fetch(server.url)).text();
    const script = await fetch(new URL(/<script[^>]* src="([^"]+)"/.exec(page)?.[1] ?? 'none', server.url));
    expect([script.status, script.headers.get('content-type')]).toEqual([200, expect.stringContaining('javascript')]);

    const example = /```js\n(.*?)```/s.exec(readFileSync(shippedPath('docs/library.md'), 'utf8'))?.[1] ?? '';
    for (const name of ['example.js', 'typed.ts']) writeFileSync(join(project, name), example);
    expect(await inFolder(project, process.execPath, 'example.js')).toBe('ifIndex 3 on 192.0.2.7 is down\n');
    const types = ['--types', 'node', '--typeRoots', shippedPath('node_modules/@types'), '--skipLibCheck'];
    await inFolder(
      project,
      shippedPath('node_modules/.bin/tsc'),
      '--noEmit',
      '--strict',
      '--module',
      'nodenext',
      ...types,
      'typed.ts',
    );
  },
);
