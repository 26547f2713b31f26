import type { CompiledModule } from '../compiled/compiled-mibs.ts';
import type { MibNode, Syntax } from '../node.ts';
import type { Draft } from '../query/nodes.ts';
import type { Reading } from '../reading.ts';
import type { Catalogue, CatalogueNode } from './catalogue.ts';

type Part = { name: string; node: MibNode | null };

/** The catalogue's definitions with the node's OID and name; that of its own module first. */
function twinsOf(catalogue: Catalogue, { oid, name, kind, module }: MibNode): CatalogueNode[] {
  return catalogue
    .withOid(oid)
    .filter((twin) => twin.name === name && (twin.kind === 'notification') === (kind === 'notification'))
    .sort((first, second) => Number(second.module === module) - Number(first.module === module));
}

function filled<Item extends Part>(parts: readonly Item[], known: readonly Part[] = []): Item[] {
  return parts.map((part) => ({
    ...part,
    node: part.node ?? known.find(({ name }) => name === part.name)?.node ?? null,
  }));
}

/** Revisions add to an enumeration, and a device is often newer than the module at hand. */
function withLaterLabels(own: Syntax, known: Syntax | undefined): Syntax {
  const { labels } = own;
  if (!labels || known?.base !== own.base) return own;
  const taken = new Set(labels.values());
  const later = [...(known.labels ?? [])].filter(([number, label]) => !labels.has(number) && !taken.has(label));
  return later.length > 0 ? { ...own, labels: new Map([...labels, ...later]) } : own;
}

function mayLackFacts({ kind, syntax, indexes, objects }: MibNode): boolean {
  if ((kind === 'scalar' || kind === 'column') && (!syntax || syntax.labels)) return true;
  return (kind === 'column' && !indexes) || (indexes ?? objects ?? []).some(({ node }) => node === null);
}

/** The catalogue's reading of the same notification, where the module has less to go on: it is older, or has no prose. */
function betterReading(catalogue: Catalogue, node: MibNode, module: CompiledModule): Reading | undefined {
  if (node.annotations) return undefined;
  const twin = twinsOf(catalogue, node).find(({ objects = [] }) =>
    (node.objects ?? []).every(({ name }, place) => objects[place]?.name === name),
  );
  return twin && (!module.described || module.updated < twin.updated) ? twin.reading : undefined;
}

/**
 * Gives a loaded node what the catalogue knows of it and its own module does not say, so that adding a module with a
 * missing import, or an old one, makes no trap read worse. What the module does say stands.
 */
export function completeFrom(catalogue: Catalogue, node: Draft, module: CompiledModule): void {
  const [twin] = mayLackFacts(node) ? twinsOf(catalogue, node) : [];
  if (twin) {
    node.syntax = node.syntax ? withLaterLabels(node.syntax, twin.syntax) : twin.syntax;
    node.indexes = node.indexes ? filled(node.indexes, twin.indexes) : twin.indexes;
    node.objects &&= filled(node.objects, twin.objects);
  }
  if (node.kind !== 'notification') return;
  // Rules name many notifications at the start, and most of those never come.
  let found: { reading: Reading | undefined } | undefined;
  Object.defineProperty(node, 'reading', {
    get: () => {
      found ??= { reading: betterReading(catalogue, node, module) };
      return found.reading;
    },
  });
}
