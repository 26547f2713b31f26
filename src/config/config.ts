import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Path } from '../core/input/schema-problems.ts';
import type { ConfigSource } from '../core/input/source.ts';
import { YamlFile } from '../core/input/yaml-file.ts';
import { InputError, type Problem } from '../core/problem.ts';
import { configSchema, type Settings } from './schema.ts';

/** The settings, with `data`, `mibs`, `rules`, `templates` and `devices` made absolute. */
export interface Config extends Settings, ConfigSource {
  /** Absent when running on defaults. */
  file: string | undefined;
}

const VARIABLE = /\$(\$?)\{([A-Za-z_]\w*)(?::-([^}]*))?\}/g;

/** Reads and validates a configuration; with no file, the defaults. Throws an InputError. */
export function loadConfig(file: string | undefined, environment: NodeJS.ProcessEnv = process.env): Config {
  const yaml = file === undefined ? new YamlFile('(defaults)', '') : new YamlFile(file);
  const settings = readSettings(yaml, environment);
  const pathTo = (relative: string): string => resolve(file === undefined ? '.' : dirname(file), relative);

  const missing: Problem[] = [];
  const existing = (relative: string, path: Path): string => {
    const absolute = pathTo(relative.replaceAll('\\', '/'));
    if (!existsSync(absolute)) missing.push(yaml.problem(path, `${absolute} does not exist`));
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
    pathTo,
    problem: (path, message) => yaml.problem(path, message),
  };
  if (missing.length > 0) throw new InputError(missing);
  return config;
}

/** Variables are put in after parsing, so that no value can change the shape of the file. */
function readSettings(yaml: YamlFile, environment: NodeJS.ProcessEnv): Settings {
  const unset: Problem[] = [];
  const expand = (value: string, path: Path): string =>
    value.replace(VARIABLE, (whole, escaped: string, name: string, fallback: string | undefined) => {
      if (escaped) return whole.slice(1);
      const found = fallback === undefined ? environment[name] : environment[name] || fallback;
      if (found === undefined) unset.push(yaml.problem(path, `the environment variable ${name} is not set`));
      return found ?? '';
    });
  try {
    const settings = yaml.parse(configSchema, expand);
    if (unset.length === 0) return settings;
  } catch (error) {
    // What the schema says about an empty value would only hide the cause.
    if (unset.length === 0) throw error;
  }
  throw new InputError(unset);
}
