import type { VNode } from 'preact';
import type { RuleCounts } from '../../api/history/responses.ts';
import type { RulePage } from '../../api/rules/responses.ts';
import { grouped } from '../../core/counted.ts';
import { messageOf } from '../api.ts';
import { useResource } from '../live.ts';
import { Card, Empty, Loaded, Tag, Time } from '../parts/basics.tsx';
import { Pager, SearchBox, usePage } from '../parts/controls.tsx';
import { Table, useSorted } from '../parts/table.tsx';
import { pageLink } from '../route.ts';
import type { PageProps } from './page.ts';

const LISTED_TRAPS = 3;

type Row = { id: string } & Partial<RulePage['rules'][number] & RuleCounts['rules'][number]>;

/** Those that fired come first. Automatic rules, and Trapline's own, are known only from that. */
function joined(written: RulePage['rules'], counts: RuleCounts['rules'] = []): Row[] {
  const rows = new Map<string, Row>(counts.map((count) => [count.rule, { id: count.rule, ...count }]));
  for (const rule of written) rows.set(rule.id, { ...rows.get(rule.id), ...rule });
  return [...rows.values()];
}

function sourceOf({ id, file, origin }: Row): string {
  if (file === undefined) return id.startsWith('auto:') ? 'automatic' : '';
  return origin === 'user' ? file : `${origin}, ${file}`;
}

function trapsOf({ raise = [] }: Row): string {
  return (
    raise.slice(0, LISTED_TRAPS).join(', ') +
    (raise.length > LISTED_TRAPS ? ` and ${raise.length - LISTED_TRAPS} more` : '')
  );
}

function RuleTable({ rules }: { rules: Row[] }): VNode {
  const { offset, limit } = usePage();
  const [rows, sorting] = useSorted(rules, {
    Rule: ({ id }) => id,
    From: sourceOf,
    '-Fired': ({ episodes = 0 }) => episodes,
    '-Routine': ({ routine = 0 }) => routine,
    '-Devices': ({ devices = 0 }) => devices,
    '-Last': ({ lastFiredAt }) => lastFiredAt,
  });
  const heads = ['Rule', 'From', 'Fired.number', 'Routine.number', 'Devices.number', 'Last.number'];
  if (rows.length === 0) return <Empty title="No rule matches" />;
  return (
    <>
      <Table kind="stacked" heads={heads} sorting={sorting}>
        {rows.slice(offset, offset + limit).map((rule) => (
          <tr key={rule.id} class={rule.episodes ? undefined : 'calm'}>
            <td class="whole">
              <a class="row-link" href={pageLink('history', { rule: rule.id })}>
                {rule.id}
              </a>{' '}
              {rule.status && rule.status !== 'on' && <Tag>{rule.reason ?? rule.status}</Tag>}
              <div class="sub">{trapsOf(rule)}</div>
            </td>
            <td class="quiet">{sourceOf(rule)}</td>
            <td class="number times">{grouped(rule.episodes ?? 0)}</td>
            <td class="number roomy">{rule.routine ? grouped(rule.routine) : ''}</td>
            <td class="number roomy">{rule.devices ? grouped(rule.devices) : ''}</td>
            <td class="number quiet">{rule.lastFiredAt && <Time at={rule.lastFiredAt} as="ago" />}</td>
          </tr>
        ))}
      </Table>
      <Pager total={rows.length} />
    </>
  );
}

export function RulesPage({ params }: PageProps): VNode {
  const written = useResource<RulePage>('/rules', { limit: 100_000 }, false);
  const counts = useResource<RuleCounts>('/history/rules', {}, false);
  const words = params.text?.toLowerCase().split(/\s+/) ?? [];
  const fits = (rule: Row): boolean =>
    words.every((word) => `${rule.id} ${rule.raise ?? ''} ${sourceOf(rule)}`.toLowerCase().includes(word));
  return (
    <>
      <header class="heading">
        <h1>Rules, and how often they fired in the last 7 days</h1>
      </header>
      {counts.error && <p class="notice">The counts are missing. {messageOf(counts.error)}.</p>}
      <Card>
        <div class="toolbar">
          <search class="filters">
            <SearchBox name="text" label="Search by rule, trap or file" main />
          </search>
        </div>
        <Loaded from={(counts.data ?? counts.error) ? written : {}}>
          {({ rules }) => <RuleTable rules={joined(rules, counts.data?.rules).filter(fits)} />}
        </Loaded>
      </Card>
    </>
  );
}
