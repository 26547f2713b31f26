// Precision of automatic pairing against bench/pairing-labels.tsv: npx tsx bench/pairing.ts FOLDER-OF-MIBS
import { readFileSync } from 'node:fs';
import { loadMibs } from '../src/mib/load.ts';
import { namesAt, readingOf } from '../src/rules/infer/readings.ts';

const [folder] = process.argv.slice(2);
if (folder === undefined) {
  console.error('usage: npx tsx bench/pairing.ts FOLDER-OF-MIBS');
  process.exit(2);
}

const mibs = await loadMibs({ paths: [folder], systemPaths: [], catalogue: false });
const pairs = new Set(
  mibs
    .notifications()
    .flatMap((node) => namesAt(mibs, readingOf(mibs, node).endedBy).map((clear) => `${node.name} ${clear}`)),
);
const labelled = readFileSync(new URL('pairing-labels.tsv', import.meta.url), 'utf8')
  .split('\n')
  .map((line) => line.split('\t'))
  .filter(([, raise, clear]) => pairs.has(`${raise} ${clear}`));
const doubtful = labelled.filter(([, , , label]) => label !== 'right');

console.log(`${pairs.size} distinct pairs among ${mibs.notifications().length} notifications`);
console.log(`${labelled.length - doubtful.length} of the ${labelled.length} that are labelled are right`);
for (const row of doubtful) console.log(row.join(' '));
