import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { shippedPath } from '../../src/core/shipped.ts';
import { CLI, type RunOptions, run } from '../support/cli.ts';
import { scratch } from '../support/scratch.ts';

/** The code blocks under a heading of a page of the manual. `swaps` puts the test's paths and ports in. */
export function blocks(page: string, heading: string, swaps: Record<string, string> = {}) {
  const sections = readFileSync(shippedPath(`docs/${page}`), 'utf8').split(/^##+ /m);
  const section = sections.find((text) => text.startsWith(`${heading}\n`));
  if (!section) throw new Error(`${page} has no heading "${heading}"`);
  const swapped = Object.entries(swaps).reduce((text, [from, to]) => text.replaceAll(from, to), section);
  return Array.from(swapped.matchAll(/^```\w+\n(.*?)^```/gms), ([, text]) => text);
}

/** Runs shell lines with `trapline` on the path, expects each to succeed, and gives their output. */
export async function shell(lines: string, { prefix = [], ...options }: RunOptions & { prefix?: string[] } = {}) {
  const bin = scratch({ trapline: `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n` });
  chmodSync(join(bin, 'trapline'), 0o755);
  const env = { ...options.env, PATH: `${bin}:${process.env.PATH}` };
  const [program, ...args] = [...prefix, 'bash', '-ec', lines];
  const { code, stdout, stderr } = await run(program, args, { ...options, env });
  expect(code, `${lines}\n${stdout}\n${stderr}`).toBe(0);
  return stdout;
}
