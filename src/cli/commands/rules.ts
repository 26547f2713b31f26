import type { Command } from 'commander';
import { loadConfigFor, PROCESSING } from '../../config/config.ts';
import { readRuleFiles } from '../../config/rule-files.ts';
import { paint } from '../../core/colour.ts';
import { printable } from '../../core/printable.ts';
import { suggestRules } from '../../rules/automatic/suggest.ts';
import { listRules, type RuleListing } from '../../rules/listing.ts';
import { compileRules } from '../../rules/rule-set.ts';
import { mibsFor } from '../mibs-for.ts';
import { type MibOptions, withJson, withMibs } from '../options.ts';
import { print } from '../output.ts';

export function register(command: Command): void {
  withJson(withMibs(command.command('list')))
    .description('list the rules, shipped and your own')
    .argument('[text]', 'only rules with this in their id or in the name of a trap')
    .action(list);
  withMibs(command.command('suggest'))
    .description("print a MIB module's automatic alerts as a rule file to edit")
    .argument('<module>', 'the name of a loaded module, such as UPS-MIB')
    .action(suggest);
}

async function list(text: string | undefined, options: MibOptions & { json?: boolean }): Promise<void> {
  const config = loadConfigFor(options.config, PROCESSING);
  const rules = compileRules(readRuleFiles(config.rules), await mibsFor(config, options), config);
  const wanted = (text ?? '').toLowerCase();
  const listings = listRules(rules).filter(({ id, raise, clear }) =>
    [id, ...raise, ...clear].some((name) => name.toLowerCase().includes(wanted)),
  );
  for (const listing of listings) await print(options.json ? JSON.stringify(listing) : describe(listing));
  if (listings.length === 0) console.error(`no rule has "${printable(text ?? '')}" in its id or its traps`);
}

function describe({ id, status, reason, origin, severities, raise, clear, file, line }: RuleListing): string {
  const facts = [origin, ...(status === 'on' ? [] : [reason ?? status]), severities.join('/')].filter(Boolean);
  return [
    `${paint('bold', id)} (${printable(facts.join(', '))})  ${paint('dim', printable(`${file}:${line}`))}`,
    `  ${status === 'drop' ? 'drop' : 'raise'}: ${printable(raise.join(', '))}`,
    ...(clear.length > 0 ? [`  clear: ${printable(clear.join(', '))}`] : []),
  ].join('\n');
}

async function suggest(module: string, options: MibOptions): Promise<void> {
  const config = loadConfigFor(options.config, PROCESSING);
  // Only shipped ids are kept clear of: the user's files may hold an earlier suggestion, or be the one being written.
  const shipped = new Set(readRuleFiles([]).flatMap((file) => file.pack?.ids ?? file.rules.map(({ id }) => id)));
  await print(suggestRules(await mibsFor(config, options), module, config.automatic, (id) => shipped.has(id)));
}
