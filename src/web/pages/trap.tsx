import type { VNode } from 'preact';
import type { RuleDraft, TrapDetail } from '../../api/traps/responses.ts';
import { formatDuration } from '../../core/duration.ts';
import { dateAndClock } from '../format.ts';
import { toast, useResource } from '../live.ts';
import { Card, Empty, Facts, Loaded } from '../parts/basics.tsx';
import { Dialog, dialog } from '../parts/dialog.tsx';
import { Description, Effect, enterpriseName, trapName, Varbinds } from '../parts/traps.tsx';
import { itemLink, pageLink } from '../route.ts';
import type { ItemProps } from './page.ts';

const ROLES = new Map([
  ['raise', 'Raises'],
  ['clear', 'Clears'],
  ['after', 'Arms'],
  ['drop', 'Dropped by'],
]);

function RuleDialog({ id }: { id: string }): VNode {
  const draft = useResource<RuleDraft>(`/traps/${id}/rule`, {}, false);
  // The clipboard API is missing on plain HTTP from another host, where the old command still works.
  async function copy(): Promise<void> {
    const box = document.querySelector<HTMLTextAreaElement>('dialog textarea');
    box?.select();
    if (isSecureContext) await navigator.clipboard.writeText(box?.value ?? '');
    else if (!document.execCommand('copy')) throw new Error('copy the selected text by hand');
    toast.set({ text: 'The rule is on the clipboard.' });
  }
  return (
    <Dialog title="A rule for this trap" action="Copy" onSubmit={copy}>
      <Loaded from={draft}>
        {({ yaml }) => (
          <textarea class="code" aria-label="Rule file" rows={22} wrap="off" spellcheck={false} defaultValue={yaml} />
        )}
      </Loaded>
    </Dialog>
  );
}

function Details({ trap }: { trap: TrapDetail }): VNode {
  const { device, trapOid, uptime } = trap;
  const effects = trap.rules.map(({ rule, role, alert }) => (
    <div key={role + rule}>
      {ROLES.get(role)} {alert ? <a href={itemLink('alerts', alert)}>{rule}</a> : rule}
    </div>
  ));
  return (
    <Card title="Details">
      <Facts
        facts={[
          ['Received', `${dateAndClock(trap.receivedAt)}${trap.receivedAt.slice(-5, -1)}`],
          ['Device', <a href={pageLink('traps', { device })}>{device}</a>],
          ['Source', trap.source],
          ['Sent as', `SNMPv${trap.version} ${trap.pdu}`],
          ['Uptime', uptime !== null && formatDuration(uptime * 10)],
          ['OID', <a href={itemLink('mibs', trapOid)}>{trapOid}</a>],
          ['Module', trap.module],
          ['Rules', effects.length > 0 ? effects : 'None acts on it'],
        ]}
      />
    </Card>
  );
}

export function TrapPage({ id }: ItemProps): VNode {
  const found = useResource<TrapDetail>(`/traps/${encodeURIComponent(id)}`, {}, false);
  return (
    <Loaded from={found}>
      {(trap) => (
        <>
          <header class="heading">
            <div>
              <div class="sub">
                <Effect trap={trap} /> from {trap.device}
              </div>
              <h1>{trapName(trap)}</h1>
            </div>
            <div class="acts">
              <a class="button" href={pageLink('traps', { trap: trap.trapOid })}>
                Others like it
              </a>
              <button type="button" onClick={() => dialog.set(<RuleDialog id={trap.id} />)}>
                Make a rule from this trap
              </button>
            </div>
          </header>
          {trap.trap === null && (
            <p class="notice">
              No loaded MIB names this trap. Add its MIB
              {trap.enterprise && `, from ${enterpriseName(trap.enterprise)},`} under <code>mibs</code> in the
              configuration.
            </p>
          )}
          <div class="columns">
            <div>
              {trap.description && (
                <Card title="What the MIB says">
                  <Description text={trap.description} />
                </Card>
              )}
              <Card title="Varbinds">
                {trap.varbinds.length > 0 ? <Varbinds varbinds={trap.varbinds} /> : <Empty>It carries none.</Empty>}
              </Card>
            </div>
            <div>
              <Details trap={trap} />
            </div>
          </div>
        </>
      )}
    </Loaded>
  );
}
