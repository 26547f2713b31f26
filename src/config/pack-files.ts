import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { z } from 'zod';
import { listOf, text } from '../core/input/fields.ts';
import { YamlFile } from '../core/input/yaml-file.ts';
import { readTextFile } from '../core/text-file.ts';
import { type PackFacts, ruleSchema } from '../rules/schema.ts';
import { ruleTestKeys } from './test-schema.ts';

const packSchema = z.strictObject({
  under: listOf(text),
  rules: listOf(ruleSchema),
  additions: listOf(ruleSchema).default([]),
  ...ruleTestKeys,
});

type Content = z.output<typeof packSchema>;

interface PackFile extends Readonly<Pick<Content, 'rules' | 'tests'>> {
  readonly path: string;
  readonly yaml: YamlFile;
  readonly shipped: true;
  readonly pack: PackFacts;
  readonly inhibit: never[];
  readonly aggregates: never[];
}

/** Each pack's text and content, so that a vendor's first trap does not wait for YAML. */
const PREPARED = new URL('packs/', import.meta.url);

function preparedFile(path: string): URL {
  return new URL(`${basename(path, '.yaml')}.json`, PREPARED);
}

/** A vendor pack, parsed when its rules are first asked for. Its OIDs and ids are picked from its text. */
export function openPack(path: string): PackFile {
  const source = readTextFile(path);
  const under = /^under: \[(.*)\]/m.exec(source)?.[1]?.split(', ') ?? [];
  const [rules = ''] = source.split(/^(?:additions|tests):/m);
  let yaml: YamlFile | undefined;
  let parsed: Content | undefined;
  const content = (): Content => {
    parsed ??= readPrepared(path, source) ?? file.yaml.parse(packSchema);
    return parsed;
  };
  const file: PackFile = {
    path,
    shipped: true,
    inhibit: [],
    aggregates: [],
    pack: {
      under: under.map((oid) => `${oid}.`),
      ids: rules.match(/(?<=^ {2}- id: )\S+/gm) ?? [],
      get additions() {
        return content().additions;
      },
    },
    get rules() {
      return content().rules;
    },
    get tests() {
      return content().tests;
    },
    get yaml() {
      yaml ??= new YamlFile(path, source);
      return yaml;
    },
  };
  return file;
}

/** A step of the build. */
export function preparePack(path: string): void {
  mkdirSync(PREPARED, { recursive: true });
  writeFileSync(preparedFile(path), JSON.stringify([readTextFile(path), new YamlFile(path).parse(packSchema)]));
}

function readPrepared(path: string, source: string): Content | undefined {
  try {
    const [preparedFrom, content] = JSON.parse(readFileSync(preparedFile(path), 'utf8'));
    return preparedFrom === source ? content : undefined;
  } catch {
    return undefined;
  }
}
