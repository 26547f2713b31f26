import { type Command, Option } from 'commander';
import { loadConfigFor } from '../../config/config.ts';
import { InputError } from '../../core/problem.ts';
import { loadChannels } from '../../notify/load-channels.ts';
import { SAMPLES, type Sample, sampleNotice } from '../../notify/sample.ts';
import { HTML } from '../../notify/style.ts';
import { type ConfigOptions, withConfig, withJson } from '../options.ts';
import { print } from '../output.ts';

interface PreviewOptions extends ConfigOptions {
  sample: Sample;
  rule?: string;
  html?: boolean;
  json?: boolean;
}

async function preview(name: string | undefined, options: PreviewOptions): Promise<void> {
  const channels = loadChannels(loadConfigFor(options.config, ['templates']));
  const channel = channels.get(name ?? channels.all[0]?.name ?? '');
  const message = channel.message(sampleNotice(options.sample, channel.name, Date.now(), options.rule));
  if (options.json) {
    await print(JSON.stringify(message.json()));
  } else if (options.html) {
    await print(message.render({ template: 'email-html', style: HTML }));
  } else {
    await print(channel.transport.preview?.(message) ?? message.render());
  }
  if (message.templateFailure) throw new InputError(message.templateFailure);
}

export function register(command: Command): void {
  withJson(withConfig(command.command('preview')))
    .description('print a sample message as a channel would write it, sending nothing')
    .argument('[channel]', 'the first channel by default')
    .addOption(new Option('--sample <kind>', 'what the message is about').choices(SAMPLES).default('firing'))
    .option('--rule <id>', "give the sample this rule, so that the rule's own templates apply")
    .addOption(new Option('--html', 'print the HTML part of a mail').conflicts('json'))
    .action(preview);
}
