import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Ajv } from 'ajv';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { loadConfig } from '../../src/config/config.ts';
import { compileConfig } from '../../src/config/loaded-config.ts';
import { ruleFileSchema } from '../../src/config/rule-files.ts';
import { configSchema } from '../../src/config/schema.ts';
import { jsonSchemaOf } from '../../src/core/input/json-schema.ts';
import { shippedPath } from '../../src/core/shipped.ts';
import { loadMibs } from '../../src/mib/load.ts';
import { runTests } from '../../src/pipeline/simulate/rule-test.ts';
import { trapline } from '../support/cli.ts';
import { scratch } from '../support/scratch.ts';

const read = (name: string) => readFileSync(shippedPath(name), 'utf8');
const PAGES = [
  'README.md',
  ...readdirSync(shippedPath('docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const examples = PAGES.flatMap((page) =>
  Array.from(read(page).matchAll(/^ *```yaml\n(.*?)^ *```/gms), ({ 1: text, index }) => ({
    place: `${page}:${read(page).slice(0, index).split('\n').length}`,
    text,
  })),
);

const ajv = new Ajv({ strict: false, validateFormats: false });
const fitsConfig = ajv.compile(jsonSchemaOf(configSchema, ''));
const fitsRules = ajv.compile(jsonSchemaOf(ruleFileSchema, ''));
const mibs = await loadMibs({ systemPaths: [] });

/** Any variable that an example names, with a value that fits its name. */
const environment = new Proxy(
  {},
  { get: (_, name: string) => (/URL|WEBHOOK/.test(name) ? 'https://example.org/a/b' : `123456789:example-${name}`) },
);

describe('each YAML example', () => {
  test.for(examples)('$place', ({ text }) => {
    const content = parse(text, { merge: true });
    expect(content).toBeTypeOf('object');
    if (text.startsWith('# fragment')) return;
    const isRuleFile = content.tests || content.inhibit || content.aggregates || content.rules?.[0]?.id;
    const fits = isRuleFile ? fitsRules : fitsConfig;
    expect(fits(content), ajv.errorsText(fits.errors)).toBe(true);

    const around = {
      'mibs/.keep': '',
      'templates/.keep': '',
      'devices.csv': 'address,name,site\n192.0.2.1,core-1,hq\n',
    };
    const folder = scratch({
      ...around,
      'trapline.yaml': isRuleFile ? 'rules: rules' : text,
      'rules/a.yaml': isRuleFile ? text : '',
    });
    const loaded = compileConfig(loadConfig(join(folder, 'trapline.yaml'), environment), mibs);
    const results = loaded.ruleFiles.filter(({ shipped }) => !shipped).flatMap((file) => runTests(loaded, file));
    expect(results.flatMap(({ reasons }) => reasons)).toEqual([]);
  });
});

test('the JSON Schemas take the shipped files and refuse a wrong key', () => {
  for (const name of readdirSync(shippedPath('rules')).filter((entry) => entry !== 'vendors')) {
    expect(
      fitsRules(parse(read(`rules/${name}`), { merge: true })),
      `${name}: ${ajv.errorsText(fitsRules.errors)}`,
    ).toBe(true);
  }
  for (const name of ['compose', 'docker']) expect(fitsConfig(parse(read(`deploy/trapline.${name}.yaml`)))).toBe(true);
  expect([fitsConfig({ lissen: [] }), fitsRules({ rules: [{ id: 'a', rase: 'linkDown' }] })]).toEqual([false, false]);
});

test('configuration.md names every key', () => {
  const page = read('docs/configuration.md');
  expect(Object.keys(configSchema.shape).filter((key) => !page.includes(`\`${key}`))).toEqual([]);
});

test('every link leads to a file and a heading', () => {
  const anchors = (file: string) =>
    Array.from(read(file).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = PAGES.flatMap((page) =>
    Array.from(read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)).flatMap(([link, path, anchor]) => {
      const file = path === '' ? page : join(dirname(page), path);
      return existsSync(shippedPath(file)) && (anchor === '' || anchors(file).includes(anchor))
        ? []
        : [`${page} ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});

test('every command and flag in the docs is in the help', async () => {
  const used = new Map<string, Set<string>>();
  for (const [, command, rest] of PAGES.map(read)
    .join('\n')
    .matchAll(/(?:`|^|npx |sudo )trapline ([a-z]+)([^`\n#|]*)/gm)) {
    const hasActs = [
      'mib',
      'network',
      'rules',
      'channel',
      'template',
      'import',
      'silence',
      'alerts',
      'incidents',
      'history',
    ].includes(command);
    const name = [command, hasActs && /^ ([a-z][a-z-]*)/.exec(rest)?.[1]].filter(Boolean).join(' ');
    used.set(name, new Set([...(used.get(name) ?? []), ...(rest.match(/(?<= |\[)--[a-z-]+/g) ?? [])]));
  }
  expect(used.size).toBeGreaterThan(20);
  for (const [name, flags] of used) {
    const { stdout } = await trapline([...name.split(' '), '--help']);
    expect(stdout).toContain(`Usage: trapline ${name}`);
    for (const flag of flags) expect(stdout, name).toContain(flag);
  }
});
