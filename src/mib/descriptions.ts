import type { CatalogueModule } from './catalogue.ts';
import type { Definition } from './smi/model.ts';
import { parseModules } from './smi/parser.ts';
import { quotedText } from './smi/quoted.ts';
import { cleanSource } from './smi/saved-text.ts';
import { contentsOf } from './unpack.ts';

const KEPT_FILES = 8;

interface ReadFile {
  bytes: Buffer;
  definitions: Definition[];
}

function readAgain({ file, path }: CatalogueModule): ReadFile {
  for (const content of contentsOf(file)) {
    if (content.path !== path || !('bytes' in content)) continue;
    const bytes = Buffer.from(cleanSource(content.bytes));
    return { bytes, definitions: parseModules(bytes).modules.flatMap(({ definitions }) => definitions) };
  }
  return { bytes: Buffer.alloc(0), definitions: [] };
}

/** Paragraphs, without the indentation and the line breaks of the module's layout. */
function reflowed(text: string): string {
  const lines = text.split(/\r?\n/).map((line) => line.trim().replace(/\s+/g, ' '));
  return lines
    .filter((line) => line !== '|' && !line.startsWith('--#'))
    .join('\n')
    .split(/\n{2,}/)
    .map((paragraph) => paragraph.replaceAll('\n', ' ').trim())
    .filter(Boolean)
    .join('\n\n');
}

/** Descriptions are most of a module's bytes and are seldom wanted, so they stay in their files. */
export class Descriptions {
  readonly #recent = new Map<string, ReadFile>();

  of(module: CatalogueModule, name: string, line: number): string | undefined {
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
