import { execFile, execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const WORK = mkdtempSync(join(tmpdir(), 'trapline-bench-'));
process.on('exit', () => rmSync(WORK, { recursive: true, force: true }));

const SENDER = join(WORK, 'sender');
execFileSync('cc', ['-O2', '-o', SENDER, fileURLToPath(new URL('sender.c', import.meta.url))]);

export type Datagrams = Iterable<[address: string, bytes: Buffer]>;

let files = 0;

/** Writes datagrams down for the sender, and returns the file. */
export function record(datagrams: Datagrams) {
  const file = join(WORK, `datagrams-${files++}`);
  writeFileSync(file, Array.from(datagrams, ([address, bytes]) => `${address} ${bytes.toString('hex')}\n`).join(''));
  return file;
}

export async function send(file: string, port: number, mode: 'paced' | 'informs', amount: number, seconds: number) {
  const { stdout } = await promisify(execFile)(SENDER, [file, port, mode, amount, seconds].map(String));
  const [count, elapsed, cpu] = stdout.split(' ').map(Number);
  return { count, elapsed, cpu };
}
