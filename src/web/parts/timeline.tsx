import type { VNode } from 'preact';
import type { IncidentDetail } from '../../api/incidents/responses.ts';
import { Card, Outside, Time } from './basics.tsx';
import { useFolded } from './controls.tsx';

type Entry = IncidentDetail['timeline'][number];

const SHOWN = 14;

/** The same thing, done to several alerts within one second, is one line. */
function merged(entries: Entry[]): (Entry & { more: number })[] {
  const lines: (Entry & { more: number })[] = [];
  for (const entry of entries) {
    const same = lines.findLast(({ event, at }) => event === entry.event && at.slice(0, 19) === entry.at.slice(0, 19));
    if (same && entry.alert && same.alert !== entry.alert && same.detail === entry.detail) same.more++;
    else lines.push({ ...entry, more: 0 });
  }
  return lines;
}

export function Timeline({ entries }: { entries: Entry[] }): VNode {
  const [newest, unfold] = useFolded(merged(entries).toReversed(), SHOWN);
  return (
    <Card title="Timeline">
      {unfold}
      <ol class="timeline">
        {newest.toReversed().map(({ at, event, detail, channel, summary, more }, place) => (
          <li key={place} class={event}>
            <Time at={at} />
            <span>
              {/* Whether a channel then took the message is under Messages. */}
              <strong>{event === 'sent' ? 'routed' : event}</strong> {channel && `to ${channel} `}
              {summary && <Outside text={`${summary}${more > 0 ? `, and ${more} more` : ''} `} />}
              <span class="quiet">
                {event === 'suppressed' && detail && 'by '}
                {detail && <Outside text={summary ? `(${detail})` : detail} />}
              </span>
            </span>
          </li>
        ))}
      </ol>
    </Card>
  );
}
