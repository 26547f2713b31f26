import { mkdir, open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import { text } from '../../core/input/fields.ts';
import { channelType } from '../channel.ts';
import { commonFields } from '../channel-fields.ts';
import { PLAIN } from '../style.ts';

const NEWLINE = 0x0a;

/** Opened for each message, so that the file can be rotated. */
async function appendLine(path: string, line: string): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  const handle = await open(path, 'a+', 0o640);
  try {
    const stats = await handle.stat();
    const last = Buffer.of(NEWLINE);
    if (stats.isFile() && stats.size > 0) await handle.read(last, 0, 1, stats.size - 1);
    // A full disk or a crash can leave half a line, which must not spoil this one.
    await handle.appendFile(`${last[0] === NEWLINE ? '' : '\n'}${line}\n`);
    if (stats.isFile()) await handle.datasync();
  } finally {
    await handle.close();
  }
}

export const file = channelType({
  settings: z
    .strictObject({
      type: z.literal('file'),
      path: text.optional().describe('The JSON Lines file to append to'),
      url: text
        .refine((value) => !/^\w{2,}:/.test(value) || /^file:\/\/\/(?!.*%(2f|(?![\da-f]{2})))/i.test(value), {
          error: 'expected a path, or a URL such as file:///var/log/trapline.jsonl',
        })
        .optional()
        .describe('In place of path: the same, or a file: URL'),
      ...commonFields,
    })
    .refine(({ path, url }) => Boolean(path) !== Boolean(url), { error: 'give the path of the file, once' }),
  audience: 'tracker',
  create({ path, url = '' }, { pathTo }) {
    const target = pathTo(path || (url.startsWith('file:') ? fileURLToPath(url) : url));
    return {
      style: PLAIN,
      async send(message) {
        await appendLine(target, JSON.stringify(message.json()));
        return {};
      },
    };
  },
});
