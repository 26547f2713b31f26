import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { conversionYaml } from '../../../src/cli/import/conversion.ts';
import { convertSnmptt } from '../../../src/cli/import/snmptt/convert.ts';
import { loadConfig } from '../../../src/config/config.ts';
import { parseRuleFile } from '../../../src/config/rule-files.ts';
import { YamlFile } from '../../../src/core/input/yaml-file.ts';
import { loadMibs } from '../../../src/mib/load.ts';
import { RuleEngine } from '../../../src/rules/engine.ts';
import { compileRules } from '../../../src/rules/rule-set.ts';
import { scratch } from '../../support/scratch.ts';
import { until } from '../../support/wait.ts';

export const mibs = await loadMibs({ systemPaths: [] });

export interface Sample {
  oid: string;
  values?: (string | number)[];
  from?: string;
}

const SENDER = '192.0.2.1';
const varbindOid = (at: number) => `1.3.6.1.4.1.32473.9.${at + 1}.0`;
const deviceAt = (address: string) => ({ name: address, address, labels: {} });

/** Converts a file, and reads the result back as `check` would, with no vendor's MIB. */
export function imported(file: string, options = {}) {
  const conversion = convertSnmptt([file], mibs, options);
  const yaml = conversionYaml(conversion);
  const rules = compileRules([parseRuleFile(new YamlFile('imported.yaml', yaml))], mibs, loadConfig(undefined));

  /** The alerts that imported rules make of these traps. */
  const alerts = (...samples: Sample[]) => {
    const engine = new RuleEngine(rules, new Map(), { deviceAt });
    for (const { oid, values = [], from = SENDER } of samples) {
      const varbinds = values.map((value, at) =>
        typeof value === 'number'
          ? { oid: varbindOid(at), type: 'Integer' as const, raw: value }
          : { oid: varbindOid(at), type: 'OctetString' as const, raw: Buffer.from(value).toString('hex') },
      );
      const trap = { version: '2c', pdu: 'trap', uptime: 1, trapOid: oid, varbinds } as const;
      engine.process(mibs.resolve(trap, { receivedAt: 1, source: from, origin: from, device: deviceAt(from) }));
    }
    return engine.takeChanges().flatMap(({ alert }) => (alert.rule.startsWith('snmptt-') ? alert : []));
  };
  const remarks = conversion.remarks.map(({ line, message }) => `${line}: ${message}`);
  return { yaml, remarks, alerts, summaries: (sample: Sample) => alerts(sample).map(({ summary }) => summary) };
}

/** The lines that the real SNMPTT logs for each trap. It reads them from its spool, as it does behind snmptrapd. */
export async function snmpttSays(file: string, samples: Sample[]) {
  const last = { oid: '1.3.6.1.4.1.32473.99.0.1' };
  const folder = scratch({ 'last.conf': `EVENT last .${last.oid} "Test" Normal\nFORMAT all read\n` });
  const [ini, spool, log] = [join(folder, 'snmptt.ini'), join(folder, 'spool/'), join(folder, 'log')];
  writeFileSync(
    ini,
    `[General]\nmode = daemon\nmultiple_event = 1\n
[DaemonMode]\ndaemon_fork = 0\ndaemon_uid =\npid_file = ${folder}/pid\nspool_directory = ${spool}\nsleep = 1\nuse_trap_time = 1\n
[Logging]\nlog_enable = 1\nlog_file = ${log}\nlog_format = $@ $Fz\nsyslog_enable = 0\nsyslog_system_enable = 0\n
[Exec]\nexec_enable = 0\npre_exec_enable = 0\n
[TrapFiles]\nsnmptt_conf_files = <<END\n${file}\n${folder}/last.conf\nEND\n`,
  );
  mkdirSync(spool);
  // The time of each trap numbers it in the log.
  const first = 1_000_000_000;
  for (const [at, { oid, values = [], from = SENDER }] of ([...samples, last] as Sample[]).entries()) {
    const varbinds = values.map((value, place) => `.${varbindOid(place)} ${JSON.stringify(value)}`);
    const lines = [first + at, from, from, '.1.3.6.1.2.1.1.3.0 0:0:00:00.01', `.1.3.6.1.6.3.1.1.4.1.0 .${oid}`];
    writeFileSync(join(spool, `#snmptt-trap-${first + at}`), `${[...lines, ...varbinds].join('\n')}\n`);
  }
  const snmptt = spawn('/usr/sbin/snmptt', [`--ini=${ini}`], { stdio: 'ignore' });
  const isDone = () => existsSync(log) && readFileSync(log, 'utf8').includes('all read');
  try {
    await until('SNMPTT to read its spool', () => snmptt.exitCode !== null || isDone());
  } finally {
    snmptt.kill('SIGKILL');
  }
  if (!isDone()) throw new Error(`SNMPTT ended with ${snmptt.exitCode}`);
  const said = samples.map((): string[] => []);
  for (const [, time, text] of readFileSync(log, 'utf8').matchAll(/^.*? (\d{10}) (.*)$/gm)) {
    said[Number(time) - first]?.push(text.replaceAll('\t', ' ').trim());
  }
  return said;
}
