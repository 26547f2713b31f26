import type { VNode } from 'preact';
import { setToken, token } from './api.ts';
import { SHORTCUTS } from './keys.ts';
import { connected, paused } from './live.ts';
import { Facts } from './parts/basics.tsx';
import { Dialog, dialog } from './parts/dialog.tsx';
import { pageLink } from './route.ts';
import { store, stored, useShared } from './shared.ts';

export function applyTheme(): void {
  document.documentElement.dataset.theme = stored('theme') ?? 'system';
}

function Settings(): VNode {
  const choose = (theme: string): void => {
    store('theme', theme);
    applyTheme();
  };
  return (
    <Dialog title="Settings and keys">
      <label>
        Theme
        <select value={stored('theme') ?? 'system'} onChange={({ currentTarget }) => choose(currentTarget.value)}>
          <option value="system">As the system</option>
          <option value="light">Light</option>
          <option value="dark">Dark</option>
        </select>
      </label>
      <Facts facts={SHORTCUTS.map(([key, does]) => [does, <kbd>{key}</kbd>])} />
      {token.value && (
        <button
          type="button"
          onClick={() => {
            dialog.set(undefined);
            setToken(undefined);
          }}
        >
          Forget the token
        </button>
      )}
    </Dialog>
  );
}

interface BarProps {
  pages: [name: string, title: string][];
  current: string;
  /** The receiver gives no answers now. */
  lost: boolean;
}

export function Bar({ pages, current, lost }: BarProps): VNode {
  const [isConnected, isPaused] = [useShared(connected), useShared(paused)];
  const state = isPaused ? 'Paused' : isConnected && !lost ? 'Live' : 'Reconnecting';
  return (
    <header class="bar">
      <a class="brand" href={pageLink('alerts')}>
        <img src="icon.svg" alt="" /> Trapline
      </a>
      <nav aria-label="Sections">
        {pages.map(([name, title]) => (
          <a key={name} href={pageLink(name)} aria-current={name === current ? 'page' : undefined}>
            {title}
          </a>
        ))}
      </nav>
      <button
        type="button"
        class={`live ${state.toLowerCase()}`}
        data-key="p"
        title={isPaused ? 'Resume updates' : 'Pause updates, to read in a storm'}
        onClick={() => paused.set(!isPaused)}
      >
        {state}
      </button>
      <button
        type="button"
        data-key="?"
        aria-label="Settings and keys"
        title="Settings and keys"
        onClick={() => dialog.set(<Settings />)}
      >
        ?
      </button>
    </header>
  );
}
