import type { Context } from 'hono';
import { z } from 'zod';
import { formatPath, validate } from '../core/input/schema-problems.ts';
import { decodeText, MEBIBYTE } from '../core/text-file.ts';
import { HttpError } from './http-error.ts';

const nothing = z.strictObject({});

export function checked<Schema extends z.ZodType>(schema: Schema | undefined, value: unknown): z.output<Schema> {
  const result = validate(schema ?? nothing, value);
  // With no schema the value is `{}`, and the handler sees `unknown`.
  if ('value' in result) return result.value as z.output<Schema>;
  const causes = result.problems.slice(0, 5).map(({ path, message }) => {
    const cause = message.replace(/; the keys here are $/, '').slice(0, 400);
    return path.length === 0 || message.startsWith('unknown key') ? cause : `${formatPath(path)}: ${cause}`;
  });
  throw new HttpError(400, causes.join('; '));
}

/** An empty parameter counts as left out, as forms send it. */
export function queryOf(context: Context): Record<string, string | string[] | undefined> {
  const given = Object.entries(context.req.queries()).map(([name, all]) => [name, all.filter(Boolean)] as const);
  return Object.fromEntries(given.map(([name, values]) => [name, values.length > 1 ? values : values[0]]));
}

/** Hono's bodyLimit works only where the server has replaced the global Request, which other libraries here use. */
async function boundedText({ raw }: Context['req']): Promise<string> {
  const tooLarge = new HttpError(413, 'the body is larger than the limit of 1 MiB');
  if (Number(raw.headers.get('content-length')) > MEBIBYTE) throw tooLarge;
  const pieces: Uint8Array[] = [];
  let size = 0;
  for await (const piece of raw.body?.values({ preventCancel: true }) ?? []) {
    size += piece.length;
    if (size > MEBIBYTE) throw tooLarge;
    pieces.push(piece);
  }
  return decodeText(Buffer.concat(pieces));
}

export async function bodyOf({ req }: Context): Promise<unknown> {
  const text = await boundedText(req);
  if (text.trim() === '') return {};
  if (!/^application\/json\s*(;|$)/i.test(req.header('content-type') ?? '')) {
    throw new HttpError(415, 'the body must be sent with "Content-Type: application/json"');
  }
  try {
    return JSON.parse(text);
  } catch {
    throw new HttpError(400, 'the body is not valid JSON');
  }
}
