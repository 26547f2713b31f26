// npm run chaos [-- PART-OF-A-NAME]: breaks a loaded Trapline in each way, and checks a ledger after each.
import { FAILURES, Skipped } from './chaos/failures.ts';
import { FULL, Rig } from './chaos/rig.ts';
import { TOPOLOGIES } from './chaos/topologies.ts';

const RESUME_WITHIN_MS = 10_000;

for (const [name, scenario] of Object.entries({ ...FAILURES, ...TOPOLOGIES })) {
  if (!name.includes(process.argv[2] ?? '')) continue;
  try {
    const { faults, datagrams, repeats, resumptions, logs } = await Rig.run(scenario, FULL);
    const slowest = Math.max(...resumptions);
    if (slowest > RESUME_WITHIN_MS) faults.push(`took longer than ${RESUME_WITHIN_MS} ms to resume`);
    const figures = `${datagrams} datagrams, resumed in ${(slowest / 1000).toFixed(1)} s, ${repeats} messages repeated`;
    console.log(`${faults.length === 0 ? 'ok    ' : 'FAILED'} ${name}: ${figures}`);
    if (faults.length === 0) continue;
    console.log([...faults.slice(0, 20), logs].join('\n'));
    process.exitCode = 1;
  } catch (error) {
    if (error instanceof Skipped) console.log(`skip   ${name}: ${error.message}`);
    else console.log(`FAILED ${name}:`, error);
    if (!(error instanceof Skipped)) process.exitCode = 1;
  }
}
