import type { Command } from 'commander';
import { loadConfig } from '../../config/config.ts';
import { printable } from '../../core/printable.ts';
import { formatProblem } from '../../core/problem.ts';
import type { MibTree } from '../../mib/tree.ts';
import { type Conversion, conversionYaml } from '../import/conversion.ts';
import { convertSnmptrapd } from '../import/snmptrapd/convert.ts';
import { convertSnmptt } from '../import/snmptt/convert.ts';
import { mibsFor } from '../mibs-for.ts';
import { type MibOptions, withMibs } from '../options.ts';
import { print, progress } from '../output.ts';

type Converter = (files: string[], mibs: MibTree) => Conversion;

export function register(command: Command): void {
  const add = (name: string, description: string, convert: Converter): void => {
    withMibs(command.command(name))
      .description(description)
      .argument('<file...>', `${name}.conf, and any further files in its format`)
      .action((files: string[], options: MibOptions) => run(convert, files, options));
  };
  add('snmptrapd', 'print a configuration with the addresses, communities, users and forwards', convertSnmptrapd);
  add('snmptt', 'print a rule file with a rule for each EVENT', convertSnmptt);
}

async function run(convert: Converter, files: string[], options: MibOptions): Promise<void> {
  const mibs = await mibsFor(loadConfig(options.config), options);
  const conversion = convert(files, mibs);
  await print(conversionYaml(conversion));
  for (const remark of conversion.remarks) progress(printable(formatProblem(remark)));
}
