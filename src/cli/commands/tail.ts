import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import type { Trap, TrapPage } from '../../api/traps/responses.ts';
import { paint } from '../../core/colour.ts';
import { counted } from '../../core/counted.ts';
import { printable } from '../../core/printable.ts';
import { minSeverityOption } from '../alert-options.ts';
import { ApiError, type Client, connect, type Query, type ServerOptions, withServer } from '../client.ts';
import { SEVERITY_STYLES } from '../columns.ts';
import { collect, countArgument, withJson } from '../options.ts';
import { print, progress } from '../output.ts';

const RECONNECT_MS = 1000;

interface TailOptions extends ServerOptions {
  device?: string[];
  trap?: string[];
  minSeverity?: string;
  text?: string;
  last?: number;
  count?: number;
  json?: boolean;
}

function describe({ receivedAt, device, severity, trap, label, trapOid, varbinds }: Trap): string {
  const values = varbinds.map(({ name, instance, label, oid, text }) => {
    return `${name === null ? (label ?? oid) : [name, instance].filter(Boolean).join('.')}=${text}`;
  });
  const parts = [
    paint('dim', receivedAt),
    paint(severity ? SEVERITY_STYLES[severity] : 'dim', (severity ?? '-').padEnd(8)),
    printable(device),
    paint('bold', printable(trap ?? label ?? trapOid)),
    printable(values.join(', ')),
  ];
  return parts.join('  ').trimEnd();
}

/** Oldest first. */
async function recent(api: Client, filter: Query, count: number): Promise<Trap[]> {
  let traps: Trap[] = [];
  for (let cursor: string | undefined; traps.length < count; ) {
    const page: TrapPage = await api.get('/traps', { ...filter, cursor, limit: count - traps.length });
    traps = traps.concat(page.traps);
    if (page.next === null) break;
    cursor = page.next;
  }
  return traps.reverse();
}

/** Once it has been connected, it outlasts a restart of the receiver. */
async function* follow(api: Client, filter: Query, last: number): AsyncGenerator<Trap> {
  let state: 'new' | 'following' | 'lost' = 'new';
  // The stream opens before the past is read, so that no trap falls between them; some are then in both.
  let shown = new Set<string>();
  for (;;) {
    try {
      for await (const [name, json] of api.events({ ...filter, topic: 'traps' })) {
        if (name === 'ready') {
          const past = state === 'new' ? await recent(api, filter, last) : [];
          progress(state === 'new' ? `Following traps at ${api.url}; Ctrl-C ends.` : 'Following traps again.');
          state = 'following';
          shown = new Set(past.map(({ id }) => id));
          yield* past;
        } else if (name === 'trap') {
          const trap: Trap = JSON.parse(json);
          if (!shown.has(trap.id)) yield trap;
        } else if (name === 'skipped') {
          progress(`… skipped ${counted(JSON.parse(json).traps, 'trap')} that came too fast to look at.`);
        } else if (name === 'unavailable') {
          progress(`${printable(JSON.parse(json).error)}; waiting.`);
        }
      }
    } catch (error) {
      const mayPass = error instanceof ApiError && (error.status === undefined || error.status >= 500);
      if (state === 'new' || !mayPass) throw error;
      if (state === 'following') progress(`${printable(error.message)}; trying again. Traps until then are not shown.`);
      state = 'lost';
      await sleep(RECONNECT_MS);
    }
  }
}

async function tail(options: TailOptions): Promise<void> {
  const { device, trap, minSeverity, text, last = 0, count = Number.POSITIVE_INFINITY } = options;
  if (count === 0) return;
  let printed = 0;
  for await (const found of follow(connect(options), { device, trap, minSeverity, text }, last)) {
    await print(options.json ? JSON.stringify(found) : describe(found));
    if (++printed >= count) return;
  }
}

export function register(command: Command): void {
  withJson(withServer(command))
    .option('--device <name>', 'from this name or address; * stands for any text; repeatable', collect)
    .option('--trap <name>', 'with this name, or below this OID; * stands for any text; repeatable', collect)
    .addOption(minSeverityOption('that raise an alert of this severity or a higher one'))
    .option('--text <words>', 'with these words in their names or values')
    .option('-n, --last <count>', 'begin with this many from the trap log', countArgument)
    .option('--count <count>', 'end after this many', countArgument)
    .addHelpText('after', '\nIt shows up to 1,000 traps a second, and says how many it skipped in a storm.')
    .action(tail);
}
