import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Reach as Found } from '../../api/alerts/responses.ts';
import { describeMatch } from '../../api/alerts/silence-words.ts';
import { counted } from '../../core/counted.ts';
import { messageOf, request } from '../api.ts';
import { Outside, Tag } from '../parts/basics.tsx';
import type { Match } from './match.ts';

const LISTED = 8;

export function Conditions({ match }: { match: Match }): VNode {
  const conditions = describeMatch(match);
  return (
    <div class="tags">
      {conditions.slice(0, LISTED).map((condition) => (
        <Tag key={condition}>
          <Outside text={condition} />
        </Tag>
      ))}
      {conditions.length > LISTED && `and ${conditions.length - LISTED} more`}
    </div>
  );
}

/** What a match would cover, so that one that is too wide shows before it is used. */
export function Reach({ match }: { match: Match }): VNode {
  const [reach, setReach] = useState('');
  const body = JSON.stringify({ match });
  useEffect(() => {
    const abort = new AbortController();
    const ask = async (): Promise<string> => {
      const response = await request('/silence-preview', { method: 'POST', body, signal: abort.signal });
      const { count, warnings = [] }: Found = await response.json();
      return [`This covers ${counted(count, 'firing alert')} now`, ...warnings.map(messageOf)].join('. ');
    };
    const show = (found: string): void =>
      void (abort.signal.aborted || setReach(found.endsWith('?') ? found : `${found}.`));
    const timer = setTimeout(() => ask().catch(messageOf).then(show), 150);
    return () => {
      clearTimeout(timer);
      abort.abort();
    };
  }, [body]);
  return (
    <p class="quiet" aria-live="polite">
      {reach || '…'}
    </p>
  );
}
