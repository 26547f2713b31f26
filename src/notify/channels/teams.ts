import { z } from 'zod';
import { MINUTE } from '../../core/duration.ts';
import { channelType } from '../channel.ts';
import { atMost, commonFields, httpFields, httpUrl } from '../channel-fields.ts';
import { HttpClient } from '../http.ts';
import { PLAIN, type Style, ZERO_WIDTH_SPACE } from '../style.ts';

// Marks that no value can hold, since control characters are taken out of values.
const BOLD = '\u0001';
const LINK = '\u0002';
const LABEL = '\u0003';

/** A TextRun has no Markdown, so whatever a device said stays text. */
function runs(line: string): object[] {
  return line.split(BOLD).flatMap((stretch, boldness) =>
    stretch.split(LINK).flatMap((part, linking) => {
      const [url, label] = linking % 2 ? part.split(LABEL) : [undefined, part];
      const link = url && { color: 'Accent', underline: true, selectAction: { type: 'Action.OpenUrl', url } };
      return label ? [{ type: 'TextRun', text: label, ...(boldness % 2 && { weight: 'Bolder' }), ...link }] : [];
    }),
  );
}

function card(text: string): object {
  const body = text.split('\n').flatMap((line, at, lines) => {
    const inlines = runs(line);
    return inlines.length > 0
      ? [{ type: 'RichTextBlock', spacing: lines[at - 1] === '' ? 'Medium' : 'None', inlines }]
      : [];
  });
  const fallbackText = text.split('\n', 1)[0]?.replace(/\p{Cc}/gu, '');
  const content = { type: 'AdaptiveCard', version: '1.2', fallbackText, msteams: { width: 'Full' }, body };
  return { type: 'message', attachments: [{ contentType: 'application/vnd.microsoft.card.adaptive', content }] };
}

const CARD: Style = {
  // A card would still act on `{{DATE(…)}}`, and Teams on `<at>`.
  escape: (text) => text.replace(/\{(?=\{)|<(?=\/?at\b)/gi, `$&${ZERO_WIDTH_SPACE}`),
  bold: (text) => text.replace(/.+/g, `${BOLD}$&${BOLD}`),
  link: (url, label) => `${LINK}${url}${LABEL}${label}${LINK}`,
  icons: true,
  // The flow adds to the card before Teams applies its limit of 28 KB, and then fails unseen.
  limit: 20_000,
  measure: (text) => Buffer.byteLength(JSON.stringify(card(text))),
};

export const teams = channelType({
  settings: z.strictObject({
    type: z.literal('teams'),
    url: httpUrl.describe('The URL of a Workflows flow that posts a card when a webhook request is received'),
    ...httpFields,
    ...commonFields,
  }),
  audience: 'people',
  create(settings, { tls }) {
    const http = new HttpClient(settings.url, settings, tls);
    return {
      ...http.lifecycle,
      style: { ...PLAIN, icons: true },
      rate: atMost(25, 5 * MINUTE),
      async send(message, signal) {
        await http.post(card(message.render({ style: CARD })), signal);
        return {};
      },
    };
  },
});
