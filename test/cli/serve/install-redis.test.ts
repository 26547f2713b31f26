import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findRedisServer } from '../../../src/pipeline/redis/install.ts';
import { scratch } from '../../support/scratch.ts';
import { server } from '../../support/serve.ts';

/** A host with no Redis on its PATH, and a package manager that runs this script. */
function bareHost(script: string, args: string[]) {
  const bin = scratch({ brew: `#!/bin/sh\necho "$@" > "\${0%/*}/asked"\n${script}\n` });
  chmodSync(join(bin, 'brew'), 0o755);
  return { asked: join(bin, 'asked'), serving: server({}, { env: { PATH: bin }, args }).launch() };
}

test('with no Redis and no leave to install one, serve prints the command and installs nothing', async () => {
  const { asked, serving } = bareHost('', []);
  expect(await serving.ended()).toBe(1);
  expect(serving.stderr).toMatch(/no redis-server.*\n +brew install redis\n.*--install-redis/);
  expect(existsSync(asked)).toBe(false);
});

test('--install-redis gets one from the package manager, and goes on', async () => {
  const { asked, serving } = bareHost(`/bin/ln -s ${findRedisServer()} "\${0%/*}/redis-server"`, ['--install-redis']);
  await serving.ready();
  expect(readFileSync(asked, 'utf8')).toBe('install redis\n');
});

test('where the package manager fails, serve prints the command', async () => {
  const { serving } = bareHost('exit 1', ['--install-redis']);
  expect(await serving.ended()).toBe(1);
  expect(serving.stderr).toMatch(/could not be installed.*\n +brew install redis/);
});

test("a distribution's Redis that is too old is not installed", async () => {
  const bin = scratch({
    'apt-get': `#!/bin/sh\necho "$@" > "\${0%/*}/asked"\n`,
    'apt-cache': '#!/bin/sh\nprintf "redis-server:\\n  Installed: (none)\\n  Candidate: 5:6.0.16-1ubuntu1\\n"\n',
  });
  for (const name of ['apt-get', 'apt-cache']) chmodSync(join(bin, name), 0o755);
  const serving = server({}, { env: { PATH: bin }, args: ['--install-redis'] }).launch();
  expect(await serving.ended()).toBe(1);
  expect(serving.stderr).toMatch(/only version 6\.0\.16.*6\.2 or later.*packages\.redis\.io/);
  expect(existsSync(join(bin, 'asked'))).toBe(false);
});
