import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { DevicePage } from '../../api/devices/responses.ts';
import { grouped } from '../../core/counted.ts';
import { useResource } from '../live.ts';
import { Loaded, Outside } from '../parts/basics.tsx';

const LISTED = 100;

export function DevicePicker({ chosen, onChange }: { chosen: string[]; onChange(names: string[]): void }): VNode {
  const [typed, setTyped] = useState('');
  const q = typed.trim();
  const found = useResource<DevicePage>('/devices', { q, limit: LISTED }, false);
  const add = (names: string[]): void => onChange([...new Set([...chosen, ...names])]);
  const toggle = (name: string): void =>
    chosen.includes(name) ? onChange(chosen.filter((one) => one !== name)) : add([name]);
  return (
    <div class="picker">
      <input
        type="search"
        aria-label="Find devices"
        placeholder="Find devices by name, address or label"
        maxLength={500}
        value={typed}
        onInput={({ currentTarget }) => setTyped(currentTarget.value)}
        onKeyDown={(event) => event.key === 'Enter' && event.preventDefault()}
      />
      <Loaded from={found} small>
        {({ devices, total }) => (
          <>
            <ul>
              {devices.map(({ name, site }) => (
                <li key={name}>
                  <label class="inline">
                    <input type="checkbox" checked={chosen.includes(name)} onChange={() => toggle(name)} />
                    <Outside text={name} /> {site && <span class="quiet">{site}</span>}
                  </label>
                </li>
              ))}
            </ul>
            {total > LISTED && <p class="quiet">These are the first of {grouped(total)}.</p>}
            {q && total > 1 && total <= LISTED && (
              <button type="button" class="link" onClick={() => add(devices.map(({ name }) => name))}>
                Pick all {total}
              </button>
            )}
            {q && total === 0 && (
              <button type="button" class="link" onClick={() => add([q])}>
                None is known. Use “{q}” as it is
              </button>
            )}
          </>
        )}
      </Loaded>
      {chosen.length > 0 && (
        <div class="chips">
          {chosen.map((name) => (
            <button key={name} type="button" class="chip" title="Leave it out" onClick={() => toggle(name)}>
              <Outside text={name} /> <span aria-hidden="true">×</span>
            </button>
          ))}
        </div>
      )}
    </div>
  );
}
