import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseDuration } from '../core/duration.ts';
import { type Endpoint, parseEndpoint } from '../core/endpoint.ts';

export interface ConfigOptions {
  config?: string;
}

export interface MibOptions extends ConfigOptions {
  mibs?: string[];
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function withConfig(command: Command): Command {
  return command.addOption(new Option('-c, --config <file>', 'the configuration file').env('TRAPLINE_CONFIG'));
}

export function withMibs(command: Command): Command {
  return withConfig(command).option('--mibs <path>', 'a MIB file or folder to add; repeatable', collect);
}

export function withJson(command: Command): Command {
  return command.option('--json', 'print one JSON object a line');
}

export function durationArgument(value: string): number {
  const milliseconds = parseDuration(value);
  if (milliseconds === null) throw new InvalidArgumentError('Expected a duration such as 30s, 5m or 1h.');
  return milliseconds;
}

export function countArgument(value: string): number {
  if (!/^\d{1,9}$/.test(value)) throw new InvalidArgumentError('Expected a whole number.');
  return Number(value);
}

/** A receiver of traps; port 162 where none is given. */
export function endpointArgument(value: string): Endpoint {
  const endpoint = parseEndpoint(value, 162);
  if (!endpoint?.port) throw new InvalidArgumentError('Expected a host and a port, such as 127.0.0.1:1162.');
  return endpoint;
}
