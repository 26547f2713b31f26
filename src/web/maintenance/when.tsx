import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Silence } from '../../api/alerts/responses.ts';
import { formatDuration, HOUR } from '../../core/duration.ts';
import { localInput, receiverTime } from '../format.ts';
import type { Fields } from '../parts/dialog.tsx';

const HOURS = [0.5, 1, 2, 4, 8, 24, 72, 168];

/** Each value is a duration as the API takes it. `first` is the hours that are chosen to begin with. */
export function Lengths({ before = '', first }: { before?: string; first?: number }): VNode {
  return (
    <>
      {HOURS.map((hours) => (
        <option key={hours} value={`${hours * 60}m`} {...(hours === first && { selected: true })}>
          {before + formatDuration(hours * HOUR)}
        </option>
      ))}
    </>
  );
}

function kindOf(silence: Silence | undefined): string {
  if (!silence) return '60m';
  if (silence.days ?? silence.hours) return 'weekly';
  return (silence.from ?? silence.until) ? 'window' : 'endless';
}

/** What `When` holds, as the API takes it. In an edit, null removes a field. */
export function timesIn(field: Fields, edited: Silence | undefined): object {
  const length = field('length') ?? '';
  const unset = edited && null;
  const none = { from: unset, until: unset, days: unset, hours: unset };
  const instant = (local: string | undefined): Date | null | undefined => (local ? new Date(local) : unset);
  if (length === 'endless') return none;
  if (length === 'window') return { ...none, from: instant(field('from')), until: instant(field('until')) };
  if (length !== 'weekly')
    return { ...none, until: new Date(receiverTime() + (Number.parseInt(length, 10) / 60) * HOUR) };
  return {
    ...(kindOf(edited) !== 'weekly' && none),
    days: field('days')?.split(/\s*,\s*/) ?? unset,
    hours: field('hours') ?? unset,
    timeZone: edited?.timeZone ?? Intl.DateTimeFormat().resolvedOptions().timeZone,
  };
}

export function When({ edited }: { edited: Silence | undefined }): VNode {
  const [length, setLength] = useState(kindOf(edited));
  return (
    <>
      <label>
        When
        <select name="length" value={length} onChange={({ currentTarget }) => setLength(currentTarget.value)}>
          <Lengths before="From now, for " />
          <option value="window">A planned window</option>
          <option value="weekly">Every week</option>
          {kindOf(edited) === 'endless' && <option value="endless">With no end</option>}
        </select>
      </label>
      {length === 'window' && (
        <div class="fields">
          <label class="wide">
            From <input name="from" type="datetime-local" defaultValue={localInput(edited?.from)} />
          </label>
          <label class="wide">
            Until <input name="until" type="datetime-local" required defaultValue={localInput(edited?.until)} />
          </label>
        </div>
      )}
      {length === 'weekly' && (
        <div class="fields">
          <label>
            Days
            <input
              name="days"
              placeholder="sat,sun or mon-fri"
              required={!edited?.hours}
              defaultValue={edited?.days?.join(',')}
            />
          </label>
          <label>
            Hours{edited?.timeZone && `, in ${edited.timeZone}`}
            <input name="hours" placeholder="22:00-02:00; else all day" defaultValue={edited?.hours} />
          </label>
        </div>
      )}
    </>
  );
}
