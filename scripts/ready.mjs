// Gets a fresh clone ready to run: packages, a build, and with --test the programs that the tests drive.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** Debian's package for each program, and the services that it brings. */
const TEST_PROGRAMS = {
  snmptrap: ['snmp'],
  snmpd: ['snmpd', 'snmpd'],
  snmptrapd: ['snmptrapd', 'snmptrapd', 'snmptrapd.socket'],
  snmptt: ['snmptt', 'snmptt'],
  'prometheus-alertmanager': ['prometheus-alertmanager', 'prometheus-alertmanager'],
  promtool: ['prometheus', 'prometheus'],
  pg_ctlcluster: ['postgresql', 'postgresql'],
  rsyslogd: ['rsyslog-gnutls', 'rsyslog'],
  chromium: ['chromium'],
  faketime: ['faketime'],
  openssl: ['openssl'],
  zip: ['zip'],
  xz: ['xz-utils'],
  // The lab of real routers runs only as root. frr-snmp brings FRR.
  ...(process.getuid?.() === 0 && { ip: ['iproute2'], lldpd: ['lldpd', 'lldpd'], ospfd: ['frr-snmp', 'frr'] }),
};

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(program, ...args) {
  if (spawnSync(program, args, { stdio: ['ignore', 2, 2] }).status !== 0) process.exit(1);
}

if (
  changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json') ||
  !changedAt('node_modules/typescript')
) {
  console.error('Installing packages...');
  run('npm', 'ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund');
}

const sources = ['src', 'rules'].flatMap((top) => readdirSync(top, { recursive: true }).map((name) => join(top, name)));
if (changedAt('dist/.built') < Math.max(...[...sources, 'src', 'rules', 'package-lock.json'].map(changedAt))) {
  console.error('Building...');
  run(process.execPath, 'scripts/build.mjs');
  writeFileSync('dist/.built', '');
}

if (process.argv.includes('--test')) {
  const { ensureRedisServer } = await import('../dist/pipeline/redis/install.js');
  await ensureRedisServer(true).catch((error) => {
    console.error(error.message);
    process.exit(1);
  });
  await installTestPrograms();
}

async function installTestPrograms() {
  const { findProgram, installCommand, installPackages } = await import('../dist/core/system-packages.js');
  const missing = Object.entries(TEST_PROGRAMS).filter(
    ([program]) => !findProgram(program, ['/usr/sbin', '/usr/lib/frr']),
  );
  if (missing.length === 0) return;
  const packages = missing.map(([, [name]]) => name);
  const services = missing.flatMap(([, [, ...names]]) => names);
  console.error(`The tests drive programs that are not here: ${missing.map(([program]) => program).join(', ')}.`);
  if (findProgram('apt-get') && installPackages('apt-get', packages, services)) return;
  console.error(`Install them first. On Debian:\n  ${installCommand('apt-get', packages)}`);
  process.exit(1);
}
