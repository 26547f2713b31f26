import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { fileError, InputError } from '../core/problem.ts';
import { readTextFile } from '../core/text-file.ts';
import type { SnmpSettings } from './settings.ts';
import { ENGINE_ID_PREFIX, parseEngineId } from './usm/names.ts';

const savedEngine = z.object({
  id: z.string().refine((id) => parseEngineId(id) === id),
  boots: z
    .int()
    .min(0)
    .max(2 ** 31 - 3),
});

/** Counts a start of this receiver's SNMPv3 engine, on disk before any sender can learn of it. */
export function nextEngineIdentity(
  dataFolder: string,
  settings: Pick<SnmpSettings, 'engineId' | 'engineBoots'>,
): { id: Buffer; boots: number; startedAt: number } {
  const file = join(dataFolder, 'engine.json');
  const saved = existsSync(file) ? readSaved(file) : undefined;
  const id = settings.engineId ?? saved?.id ?? ENGINE_ID_PREFIX + randomBytes(8).toString('hex');
  // A sender ignores an engine whose count is lower than it remembers (RFC 3414 §3.2, step 7b).
  const boots = Math.max(saved?.boots ?? 0, settings.engineBoots ?? 0) + 1;
  try {
    mkdirSync(dataFolder, { recursive: true });
    writeFileSync(`${file}.new`, `${JSON.stringify({ id, boots })}\n`, { flush: true });
    renameSync(`${file}.new`, file);
  } catch (error) {
    throw fileError(file, error);
  }
  return { id: Buffer.from(id, 'hex'), boots, startedAt: Date.now() };
}

function readSaved(file: string): z.output<typeof savedEngine> {
  const text = readTextFile(file);
  try {
    return savedEngine.parse(JSON.parse(text));
  } catch {
    const message = 'this is not a saved SNMPv3 engine ID and boot count; restore it, or delete it to get a new ID';
    throw new InputError({ file, message });
  }
}
