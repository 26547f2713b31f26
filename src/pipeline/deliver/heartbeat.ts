import type { Config } from '../../config/config.ts';
import { SECOND } from '../../core/duration.ts';
import type { Log } from '../../core/log.ts';
import { describeFailure } from '../../notify/configured-channel.ts';
import { accepted, HttpClient } from '../../notify/http.ts';
import { redactor } from '../../notify/secrets.ts';
import { readTls } from '../../notify/tls.ts';

const TIMEOUT = 10 * SECOND;
/** After a missed beat, so that one lost request or a slow start does not look like an outage. */
const SOON = 5 * SECOND;

/** Fetches the heartbeat URL at intervals while `healthy()`. Its silence is the alarm. */
export function startHeartbeat(config: Config, healthy: () => boolean, log: Log): { stop(): void } {
  const { heartbeat } = config;
  if (!heartbeat) return { stop() {} };
  const { url, every } = heartbeat;
  const http = new HttpClient(url, heartbeat, readTls(config, heartbeat, ['heartbeat']));
  const redact = redactor(heartbeat);
  let stopped = false;
  let failing = false;

  async function beat(): Promise<boolean> {
    if (!healthy()) return false;
    try {
      accepted(await http.request(undefined, AbortSignal.timeout(TIMEOUT)));
      if (failing) log.info('the heartbeat gets through again');
      failing = false;
    } catch (error) {
      if (!failing && !stopped)
        log.warn('the heartbeat did not get through', { cause: describeFailure(error, redact) });
      failing = true;
    }
    return !failing;
  }

  async function loop(): Promise<void> {
    const wait = (await beat()) ? every : Math.min(every, SOON);
    if (!stopped) timer = setTimeout(loop, wait).unref();
  }

  let timer = setTimeout(loop).unref();
  return {
    stop() {
      stopped = true;
      clearTimeout(timer);
      void http.close();
    },
  };
}
