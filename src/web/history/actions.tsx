import type { VNode } from 'preact';
import type { Action, ActionPage } from '../../api/history/responses.ts';
import { grouped } from '../../core/counted.ts';
import { useResource } from '../live.ts';
import { Card, Empty, Loaded, Outside, Time } from '../parts/basics.tsx';
import { useFolded } from '../parts/controls.tsx';
import { NoteText } from '../people/notes.tsx';
import type { Query } from '../route.ts';

const SHOWN = 10;
const LISTED = 200;

export function ActionList({ actions, total }: Pick<ActionPage, 'actions' | 'total'>): VNode {
  const [shown, unfold] = useFolded<Action>(actions, SHOWN);
  if (total === 0) return <Empty>No action is recorded.</Empty>;
  return (
    <>
      <ol class="entries">
        {shown.map(({ id, at, by, summary, comment }) => (
          <li key={id}>
            <div class="sub">
              <strong>
                <Outside text={by ?? 'Someone'} />
              </strong>
              <Time at={at} />
            </div>
            <Outside text={summary} />
            {comment && <NoteText text={comment} />}
          </li>
        ))}
      </ol>
      {unfold ?? (total > actions.length && <Empty>These are the newest of {grouped(total)}.</Empty>)}
    </>
  );
}

export function Actions({ filter }: { filter: Query }): VNode {
  const page = useResource<ActionPage>('/history/actions', { ...filter, limit: LISTED }, 'slowly');
  return (
    <Card title="Who did what">
      <Loaded from={page} small>
        {({ actions, total }) => <ActionList actions={actions} total={total} />}
      </Loaded>
    </Card>
  );
}
