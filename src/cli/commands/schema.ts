import { Argument, type Command } from 'commander';
import { ruleFileSchema } from '../../config/rule-files.ts';
import { configSchema } from '../../config/schema.ts';
import { jsonSchemaOf } from '../../core/input/json-schema.ts';
import { print } from '../output.ts';

const SCHEMAS = {
  config: () => jsonSchemaOf(configSchema, 'Trapline configuration'),
  rules: () => jsonSchemaOf(ruleFileSchema, 'Trapline rule file'),
};

export function register(command: Command): void {
  command
    .addArgument(new Argument('<kind>', 'the kind of file').choices(Object.keys(SCHEMAS)))
    .addHelpText(
      'after',
      '\nSave it, and start a YAML file with "# yaml-language-server: $schema=FILE" for completion.',
    )
    .action((kind: keyof typeof SCHEMAS) => print(JSON.stringify(SCHEMAS[kind](), null, 2)));
}
