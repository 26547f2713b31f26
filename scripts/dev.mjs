// Builds what has changed, then runs the command line. `npm run dev` starts it again at each change of a source.
await import('./ready.mjs');
await import('../dist/cli/main.js');
