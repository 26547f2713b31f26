// The shipped catalogue's readings against bench/reading-labels.tsv: npx tsx bench/reading.ts
import { readFileSync } from 'node:fs';
import { composeTrap } from '../src/mib/compose/compose.ts';
import { loadMibs } from '../src/mib/load.ts';
import type { MibNode } from '../src/mib/node.ts';
import { judged } from '../src/rules/automatic/read-rule.ts';
import type { Verdict } from '../src/rules/automatic/verdict.ts';
import { namesAt, readingOf } from '../src/rules/infer/readings.ts';

const mibs = await loadMibs({ systemPaths: [] });
const device = { name: 'device', address: '192.0.2.1', labels: {} };
const arrival = { receivedAt: 0, source: device.address, origin: device.address, device };

/** Of a trap that carries only the objects that can have this label. */
function verdictWith(notification: MibNode, label?: string): Verdict {
  const varbinds = (notification.objects ?? []).flatMap(({ node }) => {
    const [raw] = [...(node?.syntax?.labels ?? [])].find(([, text]) => text === label) ?? [];
    return node && raw !== undefined ? { oid: `${node.oid}.0`, type: 'Integer' as const, raw } : [];
  });
  const trap = { ...composeTrap(mibs, notification.oid, {}), varbinds };
  return judged(mibs, mibs.resolve(trap, arrival));
}

const tallies = new Map<string, { hits: number; all: number }>();

function count(measure: string, isHit: boolean): void {
  const { hits, all } = tallies.get(measure) ?? { hits: 0, all: 0 };
  tallies.set(measure, { hits: hits + Number(isHit), all: all + 1 });
}

for (const line of readFileSync(new URL('reading-labels.tsv', import.meta.url), 'utf8').split('\n')) {
  const [module, name, label, counterpart] = line.split('\t');
  if (line.startsWith('#') || !label || label === 'unclear') continue;
  const [node] = mibs.find(`${module}::${name}`);
  count('not in the catalogue', !node);
  if (!node) continue;
  const [bad, good] = label === 'state' ? (counterpart ?? '').split(' ') : [];
  const { outcome, severity } = verdictWith(node, bad);
  if (label === 'recovery' || label === 'note') count('good news shown as a problem', severity !== 'info');
  else count('faults read as a note or a recovery', outcome !== 'fault');
  if (label === 'major') count('major shown as warning or less', severity === 'warning' || severity === 'info');
  if (label === 'state') {
    count('states that clear', outcome === 'fault' && ['over', 'good'].includes(verdictWith(node, good).outcome));
  } else if (counterpart) {
    const { ends, endedBy } = readingOf(mibs, node);
    count('pairs that are found', namesAt(mibs, label === 'recovery' ? ends : endedBy).includes(counterpart));
  }
}
for (const [measure, { hits, all }] of tallies)
  console.log(`${measure}: ${hits} of ${all} (${Math.round((100 * hits) / all)}%)`);
