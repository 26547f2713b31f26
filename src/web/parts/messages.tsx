import type { VNode } from 'preact';
import type { DeadLetter, Message, MessagePage } from '../../api/channels/responses.ts';
import { counted } from '../../core/counted.ts';
import { useResource } from '../live.ts';
import { itemLink } from '../route.ts';
import { Card, type Children, Empty, Loaded, Outside, Tag, Time } from './basics.tsx';

const TONES = { sent: 'good', retrying: 'notable', dead: 'bad' } as const;

/** Opens to the text as it was sent. */
export function MessageItem({ message, children }: Children & { message: Message | DeadLetter }): VNode {
  const { id, at, channel, text, alerts, alertIds, attempts, error } = message;
  const outcome = 'outcome' in message ? message.outcome : 'dead';
  return (
    <li class="message">
      <details>
        <summary>
          <Time at={at} />
          <Tag tone={TONES[outcome]}>{outcome}</Tag>
          <strong>{channel}</strong>
          <span class="clipped">
            <Outside text={text.trim().split('\n', 1)[0] || (error ?? '')} />
          </span>
        </summary>
        {error && <p class="error">{error}</p>}
        {text && <pre>{text}</pre>}
        <p class="quiet">
          {alerts === 1 && alertIds[0] ? (
            <a href={itemLink('alerts', alertIds[0])}>1 alert</a>
          ) : (
            counted(alerts, 'alert')
          )}
          , {counted(attempts, 'attempt')}, id <code>{id}</code>
          {'fallback' in message && message.fallback && `, passed on to ${message.fallback}`}
        </p>
      </details>
      {children}
    </li>
  );
}

export function MessageList({ messages, children }: Children & { messages: Message[] }): VNode {
  if (messages.length === 0) return <Empty>{children}</Empty>;
  return (
    <ul>
      {messages.map((message) => (
        <MessageItem key={message.channel + message.id} message={message} />
      ))}
    </ul>
  );
}

interface MessagesProps {
  alert: string;
  since?: string;
  /** What the alert is, where that keeps messages back. */
  why: string | false | undefined;
}

export function Messages({ alert, since = '', why }: MessagesProps): VNode {
  const page = useResource<MessagePage>('/messages', { alert, limit: 20 });
  return (
    <Card title="Messages">
      <Loaded from={page} small>
        {({ messages }) => (
          <MessageList messages={messages.filter(({ at }) => at >= since)}>
            No recent message is about it{why && `, since it is ${why}`}.
          </MessageList>
        )}
      </Loaded>
    </Card>
  );
}
