import { LeftOut } from './conversion.ts';

const PIECE = /"((?:\\.|[^"\\])*)"|'([^']*)'|\\(.)|(\s+)|([^\s"'\\]+)|(.)/gs;
const NEEDS_SHELL = 'it needs a shell, and Trapline runs none; put it in a script, and name that under "forward"';

export interface CommandLine {
  command: string[];
  env?: Record<string, string>;
}

/** A line that a shell ran, as the words that it made of it. Throws LeftOut where the shell did more than split it. */
export function shellWords(line: string): CommandLine {
  const words: string[] = [];
  let startsWord = true;
  for (const [, double, single, escaped, space, bare, unclosed] of line.matchAll(PIECE)) {
    if (startsWord && bare?.startsWith('#')) break;
    const expands = /[|&;<>()`$*?[{]/.test(bare ?? '') || /[`$]/.test(double?.replace(/\\./g, '') ?? '');
    if (expands || unclosed || (startsWord && bare?.startsWith('~'))) throw new LeftOut(NEEDS_SHELL);
    const text = double?.replace(/\\(["\\`$])/g, '$1') ?? single ?? escaped ?? bare;
    if (text !== undefined) words.push((startsWord ? '' : words.pop()) + text);
    startsWord = space !== undefined;
  }
  if (words.some((word) => word.includes('{{'))) throw new LeftOut('"{{" in a command stands for a value of the trap');
  const start = words.findIndex((word) => !/^[A-Za-z_]\w*=/.test(word));
  if (start < 0) throw new LeftOut('expected a command');
  const env = words
    .slice(0, start)
    .map((word) => [word.slice(0, word.indexOf('=')), word.slice(word.indexOf('=') + 1)]);
  return { command: words.slice(start), ...(start > 0 && { env: Object.fromEntries(env) }) };
}
