import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Acted, Silence } from '../../api/alerts/responses.ts';
import { CONDITION_FORMS, matchFrom } from '../../api/alerts/silence-words.ts';
import { counted } from '../../core/counted.ts';
import { formatDuration, HOUR } from '../../core/duration.ts';
import { messageOf, request } from '../api.ts';
import { receiverTime } from '../format.ts';
import { change } from '../live.ts';
import { Dialog, type Fields, NoteFields } from '../parts/dialog.tsx';

const HOURS = [0.5, 1, 2, 4, 8, 24, 72, 168];

function matchIn(text: string): Silence['match'] {
  const lines = text.split('\n').filter((line) => line.trim() !== '');
  const match = lines.length > 0 && matchFrom(lines);
  if (!match) throw new Error(`write one condition a line: ${CONDITION_FORMS}`);
  return match;
}

function timesIn(field: Fields): object {
  const length = field('length');
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  if (length === 'window') return { from: field('from'), until: field('until'), timeZone };
  if (length === 'weekly') return { days: field('days')?.split(','), hours: field('hours'), timeZone };
  return { until: new Date(receiverTime() + Number(length) * HOUR) };
}

/** What the conditions would cover, so that a silence that is too wide shows before it is made. */
function useReach(text: string): string {
  const [reach, setReach] = useState('');
  useEffect(() => {
    const abort = new AbortController();
    const ask = async (): Promise<string> => {
      const body = JSON.stringify({ match: matchIn(text) });
      const response = await request('/silence-preview', { method: 'POST', body, signal: abort.signal });
      const { count }: Acted = await response.json();
      return `This covers ${counted(count, 'firing alert')} now`;
    };
    const show = (found: string): void => void (abort.signal.aborted || setReach(`${found}.`));
    const timer = setTimeout(() => ask().catch(messageOf).then(show), 150);
    return () => {
      clearTimeout(timer);
      abort.abort();
    };
  }, [text]);
  return reach;
}

export function SilenceDialog({
  conditions,
  onDone,
}: {
  conditions: string[];
  onDone?: (() => void) | undefined;
}): VNode {
  const [text, setText] = useState(conditions.join('\n'));
  const [length, setLength] = useState('1');
  const reach = useReach(text);
  const submit = async (field: Fields): Promise<void> => {
    const body = { match: matchIn(text), ...timesIn(field), comment: field('comment'), by: field('by') };
    await change('POST', '/silences', body, ({ active, alerts }: Silence) =>
      active ? `Silence added; it covers ${counted(alerts, 'firing alert')}.` : 'Silence added; it is not active yet.',
    );
    onDone?.();
  };
  return (
    <Dialog title="Silence" action="Silence" onSubmit={submit}>
      <label>
        Alerts that match
        <textarea
          rows={4}
          required
          spellcheck={false}
          placeholder={'site=lab\ndevice=access-*'}
          value={text}
          onInput={({ currentTarget }) => setText(currentTarget.value)}
        />
      </label>
      <p class="quiet" aria-live="polite">
        {reach || '…'}
      </p>
      <label>
        When
        <select name="length" value={length} onChange={({ currentTarget }) => setLength(currentTarget.value)}>
          {HOURS.map((hours) => (
            <option key={hours} value={hours}>
              From now, for {formatDuration(hours * HOUR)}
            </option>
          ))}
          <option value="window">A planned window</option>
          <option value="weekly">Every week</option>
        </select>
      </label>
      {length === 'window' && (
        <div class="fields">
          <label>
            From <input name="from" type="datetime-local" />
          </label>
          <label>
            Until <input name="until" type="datetime-local" required />
          </label>
        </div>
      )}
      {length === 'weekly' && (
        <div class="fields">
          <label>
            Days <input name="days" placeholder="sat,sun or mon-fri" required />
          </label>
          <label>
            Hours <input name="hours" placeholder="22:00-02:00; else all day" />
          </label>
        </div>
      )}
      <NoteFields />
    </Dialog>
  );
}
