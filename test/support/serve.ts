import { onTestFinished } from 'vitest';
import { scratch } from './scratch.ts';
import { type LaunchOptions, Server } from './server.ts';

export { Server };

export interface ServeOptions extends LaunchOptions {
  /** Put in the folder of the configuration. */
  files?: Record<string, string | Buffer>;
  folder?: string;
}

/** A `serve` that is not started yet, and is stopped when the running test ends. */
export function server(config: Record<string, unknown> = {}, options: ServeOptions = {}) {
  const made = new Server(options.folder ?? scratch(options.files), config, options);
  onTestFinished(async () => {
    if (made.child) await made.stop();
  });
  return made;
}

/** A running `serve` with a private Redis, for the running test. */
export function serve(config: Record<string, unknown> = {}, options: ServeOptions = {}) {
  return server(config, options).start();
}
