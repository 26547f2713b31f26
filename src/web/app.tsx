import type { VNode } from 'preact';
import { useEffect, useErrorBoundary, useLayoutEffect, useRef } from 'preact/hooks';
import type { Me } from '../api/auth/responses.ts';
import type { IncidentCounts } from '../api/incidents/responses.ts';
import type { Status } from '../api/system/responses.ts';
import { grouped } from '../core/counted.ts';
import { locked, messageOf } from './api.ts';
import { Bar } from './bar.tsx';
import { setReceiverTime, sum } from './format.ts';
import { type Resource, toast, useResource } from './live.ts';
import type { PageProps } from './pages/page.ts';
import { Missing } from './parts/basics.tsx';
import { dialog } from './parts/dialog.tsx';
import { me } from './people/me.tsx';
import { SignIn } from './people/sign-in.tsx';
import { pageLink, route } from './route.ts';
import { SECTIONS, type Section } from './sections.ts';
import { useShared } from './shared.ts';

const TOAST_MS = 5000;

function Page({ section, ...counts }: Omit<PageProps, 'params'> & { section: Section | undefined }): VNode {
  const { id, params } = route.value;
  const [fault] = useErrorBoundary();
  if (fault) return <Missing title="This page failed">{messageOf(fault)}</Missing>;
  if (!section) return <Missing title="There is no such page" />;
  return id && section.Item ? (
    <section.Item id={id} params={params} {...counts} />
  ) : (
    <section.List params={params} {...counts} />
  );
}

/** A console that has lost its receiver must not look like a quiet network. */
function Troubles({ data, error }: Resource<Status>): VNode | null {
  const [first, ...more] = data?.problems ?? [];
  if (!error && first === undefined) return null;
  return (
    <div class={error ? 'troubles lost' : 'troubles'} role="alert">
      {error ? (
        `${messageOf(error)}. What is shown may be out of date.`
      ) : (
        <a href={pageLink('pipeline')}>{[first, ...more].map(messageOf).slice(0, 3).join('. ')}.</a>
      )}
    </div>
  );
}

function Toast(): VNode {
  const shown = useShared(toast);
  useEffect(() => {
    const timer = setTimeout(() => toast.set(undefined), shown?.failed ? 2 * TOAST_MS : TOAST_MS);
    return () => clearTimeout(timer);
  }, [shown]);
  return <output class={shown?.failed ? 'toast failed' : 'toast'}>{shown?.text}</output>;
}

function Console(): VNode {
  const { page, id, params } = useShared(route);
  const status = useResource<Status>('/status');
  // On other pages they are only for the tab's title.
  const incidents = useResource<IncidentCounts>('/incident-counts', {}, page === 'incidents' || 'slowly').data;
  const caller = useResource<Me>('/me', {}, 'slowly').data;
  const section = SECTIONS.find(({ name }) => name === page);
  const main = useRef<HTMLElement>(null);
  const open = sum(Object.values(incidents?.open ?? {}));
  const now = status.data?.now;
  useLayoutEffect(() => me.set(caller), [caller]);
  useLayoutEffect(() => void (now && setReceiverTime(now)), [now]);
  useEffect(() => {
    document.title = `${open > 0 ? `(${grouped(open)}) ` : ''}${section?.title ?? 'Not found'} · Trapline`;
  }, [section, open]);
  useLayoutEffect(() => {
    dialog.set(undefined);
    main.current?.focus({ preventScroll: true });
  }, [page, id]);
  useLayoutEffect(() => void scrollTo(0, 0), [page, id, params.offset, params.cursor]);
  return (
    <>
      <Bar sections={SECTIONS} current={section} lost={status.error !== undefined} />
      <Troubles {...status} />
      <main ref={main} tabIndex={-1}>
        <Page key={`${page}/${id}`} section={section} status={status.data} incidents={incidents} />
      </main>
      {useShared(dialog)}
      <Toast />
    </>
  );
}

export function App(): VNode {
  return useShared(locked) ? <SignIn /> : <Console />;
}
