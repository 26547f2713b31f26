import { z } from 'zod';
import { commandFields } from '../../core/input/command-fields.ts';
import { whole } from '../../core/input/fields.ts';
import { runCommand } from '../../core/run-command.ts';
import { channelType, DeliveryError } from '../channel.ts';
import { commonFields } from '../channel-fields.ts';
import { PLAIN } from '../style.ts';

/** EX_DATAERR of sysexits.h: the input is wrong, so trying again cannot help. */
const REFUSED = 65;

export const command = channelType({
  settings: z.strictObject({
    type: z.literal('command'),
    ...commandFields,
    pageSize: whole(1, 500).optional().describe('Most changes in one message; 1 runs the command for each'),
    ...commonFields,
  }),
  audience: 'tracker',
  create(settings, { pathTo }) {
    const program = { command: settings.command, env: settings.env, folder: pathTo('.') };
    return {
      style: PLAIN,
      pageSize: settings.pageSize,
      async send(message, signal) {
        const failure = await runCommand(program, Buffer.from(`${JSON.stringify(message.json())}\n`), signal);
        if (failure) throw new DeliveryError(failure.cause, { permanent: failure.exitCode === REFUSED });
        return {};
      },
    };
  },
});
