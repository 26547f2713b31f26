import { errorMessage } from '../../core/problem.ts';
import { requireLibrary } from '../../core/require.ts';
import { report, type Scope } from './scope.ts';

const MAX_PATTERN = 2000;

/** A search that takes time in proportion to the text, whatever the pattern. */
export function compileRegex(pattern: string, scope: Scope): (text: string) => boolean {
  const { RE2JS }: typeof import('re2js') = requireLibrary('re2js');
  try {
    if (pattern.length > MAX_PATTERN) throw new Error(`longer than the limit of ${MAX_PATTERN} characters`);
    const regex = RE2JS.compile(pattern);
    return (text) => regex.test(text);
  } catch (error) {
    const cause = errorMessage(error).replace('error parsing regexp: ', '');
    const hint = /\(\?<?[=!]|\\[1-9]/.test(pattern) ? ' (RE2 has no look-around and no back-references)' : '';
    report(scope, () => `not a valid regular expression: ${cause}${hint}`);
    return () => false;
  }
}
