import { email } from './email.ts';
import { slack } from './slack.ts';
import { terminal } from './terminal.ts';
import { webhook } from './webhook.ts';

/** Each is under the name that its `type` setting and its template have. */
export const CHANNEL_TYPES = { terminal, webhook, slack, email };
