import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

const SOURCE = join(import.meta.dirname, '../src');

/**
 * The layers of each folder, lowest first. A file imports from its own layer's folder and from lower layers; folders
 * that share a layer do not import each other. `.` stands for the files directly in the folder.
 */
const LAYERS = {
  '': 'core snmp notify mib network rules dispatch config pipeline api web cli .',
  core: '. model input',
  network: 'inventory topology poll|forward',
  dispatch: 'policy state incidents grouping suppression .',
  pipeline: 'format redis runtime listen|correlate|poll|deliver history dispatch migrate|simulate .',
};

const imports = new Map(
  readdirSync(SOURCE, { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.tsx?$/.test(file))
    .map((file) => {
      const found = readFileSync(join(SOURCE, file), 'utf8').matchAll(/(?:from |import\(?)'(\.[^']*\.tsx?)'/g);
      return [file, [...found].map(([, path]) => join(dirname(file), path))];
    }),
);

function partOf(folder: string, file: string) {
  if (folder && !file.startsWith(`${folder}/`)) return undefined;
  const [first, ...rest] = file.slice(folder ? folder.length + 1 : 0).split('/');
  return rest.length > 0 ? first : '.';
}

test.each(Object.entries(LAYERS))('imports in src/%s run one way', (folder, order) => {
  const layers = order.split(' ').map((layer) => layer.split('|'));
  const layerOf = (part: string) => layers.findIndex((layer) => layer.includes(part));
  const wrong = [...imports].flatMap(([file, targets]) => {
    const from = partOf(folder, file);
    if (from === undefined) return [];
    if (layerOf(from) < 0) return [`${file} is in no layer`];
    return targets
      .filter((target) => {
        const to = partOf(folder, target);
        return to !== undefined && to !== from && layerOf(to) >= layerOf(from);
      })
      .map((target) => `${file} imports ${target}`);
  });
  expect(wrong).toEqual([]);
});

test('no files import each other in a circle', () => {
  const circles: string[] = [];
  const done = new Set<string>();
  const visit = (file: string, path: string[]) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(' → '));
    if (path.includes(file) || done.has(file)) return;
    for (const target of imports.get(file) ?? []) visit(target, [...path, file]);
    done.add(file);
  };
  for (const file of imports.keys()) visit(file, []);
  expect(done.size).toBeGreaterThan(100);
  expect(circles).toEqual([]);
});
