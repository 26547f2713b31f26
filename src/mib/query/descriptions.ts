import { decodeText } from '../../core/text-file.ts';
import type { CompiledModule } from '../compiled/compiled-mibs.ts';
import type { Definition } from '../smi/model.ts';
import { parseModules } from '../smi/parser.ts';
import { quotedText } from '../smi/quoted.ts';
import { contentsOf } from '../sources/unpack.ts';

const KEPT_FILES = 8;

interface ReadFile {
  bytes: Buffer;
  definitions: Definition[];
}

function readAgain({ file, path }: CompiledModule): ReadFile {
  for (const content of contentsOf(file)) {
    if (content.path !== path || !('bytes' in content)) continue;
    // A copy, since the content can be a view of a whole archive.
    const { bytes, modules } = parseModules(Buffer.from(content.bytes));
    return { bytes, definitions: modules.flatMap(({ definitions }) => definitions) };
  }
  return { bytes: Buffer.alloc(0), definitions: [] };
}

/** Paragraphs, without the indentation and the line breaks of the module's layout. */
function reflowed(text: string): string {
  const lines = text.split(/\r*\n|\r/).map((line) => line.trim().replace(/\s+/g, ' '));
  return lines
    .filter((line) => line !== '|' && !line.startsWith('--#'))
    .join('\n')
    .split(/\n{2,}/)
    .map((paragraph) => paragraph.replaceAll('\n', ' ').trim())
    .filter(Boolean)
    .join('\n\n');
}

function holdsAll(text: string, words: string[]): boolean {
  const lower = text.toLowerCase();
  return words.every((word) => lower.includes(word));
}

/** The definitions in a file, or in an archive's members, whose descriptions hold all these lower-case words. */
export function* describedWith(file: string, words: string[]): Generator<{ path: string; name: string; line: number }> {
  for (const content of contentsOf(file)) {
    if (!('bytes' in content) || !holdsAll(decodeText(content.bytes), words)) continue;
    const { bytes, modules } = parseModules(content.bytes);
    for (const { name, line, descriptionAt } of modules.flatMap(({ definitions }) => definitions)) {
      if (descriptionAt >= 0 && holdsAll(quotedText(bytes, descriptionAt), words))
        yield { path: content.path, name, line };
    }
  }
}

/** Descriptions are most of a module's bytes and are seldom wanted, so they stay in their files. */
export class Descriptions {
  readonly #recent = new Map<string, ReadFile>();

  of(module: CompiledModule, name: string, line: number): string | undefined {
    if (module.origin === 'shipped') return undefined;
    const read = this.#recent.get(module.path) ?? readAgain(module);
    if (this.#recent.size >= KEPT_FILES && !this.#recent.has(module.path)) this.#recent.clear();
    this.#recent.set(module.path, read);
    const named = read.definitions.filter((definition) => definition.name === name);
    // The line can have moved, if the file was edited since the load.
    const at = (named.find((definition) => definition.line === line) ?? named[0])?.descriptionAt ?? -1;
    return at < 0 ? undefined : reflowed(quotedText(read.bytes, at)) || undefined;
  }
}
