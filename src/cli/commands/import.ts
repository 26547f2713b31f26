import type { Command } from 'commander';
import { loadConfigFor } from '../../config/config.ts';
import { printable } from '../../core/printable.ts';
import { formatProblem } from '../../core/problem.ts';
import type { MibTree } from '../../mib/tree.ts';
import { type Conversion, conversionYaml } from '../import/conversion.ts';
import { convertSnmptrapd } from '../import/snmptrapd/convert.ts';
import { convertSnmptt, type SnmpttOptions } from '../import/snmptt/convert.ts';
import { mibsFor } from '../mibs-for.ts';
import { type MibOptions, withMibs } from '../options.ts';
import { print, progress } from '../output.ts';

type Converter = (files: string[], mibs: MibTree, options: SnmpttOptions) => Conversion;

export function register(command: Command): void {
  const add = (name: string, description: string, convert: Converter): Command =>
    withMibs(command.command(name))
      .description(description)
      .argument('<file...>', `${name}.conf, and any further files in its format`)
      .action((files: string[], options: MibOptions & SnmpttOptions) => run(convert, files, options));
  add(
    'snmptrapd',
    'print a configuration with the addresses, communities, users, forwards and handlers',
    convertSnmptrapd,
  );
  add(
    'snmptt',
    'print a rule file with a rule for each EVENT; snmptt.ini stands for the files that it lists',
    convertSnmptt,
  )
    .option('--exec', 'print the EXEC lines as "forward", for the configuration, in place of the rules')
    .option('--first-event', 'of the events of one OID only the first counts, as with multiple_event = 0')
    .option('--replace-shipped', 'import events too whose traps a shipped rule pairs with their recovery');
}

async function run(convert: Converter, files: string[], options: MibOptions & SnmpttOptions): Promise<void> {
  const mibs = await mibsFor(loadConfigFor(options.config, ['mibs']), options);
  const conversion = convert(files, mibs, options);
  await print(conversionYaml(conversion));
  for (const remark of conversion.remarks) progress(printable(formatProblem(remark)));
}
