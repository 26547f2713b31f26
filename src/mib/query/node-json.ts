import type { Annotations, MibNode } from '../node.ts';
import type { MibTree } from '../tree.ts';

/** A node as `mib show --json` prints it. */
export interface NodeJson {
  oid: string;
  name: string;
  module: string;
  kind: MibNode['kind'];
  /** The nearest textual convention, else the base type. */
  type?: string | undefined;
  base?: string | undefined;
  /** By number. */
  labels?: Record<string, string> | undefined;
  hint?: string | undefined;
  units?: string | undefined;
  indexes?: string[] | undefined;
  objects?: string[] | undefined;
  annotations?: Annotations | undefined;
  description?: string | undefined;
  file: string;
  line: number;
}

export function nodeJson(node: MibNode, mibs: MibTree): NodeJson {
  const { oid, name, module, kind, syntax, units, annotations } = node;
  const { file, line } = mibs.sourceOf(node);
  return {
    oid,
    name,
    module,
    kind,
    type: syntax && (syntax.conventions[0] ?? syntax.base),
    base: syntax?.base,
    labels: syntax?.labels && Object.fromEntries(syntax.labels),
    hint: syntax?.hint,
    units,
    indexes: node.indexes?.map((index) => index.name),
    objects: node.objects?.map((object) => object.name),
    annotations,
    description: mibs.description(node),
    file,
    line,
  };
}
