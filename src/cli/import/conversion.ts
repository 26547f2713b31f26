import { Document, isCollection, isScalar, visit } from 'yaml';
import { printable } from '../../core/printable.ts';
import { formatProblem, type Place, type Problem } from '../../core/problem.ts';

/** One line of an old configuration, split at its first word. */
export interface Line extends Place {
  keyword: string;
  rest: string;
}

export interface Conversion {
  /** A configuration or a rule file. */
  content: Record<string, unknown>;
  /** Each line that was left out or that now works differently. None quotes a secret or a command's arguments. */
  remarks: Problem[];
}

/** Thrown for a line that has no counterpart. The message says why, and what to do instead. */
export class LeftOut extends Error {}

/** Collects the remarks of one conversion. */
export class Remarks {
  private readonly all: Problem[] = [];
  private readonly gone = new Set<Place>();

  leftOut(place: Place, what: string, why: string): void {
    this.gone.add(place);
    this.all.push({ file: place.file, line: place.line, message: `${what} left out: ${why}` });
  }

  isLeftOut(place: Place): boolean {
    return this.gone.has(place);
  }

  changed({ file, line }: Place, what: string, how: string): void {
    this.all.push({ file, line, message: `${what} changed: ${how}` });
  }

  /** The result of `convert`, or undefined and a remark where it throws LeftOut. */
  attempt<T>(place: Place, what: string, convert: () => T): T | undefined {
    try {
      return convert();
    } catch (error) {
      if (!(error instanceof LeftOut)) throw error;
      this.leftOut(place, what, error.message);
      return undefined;
    }
  }

  /** By file, then line. */
  sorted(): Problem[] {
    const files = [...new Set(this.all.map(({ file }) => file))];
    return this.all.toSorted((a, b) => files.indexOf(a.file) - files.indexOf(b.file) || (a.line ?? 0) - (b.line ?? 0));
  }
}

/** The lines of a file that are neither empty nor comments. */
export function linesOf(file: string, text: string): Line[] {
  return text.split('\n').flatMap((whole, at) => {
    const [, keyword, rest = ''] = /^([^\s#]\S*)\s*(.*)$/s.exec(whole.replaceAll('\u00a0', ' ').trim()) ?? [];
    return keyword === undefined ? [] : [{ file, line: at + 1, keyword, rest }];
  });
}

const WORD = /["“]((?:\\.|[^"”\\])*)["”]?|'((?:\\.|[^'\\])*)'?|((?:\\.?|[^\s\\])+)/g;

/** Splits at white space outside quotes, up to a lone `#`. A backslash makes the next character plain. */
export function wordsOf(text: string): string[] {
  const words: string[] = [];
  for (const [, double, single, bare] of text.matchAll(WORD)) {
    if (bare === '#') break;
    words.push((double ?? single ?? bare ?? '').replace(/\\(.)/g, '$1'));
  }
  return words;
}

/** The remarks head the file as comments, so that they stay with it. */
export function conversionYaml({ content, remarks }: Conversion): string {
  const document = new Document(content, { aliasDuplicateObjects: false });
  visit(document, {
    Pair(_at, { key, value }) {
      if (!isCollection(value)) return;
      const isShort = isScalar(key) && (key.value === 'key' || key.value === 'labels');
      value.flow = isShort || value.items.every(isScalar);
    },
  });
  const comments = remarks.map((remark) => `# ${printable(formatProblem(remark))}\n`);
  return comments.join('') + document.toString({ lineWidth: 0, flowCollectionPadding: false }).trimEnd();
}

/** A configuration reads `${NAME}` from the environment, even in the middle of a passphrase. */
export function escapeVariables(settings: Record<string, unknown>): Record<string, unknown> {
  return JSON.parse(JSON.stringify(settings), (_key, value: unknown) =>
    typeof value === 'string' ? value.replace(/\$\{[A-Za-z_]\w*(?::-[^}]*)?\}/g, '$$$&') : value,
  );
}
