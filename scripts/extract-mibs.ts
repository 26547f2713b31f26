// Writes the facts that traps need from whole MIB modules as the compact modules of mibs/: OIDs, names, types, labels
// and indexes, and no prose. See "The shipped modules" in docs/mibs.md.
//
//   npx tsx scripts/extract-mibs.ts SOURCE TARGET NAME...
//
// Each NAME is a MODULE, for its notifications and types, or a MODULE::node, for all that is under it. What those refer
// to comes along, and so do the other columns of their tables. TARGET gets SOURCE's subfolders.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { compile } from '../src/mib/compile.ts';
import type { LinkedDefinition, Module } from '../src/mib/link/model.ts';
import { addTo, Neighbours } from '../src/mib/link/neighbours.ts';
import { Placer } from '../src/mib/link/placer.ts';
import { baseTypeNamed } from '../src/mib/link/types.ts';
import { compareOids } from '../src/mib/query/browse.ts';
import type { Definition, TypeUse } from '../src/mib/smi/model.ts';
import { listSources } from '../src/mib/sources/sources.ts';

const WIDTH = 120;
/** A larger type is kept only where an object needs it. */
const MAX_UNUSED_LABELS = 500;
const [source, target, ...names] = process.argv.slice(2);
if (!source || !target || names.length === 0) {
  console.error('usage: extract-mibs.ts SOURCE TARGET NAME...');
  process.exit(2);
}

const { modules } = await compile(listSources([source], []));
const neighbours = new Neighbours(modules);
const placer = new Placer(modules, neighbours, () => {});
for (const module of modules) placer.add(module);
const placed = modules.flatMap((module) => placer.entriesOf(module).filter((entry) => placer.place(entry)));
const entries = placed.filter(({ module }) => module.origin === 'user');

interface Extract {
  entries: Set<LinkedDefinition>;
  types: Map<string, TypeUse>;
  imports: Map<string, string>;
}
const extracts = new Map<Module, Extract>();

function extractOf(module: Module): Extract {
  const extract = extracts.get(module) ?? { entries: new Set(), types: new Map(), imports: new Map() };
  extracts.set(module, extract);
  return extract;
}

function keepType(name: string, user: Module): void {
  if (baseTypeNamed(name)) return;
  const exporters = neighbours.named(user.imports.get(name)?.module ?? 'SNMPv2-TC', user);
  const module = [user, ...exporters].find(({ types }) => types.has(name));
  const use = module?.types.get(name);
  if (!module || !use || use.name === 'SEQUENCE' || use.name === 'CHOICE') return;
  if (module !== user) extractOf(user).imports.set(name, module.name);
  if (extractOf(module).types.has(name)) return;
  extractOf(module).types.set(name, use);
  keepType(use.name, module);
}

function keepReference(name: string, user: LinkedDefinition): LinkedDefinition | undefined {
  const found = placer.find(name, user);
  if (!found) return undefined;
  // The roots of the tree are in one module, which is written by hand.
  const isRoot = placed.some(
    ({ module, oid, definition }) =>
      module.origin === 'shipped' && module.name === 'SNMPv2-SMI' && oid === found.oid && definition.name === name,
  );
  if (isRoot || found.module !== user.module)
    extractOf(user.module).imports.set(name, isRoot ? 'SNMPv2-SMI' : found.module.name);
  if (!isRoot) keep(found);
  return found;
}

function keep(entry: LinkedDefinition): void {
  const { module, definition } = entry;
  if (extractOf(module).entries.has(entry)) return;
  extractOf(module).entries.add(entry);
  const { index = [], augments, objects = [] } = definition.clauses ?? {};
  for (const name of [definition.parent, augments, ...index]) if (name !== undefined) keepReference(name, entry);
  for (const name of objects) {
    const row = keepReference(name, entry)?.parent;
    if (row?.definition.macro === 'object') for (const column of entries) if (column.parent === row) keep(column);
  }
  if (definition.syntax) keepType(definition.syntax.name, module);
}

