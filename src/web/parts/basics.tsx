import type { ComponentChildren, VNode } from 'preact';
import type { Severity } from '../../core/model/severity.ts';
import { printable } from '../../core/printable.ts';
import { messageOf } from '../api.ts';
import { ageOf, dateAndClock, moment } from '../format.ts';
import { type Resource, toast } from '../live.ts';

export interface Children {
  children?: ComponentChildren;
}

/** Text from a device, which cannot then reorder what stands around it. */
export function Outside({ text }: { text: string }): VNode {
  return <bdi>{printable(text)}</bdi>;
}

export function SeverityBadge({ severity }: { severity: Severity }): VNode {
  return <span class={`severity ${severity}`}>{severity}</span>;
}

export function Tag({ tone = '', children }: Children & { tone?: 'good' | 'bad' | 'notable' | '' }): VNode {
  return <span class={`tag ${tone}`}>{children}</span>;
}

export function Time({ at, as = 'moment' }: { at: string; as?: 'moment' | 'age' | 'ago' }): VNode {
  return (
    <time dateTime={at} title={`${dateAndClock(at)} here, ${at}`}>
      {as === 'moment' ? moment(at) : ageOf(at)}
      {as === 'ago' && ' ago'}
    </time>
  );
}

export function Card({ title, aside, children }: Children & { title?: string; aside?: ComponentChildren }): VNode {
  return (
    <section class="card" aria-label={title}>
      {title && (
        <header>
          <h2>{title}</h2>
          {aside && <div class="aside">{aside}</div>}
        </header>
      )}
      {children}
    </section>
  );
}

export function Empty({ title, children }: Children & { title?: string }): VNode {
  return (
    <div class={title ? 'empty tall' : 'empty'}>
      {title && <strong>{title}</strong>}
      {children && <p>{children}</p>}
    </div>
  );
}

export function Loaded<Data>({
  from,
  children,
}: {
  from: Resource<Data>;
  children: (data: Data) => ComponentChildren;
}): VNode {
  if (from.data !== undefined) return <div class={from.stale ? 'loaded stale' : 'loaded'}>{children(from.data)}</div>;
  return from.error ? <Empty title={`${messageOf(from.error)}.`} /> : <div class="empty tall waiting">Loading…</div>;
}

/** Facts with no value are left out. */
export function Facts({ facts }: { facts: [name: string, value: ComponentChildren][] }): VNode {
  return (
    <dl class="facts">
      {facts
        .filter(([, value]) => value)
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

/** A head is `Name`, or `Name.class`. With `stacked`, each row becomes a block on a phone. */
export function Table({ heads, kind = '', children }: Children & { heads: string[]; kind?: string }): VNode {
  return (
    <div class="scroller">
      <table class={kind}>
        <thead>
          <tr>
            {heads.map((head) => (
              <th key={head} scope="col" class={head.split('.')[1]}>
                <span>{head.split('.')[0]}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}

export function complain(error: unknown): void {
  toast.set({ text: `${messageOf(error)}.`, failed: true });
}
