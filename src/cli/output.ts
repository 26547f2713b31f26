import { once } from 'node:events';

/** Writes a result line, and waits where the reader is slower than the writer. */
export async function print(line: string): Promise<void> {
  if (!process.stdout.write(`${line}\n`)) await once(process.stdout, 'drain');
}

export function progress(message: string): void {
  console.error(message);
}
