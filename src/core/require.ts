import { createRequire } from 'node:module';

/** Loads a library when it is first needed, from code that cannot wait for `import()`. */
export const requireLibrary: NodeJS.Require = createRequire(import.meta.url);
