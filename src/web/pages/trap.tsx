import type { VNode } from 'preact';
import type { DeviceDetail } from '../../api/devices/responses.ts';
import type { RuleDraft, TrapDetail } from '../../api/traps/responses.ts';
import { formatDuration } from '../../core/duration.ts';
import { dateAndClock } from '../format.ts';
import { useResource } from '../live.ts';
import { Card, DeviceLink, Empty, Facts, Loaded } from '../parts/basics.tsx';
import { CopyDialog } from '../parts/copy-dialog.tsx';
import { dialog } from '../parts/dialog.tsx';
import { Description, Effect, enterpriseName, trapName, Varbinds } from '../parts/traps.tsx';
import { itemLink, pageLink } from '../route.ts';
import { TuneButton } from '../tuning/tune-dialog.tsx';
import type { ItemProps } from './page.ts';

const ROLES = new Map([
  ['raise', 'Raises'],
  ['clear', 'Clears'],
  ['after', 'Arms'],
  ['drop', 'Dropped by'],
]);

function RuleDialog({ id }: { id: string }): VNode {
  const { data, error } = useResource<RuleDraft>(`/traps/${id}/rule`, {}, false);
  return <CopyDialog title="A rule for this trap" label="Rule file" text={{ data: data?.yaml, error }} />;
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
          ['Device', <DeviceLink name={device} plain={false} />],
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

/** One for each alert that the trap raises. */
function TuneButtons({ trap }: { trap: TrapDetail }): VNode {
  const { device, severity } = trap;
  const { labels = {} } = useResource<DeviceDetail>(`/devices/${encodeURIComponent(device)}`, {}, false).data ?? {};
  const raises = trap.rules.filter(({ role }) => role === 'raise');
  const shared = { device, labels, summary: `${trapName(trap)} from ${device}`, onlyTrap: trap.trap ?? undefined };
  return (
    <>
      {raises.map(
        ({ rule, key, alert }) =>
          alert &&
          severity && (
            <TuneButton
              key={rule}
              subject={{ ...shared, id: alert, rule, key, severity }}
              label={raises.length > 1 ? `Tune ${rule}` : 'Tune'}
            />
          ),
      )}
    </>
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
              <TuneButtons trap={trap} />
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
