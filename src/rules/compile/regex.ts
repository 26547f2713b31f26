import type { RE2JS } from 're2js';
import { errorMessage } from '../../core/problem.ts';
import { requireLibrary } from '../../core/require.ts';
import { report, type Scope } from './scope.ts';

const MAX_PATTERN = 2000;

/** A search that takes time in proportion to the text, whatever the pattern. */
export function compileRegex(pattern: string, scope: Scope): (text: string) => boolean {
  const regex = parse(pattern, scope);
  return (text) => regex?.test(text) ?? false;
}

/** Gives the first group of the first match, or the whole match where the pattern has no group. */
export function compileCapture(pattern: string, scope: Scope): (text: string) => string | undefined {
  const regex = parse(pattern, scope);
  return (text) => {
    const match = regex?.matcher(text);
    return (match?.find() && match.group(Math.min(match.groupCount(), 1))) || undefined;
  };
}

function parse(pattern: string, scope: Scope): RE2JS | undefined {
  const library: typeof import('re2js') = requireLibrary('re2js');
  try {
    if (pattern.length > MAX_PATTERN) throw new Error(`longer than the limit of ${MAX_PATTERN} characters`);
    return library.RE2JS.compile(pattern);
  } catch (error) {
    const cause = errorMessage(error).replace('error parsing regexp: ', '');
    const hint = /\(\?<?[=!]|\\[1-9]/.test(pattern) ? ' (RE2 has no look-around and no back-references)' : '';
    report(scope, () => `not a valid regular expression: ${cause}${hint}`);
    return undefined;
  }
}
