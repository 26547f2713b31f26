import type { VNode } from 'preact';
import { useEffect, useErrorBoundary, useLayoutEffect, useRef } from 'preact/hooks';
import type { Status } from '../api/system/responses.ts';
import { grouped } from '../core/counted.ts';
import { locked, messageOf } from './api.ts';
import { Bar } from './bar.tsx';
import { setReceiverTime, sum } from './format.ts';
import { type Resource, toast, useResource } from './live.ts';
import { AlertPage } from './pages/alert.tsx';
import { AlertsPage } from './pages/alerts.tsx';
import { MibPage, MibsPage } from './pages/mibs.tsx';
import { OverviewPage } from './pages/overview.tsx';
import type { ItemProps, PageProps } from './pages/page.ts';
import { PipelinePage } from './pages/pipeline.tsx';
import { SilencesPage } from './pages/silences.tsx';
import { TrapPage } from './pages/trap.tsx';
import { TrapsPage } from './pages/traps.tsx';
import { Empty } from './parts/basics.tsx';
import { dialog } from './parts/dialog.tsx';
import { pageLink, route } from './route.ts';
import { useShared } from './shared.ts';
import { Unlock } from './unlock.tsx';

const TOAST_MS = 5000;

interface Section {
  title: string;
  List: (props: PageProps) => VNode;
  Item?: (props: ItemProps) => VNode;
}

const SECTIONS = new Map<string, Section>([
  ['alerts', { title: 'Alerts', List: AlertsPage, Item: AlertPage }],
  ['traps', { title: 'Traps', List: TrapsPage, Item: TrapPage }],
  ['overview', { title: 'Overview', List: OverviewPage }],
  ['silences', { title: 'Silences', List: SilencesPage }],
  ['pipeline', { title: 'Pipeline', List: PipelinePage }],
  ['mibs', { title: 'MIBs', List: MibsPage, Item: MibPage }],
]);

function Page({ status }: Pick<PageProps, 'status'>): VNode {
  const { page, id, params } = route.value;
  const [fault] = useErrorBoundary();
  const section = SECTIONS.get(page);
  if (fault) return <Empty title="This page failed">{messageOf(fault)}</Empty>;
  if (!section) return <Empty title="There is no such page" />;
  return id && section.Item ? (
    <section.Item id={id} params={params} status={status} />
  ) : (
    <section.List params={params} status={status} />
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
  const main = useRef<HTMLElement>(null);
  const open = sum(Object.values(status.data?.alerts.open ?? {}));
  const now = status.data?.now;
  useLayoutEffect(() => void (now && setReceiverTime(now)), [now]);
  useEffect(() => {
    document.title = `${open > 0 ? `(${grouped(open)}) ` : ''}${SECTIONS.get(page)?.title ?? 'Not found'} · Trapline`;
  }, [page, open]);
  useLayoutEffect(() => {
    dialog.set(undefined);
    main.current?.focus({ preventScroll: true });
  }, [page, id]);
  useLayoutEffect(() => void scrollTo(0, 0), [page, id, params.offset, params.cursor]);
  return (
    <>
      <Bar
        pages={[...SECTIONS].map(([name, { title }]) => [name, title])}
        current={page}
        lost={status.error !== undefined}
      />
      <Troubles {...status} />
      <main ref={main} tabIndex={-1}>
        <Page key={`${page}/${id}`} status={status.data} />
      </main>
      {useShared(dialog)}
      <Toast />
    </>
  );
}

export function App(): VNode {
  return useShared(locked) ? <Unlock /> : <Console />;
}
