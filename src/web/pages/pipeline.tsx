import type { VNode } from 'preact';
import type { Acted } from '../../api/alerts/responses.ts';
import type { DeadLetter, DeadLetterPage, MessagePage } from '../../api/channels/responses.ts';
import type { Status } from '../../api/system/responses.ts';
import { counted, grouped } from '../../core/counted.ts';
import { change, useResource } from '../live.ts';
import { Card, complain, Empty, Facts, Loaded, Tag, Time } from '../parts/basics.tsx';
import { Pager, usePage } from '../parts/controls.tsx';
import { Dialog, dialog } from '../parts/dialog.tsx';
import { MessageItem, MessageList } from '../parts/messages.tsx';
import { Table } from '../parts/table.tsx';
import { Allowed } from '../people/me.tsx';
import type { PageProps } from './page.ts';

function Channels({ channels }: Pick<Status, 'channels'>): VNode {
  return (
    <Table
      kind="stacked"
      heads={['State', 'Channel', 'Sent.number', 'Waiting.number', 'Dead letters.number', 'Last sent.number']}
    >
      {channels.map(({ name, type, state, sent, pending, deadLetters, lastSentAt, lastError, nextAttemptAt }) => (
        <tr key={name}>
          <td class="tight">
            <Tag tone={state === 'ok' ? 'good' : 'bad'}>{state}</Tag>
          </td>
          <td class="whole">
            <strong>{name}</strong> <span class="quiet">{type}</span>
            {state === 'failing' && (
              <div class="error">
                {lastError}
                {nextAttemptAt && ['; next try at ', <Time at={nextAttemptAt} />]}
              </div>
            )}
          </td>
          <td class="number" data-unit="sent">
            {grouped(sent)}
          </td>
          <td class="number" data-unit="waiting">
            {grouped(pending)}
          </td>
          <td class="number" data-unit="dead">
            {grouped(deadLetters)}
          </td>
          <td class="number quiet roomy">{lastSentAt ? <Time at={lastSentAt} as="ago" /> : 'never'}</td>
        </tr>
      ))}
    </Table>
  );
}

/** With no letter, all. */
function LetterActs({ letter, channels }: Pick<Status, 'channels'> & { letter?: DeadLetter }): VNode {
  const body = letter ? { channel: letter.channel, ids: [letter.id] } : {};
  const send = (act: string, done: string, to?: string): Promise<void> =>
    change(
      'POST',
      `/dead-letters/${act}`,
      { ...body, to },
      ({ count }: Acted) => `${counted(count, 'dead letter')} ${done}.`,
    );
  const redirect = (
    <Dialog
      title="Send to another channel"
      action="Send"
      onSubmit={(field) => send('retry', 'queued again', field('to'))}
    >
      <label>
        A channel was removed. Send {letter ? 'this' : 'every'} dead letter to
        <select name="to">
          {channels.map(({ name, state }) => state !== 'removed' && <option key={name}>{name}</option>)}
        </select>
      </label>
    </Dialog>
  );
  const isStranded = channels.some(({ name, state }) => state === 'removed' && (letter?.channel ?? name) === name);
  const retry = (): unknown => (isStranded ? dialog.set(redirect) : send('retry', 'queued again').catch(complain));
  const discard = (): void =>
    dialog.set(
      <Dialog
        title={`Discard ${letter ? 'this' : 'every'} dead letter`}
        action="Discard"
        onSubmit={() => send('discard', 'discarded')}
      >
        <p>What is discarded can no longer be sent.</p>
      </Dialog>,
    );
  return (
    <Allowed>
      <div class="acts">
        <button type="button" onClick={retry}>
          {letter ? 'Retry' : 'Retry all'}
        </button>
        <Allowed to="admin">
          <button type="button" onClick={discard}>
            {letter ? 'Discard' : 'Discard all'}
          </button>
        </Allowed>
      </div>
    </Allowed>
  );
}

function DeadLetters({ channels }: Pick<Status, 'channels'>): VNode {
  const page = useResource<DeadLetterPage>('/dead-letters', usePage());
  const total = page.data?.total ?? 0;
  return (
    <Card title="Dead letters" aside={total > 1 && <LetterActs channels={channels} />}>
      <Loaded from={page}>
        {({ deadLetters }) =>
          total === 0 ? (
            <Empty>No message was given up.</Empty>
          ) : (
            <ul>
              {deadLetters.map((letter) => (
                <MessageItem key={letter.channel + letter.id} message={letter}>
                  <LetterActs letter={letter} channels={channels} />
                </MessageItem>
              ))}
            </ul>
          )
        }
      </Loaded>
      {page.data && <Pager total={total} />}
    </Card>
  );
}

function Queues({ queues }: Pick<Status, 'queues'>): VNode {
  return (
    <Table heads={['Queue', 'Jobs.number']}>
      {queues.map(({ name, jobs, worked }) => (
        <tr key={name}>
          <td>
            {decodeURIComponent(name)} {!worked && <Tag tone="bad">no worker</Tag>}
          </td>
          <td class="number">{grouped(jobs)}</td>
        </tr>
      ))}
    </Table>
  );
}

function Process({ member }: { member: Status['members'][number] }): VNode {
  const mebibytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(1)} MiB`;
  const sockets = member.sockets.map(({ address, buffer, bufferAsked }) => (
    <div key={address}>
      {address} <Tag tone={buffer < bufferAsked ? 'notable' : ''}>buffer {mebibytes(buffer)}</Tag>
    </div>
  ));
  return (
    <Card title={`Process ${member.pid} on ${member.host}`}>
      <Facts
        facts={[
          ['Version', member.version],
          ['Started', <Time at={member.startedAt} as="ago" />],
          ['Roles', member.roles.join(', ')],
          ['Works on', member.stages.map(decodeURIComponent).join(', ')],
          ['UDP', sockets.length > 0 && sockets],
          ['On disk', member.spooled > 0 && mebibytes(member.spooled)],
          ['Last reload', member.reloadError && <span class="error">{member.reloadError}</span>],
        ]}
      />
    </Card>
  );
}

export function PipelinePage({ status }: PageProps): VNode {
  const recent = useResource<MessagePage>('/messages', { limit: 30 });
  return (
    <>
      <h1 class="unseen">Pipeline</h1>
      <div class="columns">
        <div>
          <Card title="Channels">{status && <Channels channels={status.channels} />}</Card>
          <DeadLetters channels={status?.channels ?? []} />
          <Card title="Recent messages">
            <Loaded from={recent}>
              {({ messages }) => <MessageList messages={messages}>None has been sent.</MessageList>}
            </Loaded>
          </Card>
        </div>
        <div>
          <Card title="Queues">{status && <Queues queues={status.queues} />}</Card>
          {status?.members.map((member) => (
            <Process key={`${member.host} ${member.pid}`} member={member} />
          ))}
        </div>
      </div>
    </>
  );
}
