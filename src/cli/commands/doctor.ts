import type { Command } from 'commander';
import type { Activity, Status } from '../../api/system/responses.ts';
import { type Config, loadConfigFor, PROCESSING } from '../../config/config.ts';
import { ApiError, connect, type ServerOptions, withServer } from '../client.ts';
import { type Cell, columns } from '../columns.ts';
import type { Finding } from '../doctor/finding.ts';
import { failures, hostFindings, setupFindings } from '../doctor/host.ts';
import { type DevicePage, runningFindings, UNPOLLED } from '../doctor/running.ts';
import { withJson } from '../options.ts';
import { print } from '../output.ts';

const RESULT_STYLES = { ok: 'green', warn: 'yellow', fail: 'red' } as const;

/** `local` is the configuration, where the receiver is meant to run on this host. */
async function receiverFindings(options: ServerOptions, local: Config | undefined): Promise<Finding[]> {
  const api = connect(options);
  try {
    const [status, activity, unpolled] = await Promise.all([
      api.get<Status>('/status'),
      api.get<Activity>('/activity'),
      api.get<DevicePage>('/devices', UNPOLLED),
    ]);
    return runningFindings(api.url, status, activity, unpolled);
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    if (error.status === 503) {
      const remedy = 'The receiver runs, and keeps traps on disk meanwhile. Its log says what is wrong with Redis.';
      return [{ check: 'redis', result: 'fail', detail: error.message, remedy }];
    }
    return [...failures('receiver', error), ...(local && error.status === undefined ? await hostFindings(local) : [])];
  }
}

async function examine(options: ServerOptions): Promise<Finding[]> {
  let config: Config;
  try {
    config = loadConfigFor(options.config, [...PROCESSING, 'listen', 'http.listen']);
  } catch (error) {
    return failures('configuration', error);
  }
  if (options.url && !options.config) return receiverFindings(options, undefined);
  return [...(await setupFindings(config)), ...(await receiverFindings(options, options.url ? undefined : config))];
}

function rowsOf({ check, result, detail, remedy }: Finding): Cell[][] {
  const row: Cell[] = [[result, RESULT_STYLES[result]], check, detail];
  return remedy === undefined ? [row] : [row, ['', '', [`→ ${remedy}`, 'bold']]];
}

export function register(command: Command): void {
  withJson(withServer(command))
    .addHelpText(
      'after',
      '\nIt asks the running receiver; with none, it tries what one would need. It exits 1 on a "fail".',
    )
    .action(async (options: ServerOptions & { json?: boolean }) => {
      const findings = await examine(options);
      const lines = options.json
        ? findings.map((finding) => JSON.stringify(finding))
        : columns(findings.flatMap(rowsOf));
      await print(lines.join('\n'));
      if (findings.some(({ result }) => result === 'fail')) process.exitCode = 1;
    });
}
