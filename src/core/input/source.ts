import type { z } from 'zod';
import type { Problem } from '../problem.ts';
import type { Path } from './schema-problems.ts';

/** The file that settings came from, for the parts that check their own. */
export interface ConfigSource {
  /** Makes a path from the file absolute. */
  pathTo(relative: string): string;
  /** A problem at the line of a key, such as `['routes', 0, 'to']`. */
  problem(path: Path, message: string): Problem;
}

/** The checked values of some keys of the configuration. */
export type SettingsOf<Keys extends z.ZodRawShape> = z.output<z.ZodObject<Keys>>;
