import { basename } from 'node:path';
import { z } from 'zod';
import { whole } from '../../core/input/fields.ts';
import type { MibNode } from '../../mib/node.ts';
import { distinct } from '../../mib/query/browse.ts';
import { enterpriseOf } from '../../mib/query/enterprise.ts';
import type { MibTree } from '../../mib/tree.ts';
import { explainReading } from '../../rules/infer/readings.ts';
import { parseOid } from '../../snmp/oids.ts';
import { pageFields, pageOf, shortText } from '../fields.ts';
import { HttpError } from '../http-error.ts';
import { type Operation, operation } from '../operation.ts';
import { type MibNodeJson, modulePage, type NodeDetail, nodeDetail, nodeList } from './responses.ts';

const MAX_SEARCHED = 50_000;

const brief = ({ oid, name, module, kind }: MibNode): MibNodeJson => ({ oid, name, module, kind });

function located(mibs: MibTree, reference: string): { node: MibNode; rest: string } | null {
  const [node] = mibs.find(reference);
  if (node) return { node, rest: '' };
  const oid = parseOid(reference);
  return oid === null ? null : mibs.locate(oid);
}

function ancestorsOf(mibs: MibTree, oid: string): MibNode[] {
  const arcs = oid.split('.');
  return arcs.slice(1).flatMap((_, last) => mibs.find(arcs.slice(0, last + 1).join('.')).slice(0, 1));
}

function detailOf(mibs: MibTree, node: MibNode): Omit<NodeDetail, 'alternatives'> {
  const { syntax, units, indexes = [], objects = [] } = node;
  const source = mibs.sourceOf(node);
  return {
    ...brief(node),
    file: source.shipped ? undefined : basename(source.file),
    description: mibs.description(node),
    syntax: syntax && (syntax.conventions[0] ? `${syntax.conventions[0]} (${syntax.base})` : syntax.base),
    units,
    values: [...(syntax?.labels ?? [])].map(([number, label]) => ({ number, label })),
    indexes: indexes.map((index) => ({ name: index.name, oid: index.node?.oid })),
    objects: objects.map((object) => ({ name: object.name, oid: object.node?.oid })),
    reading:
      node.kind === 'notification' ? explainReading(mibs, node).map(([label, text]) => ({ label, text })) : undefined,
    ancestors: ancestorsOf(mibs, node.oid).map(brief),
    children: mibs.children(node.oid).map(brief),
  };
}

const modules = operation(
  {
    id: 'listMibModules',
    method: 'get',
    path: '/mib/modules',
    summary: 'The loaded MIB modules, by name',
    query: z.strictObject(pageFields),
    answer: modulePage,
  },
  async ({ services, query }) => {
    const { mibs } = services.runtime.loaded();
    const all = [...mibs.notificationCounts()].map(([name, notifications]) => ({ name, notifications }));
    all.sort((a, b) => (a.name < b.name ? -1 : 1));
    return { modules: pageOf(all, query), total: all.length };
  },
);

const search = operation(
  {
    id: 'searchMib',
    method: 'get',
    path: '/mib/nodes',
    summary: 'Search definitions, best matches first',
    query: z.strictObject({
      text: shortText.default('').describe("An OID, or words that must all be in a name or its module's name"),
      module: shortText.optional().describe('Only in this module; with no text, all of it, notifications first'),
      limit: whole(1, 5000).default(100).describe('The most to return; 100 if left out'),
    }),
    answer: nodeList,
  },
  async ({ services, query }) => {
    const { mibs } = services.runtime.loaded();
    const { text, module, limit } = query;
    const byOid = parseOid(text) === null ? null : located(mibs, text);
    if (byOid) return { nodes: [brief(byOid.node)] };
    if (module === undefined) return { nodes: mibs.search(text, limit).map(brief) };
    const found = mibs.search(`${module} ${text}`, MAX_SEARCHED).filter((node) => node.module === module);
    return { nodes: found.slice(0, limit).map(brief) };
  },
);

const show = operation(
  {
    id: 'getMibNode',
    method: 'get',
    path: '/mib/nodes/{reference}',
    summary: 'One definition, by name, MODULE::name or OID',
    answer: nodeDetail,
  },
  async ({ services, param }) => {
    const { mibs } = services.runtime.loaded();
    const reference = param('reference');
    const found = located(mibs, reference);
    if (!found) throw new HttpError(404, `no loaded MIB defines ${reference}`);
    const { node, rest } = found;
    return {
      ...detailOf(mibs, node),
      rest: rest || undefined,
      enterprise: enterpriseOf(rest ? `${node.oid}.${rest}` : node.oid, mibs) ?? undefined,
      alternatives: distinct(mibs.find(reference)).slice(1).map(brief),
    };
  },
);

export const mibOperations: Operation[] = [modules, search, show];
