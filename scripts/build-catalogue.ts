// Makes the catalogue from folders of MIB modules. See "The catalogue" in docs/mibs.md.
//
//   npx tsx scripts/build-catalogue.ts [--output FILE] [--linked FILE] FOLDER...
//
// --linked keeps the linked modules in a file, and takes them from there the next time.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { writeLineFile } from '../src/mib/catalogue/line-file.ts';
import { compile } from '../src/mib/compile.ts';
import { fromBytes, toBytes } from '../src/mib/compiled/bytes.ts';
import type { CompiledMibs } from '../src/mib/compiled/compiled-mibs.ts';
import { Nodes } from '../src/mib/query/nodes.ts';
import { CATALOGUE_FILE, listSources } from '../src/mib/sources/sources.ts';
import { Archive } from './catalogue/archive.ts';
import { listsOf } from './catalogue/lists.ts';
import { readingsOf, select } from './catalogue/select.ts';

const { values, positionals: folders } = parseArgs({
  options: { output: { type: 'string' }, linked: { type: 'string' } },
  allowPositionals: true,
});
if (folders.length === 0) {
  console.error('usage: build-catalogue.ts [--output FILE] [--linked FILE] FOLDER...');
  process.exit(2);
}

async function link(kept: string | undefined): Promise<CompiledMibs> {
  if (kept !== undefined && existsSync(kept)) return fromBytes(readFileSync(kept));
  const { compiled } = await compile(listSources(folders, []));
  if (kept !== undefined) writeFileSync(kept, toBytes(compiled));
  return compiled;
}

const archive = new Archive(new Nodes(await link(values.linked)));
const rows = select(archive);
const readings = readingsOf(archive, rows);
const lists = listsOf(archive, rows, readings);
const file = writeLineFile(lists);
writeFileSync(values.output ?? CATALOGUE_FILE, file);
console.log(
  `${readings.size} notifications and ${rows.size - readings.size} other definitions of ${lists.modules.length} modules, in ${file.length} bytes`,
);