function wrapped(text: string): string {
  const lines: string[] = [];
  for (const word of text.split(/(?<=,) | (?=::= \{|SYNTAX|UNITS|INDEX|OBJECTS|FROM)/)) {
    const line = lines.pop();
    if (line === undefined) lines.push(word);
    else if (line.length + word.length < WIDTH) lines.push(`${line} ${word}`);
    else lines.push(line, `    ${word}`);
  }
  return lines.join('\n');
}

function typeText({ name, labels, fixedSize }: TypeUse): string {
  const size = fixedSize === undefined ? '' : ` (SIZE (${fixedSize}))`;
  return name + size + (labels ? ` { ${labels} }` : '');
}

function definitionText({ name, macro, parent, arcs, syntax, clauses = {} }: Definition): string {
  const { units, index, lastIndexImplied, augments, objects } = clauses;
  const value = `::= { ${[parent, arcs.replaceAll('.', ' ')].filter(Boolean).join(' ')} }`;
  if (macro === 'node') return `${name} OBJECT IDENTIFIER ${value}`;
  if (macro !== 'object') {
    return `${name} NOTIFICATION-TYPE ${objects?.length ? `OBJECTS { ${objects.join(', ')} } ` : ''}${value}`;
  }
  const indexes = index?.map((part, place) =>
    lastIndexImplied && place === index.length - 1 ? `IMPLIED ${part}` : part,
  );
  return [
    `${name} OBJECT-TYPE`,
    syntax &&
      `SYNTAX ${syntax.name === 'SEQUENCE OF' ? 'SEQUENCE OF Row' : index || augments ? 'Row' : typeText(syntax)}`,
    units && `UNITS "${units}"`,
    indexes && `INDEX { ${indexes.join(', ')} }`,
    augments && `AUGMENTS { ${augments} }`,
    value,
  ]
    .filter(Boolean)
    .join(' ');
}

function moduleText(module: Module, extract: Extract): string {
  const imported = new Map<string, string[]>();
  for (const [name, from] of extract.imports) addTo(imported, from, name);
  const imports = [...imported].sort().map(([from, symbols]) => `  ${symbols.sort().join(', ')} FROM ${from}`);
  const types = [...extract.types].sort().map(([name, use]) => {
    const convention = use.hint === undefined ? '' : `TEXTUAL-CONVENTION DISPLAY-HINT "${use.hint}" SYNTAX `;
    return `${name} ::= ${convention}${typeText(use)}`;
  });
  const definitions = [...extract.entries].sort((first, second) => compareOids(first.oid, second.oid));
  const sections = [
    [`${module.name} DEFINITIONS ::= BEGIN`],
    imports.length > 0 ? ['IMPORTS', ...imports.slice(0, -1), `${imports.at(-1)};`] : [],
    types,
    definitions.map(({ definition }) => definitionText(definition)),
    ['END\n'],
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.map(wrapped).join('\n'))
    .join('\n\n');
}

for (const name of names) {
  const named = modules.filter((module) => module.origin === 'user' && module.name === name);
  const roots = entries.filter(({ definition, module }) => name === `${module.name}::${definition.name}`);
  if (named.length + roots.length === 0) throw new Error(`${name} is not in ${source}`);
  for (const module of named) {
    for (const [type, { labels = '' }] of module.types)
      if (labels.split(',').length <= MAX_UNUSED_LABELS) keepType(type, module);
  }
  for (const entry of entries) {
    const notifies = named.includes(entry.module) && /trap|notification/.test(entry.definition.macro);
    const under = roots.some(({ oid, module }) => module === entry.module && `${entry.oid}.`.startsWith(`${oid}.`));
    if (notifies || under) keep(entry);
  }
}
for (const [module, extract] of extracts) {
  if (module.origin !== 'user' || module.name === 'SNMPv2-SMI') continue;
  const file = join(target, dirname(relative(resolve(source), module.path)), `${module.name}.mib`);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, moduleText(module, extract));
}
