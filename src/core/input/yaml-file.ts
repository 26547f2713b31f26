import {
  type Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  type ScalarTag,
  visit,
  type YAMLError,
} from 'yaml';
import type { z } from 'zod';
import { errorMessage, InputError, type Problem } from '../problem.ts';
import { readTextFile } from '../text-file.ts';
import { formatPath, type Path, validate } from './schema-problems.ts';

const MAX_DEPTH = 32;
const MAX_ALIASES = 10_000;

/** YAML's null, less the word: `null` is a label in some MIBs. */
const NOTHING: ScalarTag = { tag: 'tag:yaml.org,2002:null', default: true, test: /^~?$/, resolve: () => null };

type Edit = (text: string, path: Path) => string | undefined;

/** A YAML file that can name the line of each value in it. Every scalar is text: `fields.ts` gives it a type. */
export class YamlFile {
  readonly file: string;
  private readonly lines = new LineCounter();
  private readonly document: Document;

  /** Throws an InputError for a file that cannot be read or is not YAML. */
  constructor(file: string, source: string = readTextFile(file)) {
    this.file = file;
    refuseDeepNesting(file, source);
    this.document = parseDocument(plainSpaces(source), {
      schema: 'failsafe',
      customTags: [NOTHING],
      merge: true,
      prettyErrors: false,
      logLevel: 'error',
      lineCounter: this.lines,
    });
    // An unknown tag is only a warning to YAML, but `token: !abc` would silently be empty.
    const [error] = [
      ...this.document.errors,
      ...this.document.warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED'),
    ];
    if (error) throw new InputError({ file, line: this.lines.linePos(error.pos[0]).line, message: explain(error) });
  }

  /** The file's content. Throws an InputError with every problem. */
  parse<Schema extends z.ZodType>(schema: Schema): z.output<Schema> {
    const result = validate(schema, this.read());
    if ('value' in result) return result.value;
    throw new InputError(result.problems.map(({ path, message }) => this.problem(path, message)));
  }

  /** The content, unchecked. `edit` replaces each text, or leaves it out with undefined. */
  read(edit?: Edit): unknown {
    return this.tidy(this.content(), [], edit);
  }

  /** A problem at the line of `path`, or of as much of the path as the file has. */
  problem(path: Path, message: string): Problem {
    const where = formatPath(path);
    return { file: this.file, line: this.lineOf(path), message: where ? `${where}: ${message}` : message };
  }

  lineOf(path: Path): number {
    let node: unknown = this.document.contents;
    let offset = this.document.contents?.range?.[0] ?? 0;
    for (const key of path) {
      let marker: unknown;
      if (isSeq(node) && typeof key === 'number') {
        node = node.items[key];
        marker = node;
      } else if (isMap(node) && typeof key === 'string') {
        const pair = node.items.find((item) => isScalar(item.key) && item.key.value === key);
        node = pair?.value;
        marker = pair?.key;
      }
      if (isNode(marker) && marker.range) offset = marker.range[0];
    }
    return this.lines.linePos(offset).line;
  }

  private content(): unknown {
    try {
      return this.document.toJS({ maxAliasCount: MAX_ALIASES }) ?? {};
    } catch (error) {
      let line: number | undefined;
      visit(this.document, {
        Alias: (_, alias) => {
          if (alias.resolve(this.document)) return undefined;
          line = this.lines.linePos(alias.range?.[0] ?? 0).line;
          return visit.BREAK;
        },
      });
      const message = `not valid YAML: ${withoutQuotation(errorMessage(error))}${line ? `. ${QUOTING}` : ''}`;
      throw new InputError({ file: this.file, line, message });
    }
  }

  /** A key with nothing after it counts as left out. */
  private tidy(value: unknown, path: Path, edit?: Edit): unknown {
    if (path.length > MAX_DEPTH) throw new InputError(this.problem(path.slice(0, 4), tooDeep));
    if (typeof value === 'string') return edit ? edit(value, path) : value;
    if (Array.isArray(value)) return value.map((item, at) => this.tidy(item, [...path, at], edit));
    if (!(value instanceof Object)) return value;
    const entries = Object.entries(value).filter(([, item]) => item !== null);
    const tidied = entries.map(([key, item]) => [key, this.tidy(item, [...path, key], edit)]);
    return Object.fromEntries(tidied.filter(([, item]) => item !== undefined));
  }
}

const tooDeep = `nested deeper than the limit of ${MAX_DEPTH} levels`;

function refuseDeepNesting(file: string, source: string): void {
  const at = source.search(new RegExp(`(?:[[{][^[\\]{}\\n]{0,40}){${MAX_DEPTH + 1}}`));
  if (at >= 0) throw new InputError({ file, line: source.slice(0, at).split('\n').length, message: tooDeep });
}

/** Text pasted from a web page has no-break spaces where YAML needs plain ones. */
function plainSpaces(source: string): string {
  return source.replace(/[\u00a0\u202f]/g, ' ');
}

const QUOTING = 'A value needs quotes if it has ": ", " #" or braces in it, or starts with a sign such as *, ! or @';

/** The parser ends a message with the text that it stumbled on, which can be a secret. */
function withoutQuotation(message: string): string {
  return message.replace(/: .*$/s, '');
}

function explain(error: YAMLError): string {
  if (error.code === 'TAB_AS_INDENT') return 'this line is indented with a tab; YAML needs spaces';
  if (error.code === 'DUPLICATE_KEY') return 'this key is given twice';
  if (error.code === 'MULTIPLE_DOCS') return 'a second "---" starts another document; keep one in each file';
  const cause = withoutQuotation(error.message);
  return `not valid YAML: ${cause}. ${QUOTING}`;
}
