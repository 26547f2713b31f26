import { z } from 'zod';
import { paint } from '../../core/colour.ts';
import { channelType } from '../channel.ts';
import { commonFields } from '../channel-fields.ts';
import { PLAIN, type Style } from '../style.ts';

const SCREEN: Style = { ...PLAIN, bold: (text) => paint('bold', text), icons: true };

export const terminal = channelType({
  settings: z.strictObject({ type: z.literal('terminal'), ...commonFields }),
  audience: 'people',
  create: () => ({
    style: PLAIN,
    send(message) {
      const text = message.render(process.stdout.isTTY ? { style: SCREEN } : undefined);
      return new Promise((resolve, reject) => {
        process.stdout.write(`${text}\n\n`, (error) => (error ? reject(error) : resolve({})));
      });
    },
  }),
});
