import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Path } from '../core/input/schema-problems.ts';
import type { ConfigSource } from '../core/input/source.ts';
import { YamlFile } from '../core/input/yaml-file.ts';
import { InputError, type Problem } from '../core/problem.ts';
import { configSchema, type Settings } from './schema.ts';
import { isStandIn, parseWithVariables, type UnsetVariable } from './variables.ts';

/** The settings, with `data`, `mibs`, `rules`, `templates` and `devices` made absolute. */
export interface Config extends Settings, ConfigSource {
  /** Absent when running on defaults. */
  file: string | undefined;
  /** Empty, unless it was loaded for a command that does not use these. */
  unset: UnsetVariable[];
}

/** The settings that say how to reach something else, or who may reach Trapline. Secrets are in these. */
const CONNECTIONS = 'listen http redis history communities users engineId forward enrich poll channels heartbeat'.split(
  ' ',
);

/** What it takes to turn traps into messages, sending nothing. */
export const PROCESSING: readonly string[] = Object.keys(configSchema.shape).filter(
  (key) => !CONNECTIONS.includes(key),
);

/** Reads and validates a configuration; with no file, the defaults. Throws an InputError. */
export function loadConfig(file: string | undefined, environment: NodeJS.ProcessEnv = process.env): Config {
  return load(file, environment, () => true);
}

/**
 * For a command that uses only these settings, such as `mibs` or `http.listen`. Any other whose variable is not set is
 * left out, or has a stand-in.
 */
export function loadConfigFor(file: string | undefined, uses: readonly string[]): Config {
  return load(file, process.env, (path) => uses.some((used) => `${path.join('.')}.`.startsWith(`${used}.`)));
}

function load(file: string | undefined, environment: NodeJS.ProcessEnv, isNeeded: (path: Path) => boolean): Config {
  const yaml = file === undefined ? new YamlFile('(defaults)', '') : new YamlFile(file);
  const { settings, unset } = parseWithVariables(yaml, configSchema, environment, isNeeded);
  const pathTo = (relative: string): string => resolve(file === undefined ? '.' : dirname(file), relative);

  const missing: Problem[] = [];
  const existing = (relative: string, path: Path): string => {
    const absolute = pathTo(relative.replaceAll('\\', '/'));
    if (!existsSync(absolute) && !isStandIn(relative)) missing.push(yaml.problem(path, `${absolute} does not exist`));
    return absolute;
  };
  const config: Config = {
    ...settings,
    data: pathTo(settings.data),
    mibs: settings.mibs.map((path, at) => existing(path, ['mibs', at])),
    rules: settings.rules.map((path, at) => existing(path, ['rules', at])),
    templates: settings.templates.map((path, at) => existing(path, ['templates', at])),
    devices: settings.devices === undefined ? undefined : existing(settings.devices, ['devices']),
    file,
    unset,
    pathTo,
    problem: (path, message) => yaml.problem(path, message),
  };
  if (missing.length > 0) throw new InputError(missing);
  return config;
}
