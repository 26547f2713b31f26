import { pino } from 'pino';
import type { Settings } from '../../config/schema.ts';
import { paint, type Style } from '../../core/colour.ts';
import { counted } from '../../core/counted.ts';
import type { Log, LogFields } from '../../core/log.ts';
import { printable } from '../../core/printable.ts';
import { MEBIBYTE } from '../../core/text-file.ts';

/** What may wait in memory for a reader that has stopped reading. */
const MAX_UNREAD = MEBIBYTE;

const STYLES: Record<string, Style> = { debug: 'dim', info: 'green', warn: 'yellow', error: 'red' };

function asText(json: string): string {
  const { level, time, msg, ...fields }: LogFields = JSON.parse(json);
  const label = paint(STYLES[String(level)] ?? 'dim', String(level).toUpperCase().padEnd(5), process.stderr);
  const details = Object.entries(fields).map(([name, value]) => ` ${name}=${JSON.stringify(value)}`);
  return `${time} ${label} ${printable(msg + details.join(''))}\n`;
}

/**
 * Writes to standard error, since standard output is the terminal channel's. Lines that it cannot take are dropped,
 * and counted in a line of their own once it takes them again.
 */
export function createLog({ level, format }: Settings['log']): Log {
  let lost = 0;
  const put = (line: string, standsFor: number): void => {
    process.stderr.write(format === 'json' ? line : asText(line), (error) => {
      if (error) lost += standsFor;
    });
  };
  const write = (line: string): void => {
    if (process.stderr.writableLength > MAX_UNREAD) {
      lost++;
      return;
    }
    const count = lost;
    lost = 0;
    if (count > 0) {
      const msg = `${counted(count, 'line')} of this log could not be written`;
      put(`${JSON.stringify({ level: 'warn', time: new Date(), msg })}\n`, count);
    }
    put(line, 1);
  };
  const logger = pino(
    { level, base: null, timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (name) => ({ level: name }) } },
    { write },
  );
  const at =
    (name: keyof Log): Log[keyof Log] =>
    (message, fields = {}) =>
      logger[name](fields, '%s', message);
  return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}
