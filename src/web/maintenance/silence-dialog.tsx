import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Silence } from '../../api/alerts/responses.ts';
import { CONDITION_FORMS, describeMatch, matchFrom } from '../../api/alerts/silence-words.ts';
import type { DevicePage } from '../../api/devices/responses.ts';
import { counted } from '../../core/counted.ts';
import { compareNames } from '../../core/sorted.ts';
import { Reach } from '../alerts/conditions.tsx';
import type { Match } from '../alerts/match.ts';
import { change, useResource } from '../live.ts';
import { Options } from '../parts/controls.tsx';
import { authorOf, Dialog, type Fields, NoteFields } from '../parts/dialog.tsx';
import { DevicePicker } from './device-picker.tsx';
import { timesIn, When } from './when.tsx';

type Scope = 'site' | 'device' | 'conditions';

const MISSING = {
  site: 'pick a site',
  device: 'pick at least one device',
  conditions: `write one condition a line: ${CONDITION_FORMS}`,
};

function scopeOf(match: Match): Scope {
  const [only, another] = Object.entries(match);
  if (!only || another || !Array.isArray(only[1])) return 'conditions';
  if (only[0] === 'site' && only[1].length === 1) return 'site';
  return only[0] === 'device' ? 'device' : 'conditions';
}

const listed = (condition: Match[string] | undefined): string[] => (Array.isArray(condition) ? condition : []);

interface SilenceDialogProps {
  title: string;
  /** What it begins with. With none, people pick a site or devices. */
  match?: Match | undefined;
  edited?: Silence;
  onDone?: (() => void) | undefined;
}

export function SilenceDialog({ title, edited, match = edited?.match, onDone }: SilenceDialogProps): VNode {
  const { data } = useResource<DevicePage>('/devices', { limit: 0 }, false);
  const sites = new Map(Object.entries(data?.sites ?? {}));
  const [picked, setScope] = useState(match && scopeOf(match));
  const scope = picked ?? (data && sites.size === 0 ? 'device' : 'site');
  const [site, setSite] = useState(listed(match?.site)[0] ?? '');
  const [devices, setDevices] = useState(listed(match?.device));
  const [text, setText] = useState(describeMatch(match ?? {}).join('\n'));
  const lines = text.split('\n').filter((line) => line.trim() !== '');
  const matches: Record<Scope, Match | null> = {
    site: site ? { site: [site] } : null,
    device: devices.length > 0 ? { device: devices } : null,
    conditions: lines.length > 0 ? matchFrom(lines) : null,
  };
  const chosen = matches[scope];

  const submit = async (field: Fields): Promise<void> => {
    if (!chosen) throw new Error(MISSING[scope]);
    const body = { match: chosen, ...timesIn(field, edited), ...authorOf(field) };
    const outcome = ({ active, alerts, warnings = [] }: Silence): string => {
      const effect = active ? `covers ${counted(alerts, 'firing alert')}` : 'is not active yet';
      const doubts = warnings.length > 0 ? ` But ${warnings.join('; ')}` : '';
      return `Silence ${edited ? 'changed' : 'added'}; it ${effect}.${doubts}`;
    };
    if (edited) await change('PATCH', `/silences/${encodeURIComponent(edited.id)}`, body, outcome);
    else await change('POST', '/silences', body, outcome);
    onDone?.();
  };
  return (
    <Dialog title={title} action={edited ? 'Save' : 'Silence'} onSubmit={submit}>
      <Options<Scope>
        inline
        legend="Send no messages about"
        value={scope}
        onChange={setScope}
        options={[
          ['site', 'A site'],
          ['device', 'Devices'],
          ['conditions', 'Some alerts'],
        ]}
      />
      {scope === 'site' && (
        <label>
          Site
          <select required value={site} onChange={({ currentTarget }) => setSite(currentTarget.value)}>
            <option value="">{data && sites.size === 0 ? 'The inventory names no site' : 'Pick one'}</option>
            {[...new Set([...sites.keys(), ...listed(match?.site)])].sort(compareNames).map((name) => (
              <option key={name} value={name}>
                {name} ({counted(sites.get(name) ?? 0, 'device')})
              </option>
            ))}
          </select>
        </label>
      )}
      {scope === 'device' && <DevicePicker chosen={devices} onChange={setDevices} />}
      {scope === 'conditions' && (
        <label>
          Alerts that match
          <textarea
            rows={4}
            required
            spellcheck={false}
            placeholder={'rule=link-down\ndevice=access-*'}
            value={text}
            onInput={({ currentTarget }) => setText(currentTarget.value)}
          />
        </label>
      )}
      {chosen && <Reach match={chosen} />}
      <When edited={edited} />
      <NoteFields comment={edited?.comment} />
    </Dialog>
  );
}
