import type { VNode } from 'preact';
import type { TrapPage } from '../../api/traps/responses.ts';
import { counted } from '../../core/counted.ts';
import { download } from '../api.ts';
import { useResource } from '../live.ts';
import { Card, complain, Empty, Loaded } from '../parts/basics.tsx';
import { Chips, Choice, MIN_SEVERITIES, PAGE_SIZE, PageLink, SearchBox, TimeBox } from '../parts/controls.tsx';
import { TrapTable } from '../parts/traps.tsx';
import { linkWith } from '../route.ts';
import type { PageProps } from './page.ts';

export function TrapsPage({ params }: PageProps): VNode {
  const { text, minSeverity, alert, from, until, cursor } = params;
  const filter = { text, minSeverity, alert, from, until, device: params.device?.trim(), trap: params.trap?.trim() };
  const page = useResource<TrapPage>('/traps', { ...filter, cursor, limit: PAGE_SIZE }, !cursor);
  const isFiltered = Object.values(filter).some(Boolean);
  const save = (format: string): Promise<void> =>
    download('/trap-export', { ...filter, format }, `traps.${format}`).catch(complain);

  const none = ({ next, scanned }: TrapPage): VNode => {
    if (next)
      return <Empty title={`No match in these ${counted(scanned, 'trap')}`}>There are older ones to search.</Empty>;
    if (cursor) return <Empty title="No older traps" />;
    if (!isFiltered) return <Empty title="The trap log is empty">Traps show here as they come in.</Empty>;
    return (
      <Empty title="No trap matches">
        Device and trap take whole names, with <code>*</code> for any text: <code>core-*</code>, <code>*link*</code>.
      </Empty>
    );
  };

  return (
    <>
      <header class="heading">
        <h1>Trap log</h1>
        <div class="acts">
          <button type="button" title="All that match, for trapline replay" onClick={() => save('jsonl')}>
            Export JSON Lines
          </button>
          <button type="button" title="All that match, for a spreadsheet" onClick={() => save('csv')}>
            Export CSV
          </button>
        </div>
      </header>
      <Card>
        <div class="toolbar">
          <search class="filters wide">
            <SearchBox name="text" label="Search names and values" main />
            <SearchBox name="device" label="Device" />
            <SearchBox name="trap" label="Trap or OID" />
            <Choice name="minSeverity" label="Severity" choices={MIN_SEVERITIES} />
            <TimeBox name="from" label="From" />
            <TimeBox name="until" label="Until" />
          </search>
          <Chips names={{ alert: 'alert' }} />
        </div>
        <Loaded from={page}>
          {(found) => (found.traps.length > 0 ? <TrapTable traps={found.traps} /> : none(found))}
        </Loaded>
        {(cursor ?? page.data?.next) && (
          <nav class="pager" aria-label="Pages">
            <PageLink to={cursor !== undefined && linkWith({})} text="Newest" />
            <PageLink to={page.data?.next ? linkWith({ cursor: page.data.next }) : false} text="Older" />
          </nav>
        )}
      </Card>
    </>
  );
}
