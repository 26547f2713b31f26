import type { VNode } from 'preact';
import type { Episode } from '../../api/history/responses.ts';
import { Handling } from '../alerts/table.tsx';
import { dayAndMinute, lasted } from '../format.ts';
import { DeviceLink, Outside, SeverityBadge, Tag } from '../parts/basics.tsx';
import { type Sorting, Table } from '../parts/table.tsx';
import { itemLink } from '../route.ts';

export const EPISODE_ORDERS = {
  Began: '-firedAt',
  Severity: '-severity',
  Alert: 'summary',
  Device: 'device',
  Lasted: '-duration',
};

export function EpisodeFlags({ episode }: { episode: Episode }): VNode {
  const { acknowledged, assignee, routine, silencedBy } = episode;
  return (
    <>
      <Handling acknowledged={acknowledged} assignee={assignee} />
      {routine && <Tag>routine</Tag>}
      {silencedBy && <Tag>silenced</Tag>}
    </>
  );
}

interface EpisodeTableProps {
  episodes: Episode[];
  devices?: boolean;
  sorting?: Sorting;
}

export function EpisodeTable({ episodes, devices = true, sorting }: EpisodeTableProps): VNode {
  const heads = ['Began', 'Severity', 'Alert', ...(devices ? ['Device'] : []), 'Lasted.number'];
  return (
    <Table kind="stacked alerts" heads={heads} sorting={sorting}>
      {episodes.map((episode, at) => {
        const { alert, firedAt, resolvedAt, severity, summary, rule, device, routine } = episode;
        return (
          <tr key={at} class={routine ? 'calm' : undefined}>
            <td class="tight quiet">
              <time dateTime={firedAt}>{dayAndMinute(firedAt)}</time>
            </td>
            <td class="tight">
              <SeverityBadge severity={severity} />
            </td>
            <td class="whole summary">
              <a class="row-link" href={itemLink('history', alert, { fired: firedAt })}>
                <Outside text={summary} />
              </a>
              <div class="sub">
                {rule} <EpisodeFlags episode={episode} />
              </div>
            </td>
            {devices && (
              <td class="name roomy">
                <DeviceLink name={device} />
              </td>
            )}
            <td class="number quiet">{resolvedAt ? lasted(firedAt, resolvedAt) : <Tag tone="bad">firing</Tag>}</td>
          </tr>
        );
      })}
    </Table>
  );
}
