import type { VNode } from 'preact';
import type { MibNodeJson, ModulePage, NodeDetail, NodeList } from '../../api/mibs/responses.ts';
import { counted } from '../../core/counted.ts';
import { useResource } from '../live.ts';
import { Card, Empty, Facts, Loaded, Tag } from '../parts/basics.tsx';
import { Chips, Pager, SearchBox, usePage } from '../parts/controls.tsx';
import { Table } from '../parts/table.tsx';
import { Description, enterpriseName } from '../parts/traps.tsx';
import { itemLink, pageLink } from '../route.ts';
import type { ItemProps, PageProps } from './page.ts';

const LISTED = 300;
const BRANCHES = { 'mib-2': '1.3.6.1.2.1', enterprises: '1.3.6.1.4.1', snmpV2: '1.3.6.1.6' };

const nodeLink = ({ module, name }: MibNodeJson): string => itemLink('mibs', `${module}::${name}`);

function Nodes({ nodes }: NodeList): VNode {
  return (
    <Table kind="stacked" heads={['Name', 'Kind', 'Module', 'OID']}>
      {nodes.map((node) => (
        <tr key={`${node.module} ${node.name} ${node.oid}`}>
          <td class="name">
            <a class="row-link" href={nodeLink(node)}>
              {node.name}
            </a>
          </td>
          <td class="tight">
            <Tag tone={node.kind === 'notification' ? 'notable' : ''}>{node.kind}</Tag>
          </td>
          <td class="quiet">{node.module}</td>
          <td class="quiet text">{node.oid}</td>
        </tr>
      ))}
    </Table>
  );
}

function Modules(): VNode {
  const page = useResource<ModulePage>('/mib/modules', usePage(), false);
  return (
    <Loaded from={page}>
      {({ modules, total }) => (
        <>
          <Empty>{counted(total, 'module')}: yours, and the shipped catalogue of vendors' notifications.</Empty>
          <ul class="modules">
            {modules.map(({ name, notifications }) => (
              <li key={name}>
                <a class="row-link clipped" href={pageLink('mibs', { module: name })} title={name}>
                  {name}
                </a>
                {notifications > 0 && <span class="quiet">{counted(notifications, 'trap')}</span>}
              </li>
            ))}
          </ul>
          <Pager total={total} />
        </>
      )}
    </Loaded>
  );
}

function Results({ text, module }: Record<'text' | 'module', string | undefined>): VNode {
  const found = useResource<NodeList>('/mib/nodes', { text, module, limit: LISTED }, false);
  return (
    <Loaded from={found}>
      {({ nodes }) => (
        <>
          {nodes.length > 0 ? <Nodes nodes={nodes} /> : <Empty title="No definition matches" />}
          {nodes.length === LISTED && <Empty>These are the first {LISTED}; add a word to narrow them.</Empty>}
        </>
      )}
    </Loaded>
  );
}

export function MibsPage({ params }: PageProps): VNode {
  const text = params.text?.trim();
  return (
    <>
      <header class="heading">
        <h1>MIBs</h1>
        <nav class="acts" aria-label="Browse the tree">
          {Object.entries(BRANCHES).map(([name, oid]) => (
            <a key={name} class="button" href={itemLink('mibs', oid)}>
              {name}
            </a>
          ))}
        </nav>
      </header>
      <Card>
        <div class="toolbar">
          <search class="filters wide">
            <SearchBox name="text" label="Search by name, module or OID" main />
          </search>
          <Chips names={{ module: 'module' }} />
        </div>
        {text || params.module ? <Results text={text} module={params.module} /> : <Modules />}
      </Card>
    </>
  );
}

function references(list: NodeDetail['objects']): VNode[] | undefined {
  const links = list.map(({ name, oid }) => (
    <div key={name}>{oid ? <a href={itemLink('mibs', oid)}>{name}</a> : name}</div>
  ));
  return links.length > 0 ? links : undefined;
}

function Definition({ node }: { node: NodeDetail }): VNode {
  const values = node.values.map(({ number, label }) => <Tag key={number}>{`${label} (${number})`}</Tag>);
  return (
    <Card title="Definition">
      <Description text={node.description} />
      <Facts
        facts={[
          ['OID', <code>{node.oid}</code>],
          ['Kind', node.kind],
          ['Module', <a href={pageLink('mibs', { module: node.module })}>{node.module}</a>],
          ['From', node.file ?? 'The shipped catalogue. Add its MIB file to see its description.'],
          ['Owner', node.enterprise && enterpriseName(node.enterprise)],
          ['Syntax', node.syntax],
          ['Units', node.units],
          ['Values', values.length > 0 && values],
          ['Indexed by', references(node.indexes)],
          ['Carries', references(node.objects)],
        ]}
      />
    </Card>
  );
}

export function MibPage({ id }: ItemProps): VNode {
  const found = useResource<NodeDetail>(`/mib/nodes/${encodeURIComponent(id)}`, {}, false);
  return (
    <Loaded from={found}>
      {(node) => (
        <>
          <header class="heading">
            <div>
              <nav class="sub path" aria-label="Path">
                {node.ancestors.map(({ oid, name }) => (
                  <a key={oid} href={itemLink('mibs', oid)}>
                    {name}
                  </a>
                ))}
              </nav>
              <h1>{node.name}</h1>
            </div>
            {node.kind === 'notification' && (
              <a class="button" href={pageLink('traps', { trap: node.name })}>
                Find in the trap log
              </a>
            )}
          </header>
          {node.rest && !node.syntax && (
            <p class="notice">
              No MIB names <code>.{node.rest}</code> below this node.
            </p>
          )}
          <Definition node={node} />
          {node.reading && (
            <Card title="How it is read where no rule names it">
              <Facts
                facts={node.reading.map(({ label, text }) => [label.charAt(0).toUpperCase() + label.slice(1), text])}
              />
            </Card>
          )}
          {node.children.length > 0 && (
            <Card title="Below it">
              <Nodes nodes={node.children} />
            </Card>
          )}
          {node.alternatives.length > 0 && (
            <Card title="Also defined as">
              <Nodes nodes={node.alternatives} />
            </Card>
          )}
        </>
      )}
    </Loaded>
  );
}
