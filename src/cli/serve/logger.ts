import { pino } from 'pino';
import type { Settings } from '../../config/schema.ts';
import { paint, type Style } from '../../core/colour.ts';
import type { Log, LogFields } from '../../core/log.ts';
import { printable } from '../../core/printable.ts';

const STYLES: Record<string, Style> = { debug: 'dim', info: 'green', warn: 'yellow', error: 'red' };

function asText(json: string): string {
  const { level, time, msg, ...fields }: LogFields = JSON.parse(json);
  const label = paint(STYLES[String(level)] ?? 'dim', String(level).toUpperCase().padEnd(5), process.stderr);
  const details = Object.entries(fields).map(([name, value]) => ` ${name}=${JSON.stringify(value)}`);
  return `${time} ${label} ${printable(msg + details.join(''))}\n`;
}

/** Writes to standard error, since standard output is the terminal channel's. */
export function createLog({ level, format }: Settings['log']): Log {
  const logger = pino(
    { level, base: null, timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (name) => ({ level: name }) } },
    { write: (line) => process.stderr.write(format === 'json' ? line : asText(line)) },
  );
  const at =
    (name: keyof Log): Log[keyof Log] =>
    (message, fields = {}) =>
      logger[name](fields, '%s', message);
  return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}
