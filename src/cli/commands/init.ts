import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { STARTER_FILES, STARTER_FOLDERS } from '../../config/starter.ts';
import { fileError, InputError } from '../../core/problem.ts';
import { print } from '../output.ts';

async function init(folder: string): Promise<void> {
  const config = join(folder, 'trapline.yaml');
  if (existsSync(config)) throw new InputError({ file: config, message: 'it exists already, and is left as it is' });
  try {
    for (const name of STARTER_FOLDERS) mkdirSync(join(folder, name), { recursive: true });
    for (const [name, content] of Object.entries(STARTER_FILES)) {
      const file = join(folder, name);
      const kept = existsSync(file);
      if (!kept) writeFileSync(file, content, { flag: 'wx' });
      await print(`${kept ? 'kept ' : 'wrote'} ${file}`);
    }
  } catch (error) {
    throw fileError(folder, error);
  }
  await print(`Edit them, then:\n  trapline check --config ${config}\n  trapline serve --config ${config}`);
}

export function register(command: Command): void {
  command.argument('[folder]', 'where to write it', '.').action(init);
}
