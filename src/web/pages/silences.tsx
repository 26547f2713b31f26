import type { VNode } from 'preact';
import type { SilencePage } from '../../api/alerts/responses.ts';
import { useResource } from '../live.ts';
import { SilenceDialog } from '../maintenance/silence-dialog.tsx';
import { SilenceTable } from '../maintenance/table.tsx';
import { Card, Empty, Loaded } from '../parts/basics.tsx';
import { DialogButton } from '../parts/dialog.tsx';

export function SilencesPage(): VNode {
  const page = useResource<SilencePage>('/silences');
  return (
    <>
      <header class="heading">
        <h1>Maintenance and silences</h1>
        <DialogButton primary shortcut="s" opens={<SilenceDialog title="New maintenance" />}>
          New maintenance
        </DialogButton>
      </header>
      <Card>
        <Loaded from={page}>
          {({ silences }) =>
            silences.length === 0 ? (
              <Empty title="No silences">
                During maintenance, no messages are sent about a site or some devices. Their alerts are still kept, and
                people are told of those that outlast it.
              </Empty>
            ) : (
              <SilenceTable silences={silences} />
            )
          }
        </Loaded>
      </Card>
    </>
  );
}
