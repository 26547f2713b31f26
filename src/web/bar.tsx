import type { VNode } from 'preact';
import { signOut } from './api.ts';
import { SHORTCUTS } from './keys.ts';
import { connected, paused } from './live.ts';
import { Facts } from './parts/basics.tsx';
import { Dialog, dialog } from './parts/dialog.tsx';
import { me } from './people/me.tsx';
import { pageLink } from './route.ts';
import type { Section } from './sections.ts';
import { store, stored, useShared } from './shared.ts';

const ROLES = {
  viewer: 'You can see everything, and change nothing.',
  operator: 'You can work on incidents, start maintenance and tune alerts.',
  admin: 'You can do everything.',
};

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
    </Dialog>
  );
}

function Account(): VNode | null {
  const caller = useShared(me);
  if (!caller || caller.via === 'open') return null;
  const { name = 'Token', role } = caller;
  const account = (
    <Dialog title={name} action="Sign out" onSubmit={signOut}>
      <p>
        Your role is {role}. {ROLES[role]}
      </p>
    </Dialog>
  );
  return (
    <button
      type="button"
      class="account-name clipped"
      title="Your role, and signing out"
      onClick={() => dialog.set(account)}
    >
      {name} <span class="tag">{role}</span>
    </button>
  );
}

function Link({ to: { name }, text, isCurrent }: { to: Section; text: string; isCurrent: boolean }): VNode {
  return (
    <a href={pageLink(name)} aria-current={isCurrent ? 'page' : undefined}>
      {text}
    </a>
  );
}

const entryOf = ({ under, title }: Section): string => under ?? title;

interface BarProps {
  sections: Section[];
  current: Section | undefined;
  /** The receiver gives no answers now. */
  lost: boolean;
}

export function Bar({ sections, current, lost }: BarProps): VNode {
  const [isConnected, isPaused] = [useShared(connected), useShared(paused)];
  const state = isPaused ? 'Paused' : isConnected && !lost ? 'Live' : 'Reconnecting';
  const entries = sections.filter(
    (section) => section === sections.find((first) => entryOf(first) === entryOf(section)),
  );
  const siblings = sections.filter(({ under }) => under && under === current?.under);
  return (
    <header>
      <div class="top-bar">
        <a class="brand" href={pageLink('incidents')}>
          <img src="icon.svg" alt="" /> Trapline
        </a>
        <nav aria-label="Sections">
          {entries.map((first) => (
            <Link
              key={first.name}
              to={first}
              text={entryOf(first)}
              isCurrent={current !== undefined && entryOf(first) === entryOf(current)}
            />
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
        <Account />
        <button
          type="button"
          data-key="?"
          aria-label="Settings and keys"
          title="Settings and keys"
          onClick={() => dialog.set(<Settings />)}
        >
          ?
        </button>
      </div>
      {siblings.length > 0 && (
        <nav class="tabs sub-bar" aria-label={current?.under}>
          {siblings.map((section) => (
            <Link key={section.name} to={section} text={section.title} isCurrent={section === current} />
          ))}
        </nav>
      )}
    </header>
  );
}
