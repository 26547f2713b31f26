import { alertmanager } from './alertmanager.ts';
import { command } from './command.ts';
import { discord } from './discord.ts';
import { email } from './email.ts';
import { file } from './file.ts';
import { googlechat } from './googlechat.ts';
import { mattermost } from './mattermost.ts';
import { pagerduty } from './pagerduty.ts';
import { slack } from './slack.ts';
import { syslog } from './syslog.ts';
import { teams } from './teams.ts';
import { telegram } from './telegram.ts';
import { terminal } from './terminal.ts';
import { webhook } from './webhook.ts';

/** Each is under the name that its `type` setting and its template have. */
export const CHANNEL_TYPES = {
  terminal,
  slack,
  teams,
  discord,
  telegram,
  mattermost,
  googlechat,
  email,
  webhook,
  file,
  pagerduty,
  alertmanager,
  syslog,
  command,
};
