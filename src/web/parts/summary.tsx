import type { VNode } from 'preact';
import type { Activity, Status } from '../../api/system/responses.ts';
import { grouped } from '../../core/counted.ts';
import { SEVERITIES, type Severity } from '../../core/model/severity.ts';
import { useResource } from '../live.ts';
import { pageLink } from '../route.ts';
import { Empty } from './basics.tsx';
import { Chart } from './chart.tsx';

type Listing = 'alerts' | 'incidents';

/** What stands above a list of alerts or incidents. `open` counts the unacknowledged. */
export function Summary({ of, open }: { of: Listing; open: Record<Severity, number> | undefined }): VNode {
  const { data: activity } = useResource<Activity>('/activity');
  return (
    <div class="summary-strip">
      <nav class="tiles" aria-label={`Unacknowledged ${of} by severity`}>
        {SEVERITIES.toReversed().map((severity) => (
          <a
            key={severity}
            class={open?.[severity] ? `tile ${severity}` : 'tile none'}
            href={pageLink(of, { view: 'open', severity })}
            title={`Unacknowledged ${severity} ${of}`}
          >
            <strong>{open ? grouped(open[severity]) : '–'}</strong> {severity}
          </a>
        ))}
      </nav>
      <a class="card trend" href={pageLink('overview')} title="Open the overview">
        {activity && <Chart activity={activity} compact />}
      </a>
    </div>
  );
}

/** An empty list says whether the network is quiet, or Trapline hears nothing. */
export function NoneListed({
  of,
  status,
  narrowed,
}: {
  of: Listing;
  status: Status | undefined;
  narrowed: boolean;
}): VNode {
  if (status?.stats.received === 0) {
    return (
      <Empty title="No trap has come in yet">
        Send a made-up incident with <code>trapline demo</code>. If your devices should be sending,{' '}
        <code>trapline doctor</code> finds out why nothing comes.
      </Empty>
    );
  }
  if (status?.stats.processed === 0 && Object.keys(status.stats.rejected).length > 0) {
    return (
      <Empty title="Every datagram so far was rejected">
        <a href={pageLink('overview')}>See why, and who sent them</a>
      </Empty>
    );
  }
  if (!narrowed) return <Empty title="All quiet">Nothing needs attention.</Empty>;
  return (
    <Empty title={`No ${of.slice(0, -1)} matches`}>
      <a href={pageLink(of, { view: 'all' })}>Show all {of}</a>
    </Empty>
  );
}
