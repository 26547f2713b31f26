import type { ComponentChildren, VNode } from 'preact';
import type { Severity } from '../../core/model/severity.ts';
import { printable } from '../../core/printable.ts';
import { messageOf } from '../api.ts';
import { ageOf, dateAndClock, moment } from '../format.ts';
import { type Resource, toast } from '../live.ts';
import { itemLink } from '../route.ts';

export interface Children {
  children?: ComponentChildren;
}

/** Text from a device, which cannot then reorder what stands around it. */
export function Outside({ text }: { text: string }): VNode {
  return <bdi>{printable(text)}</bdi>;
}

/** The receiver's phrases, each on a line of its own. */
export function Sentences({ lines }: { lines: readonly string[] }): VNode {
  return (
    <ul>
      {lines.map((line) => (
        <li key={line}>
          <Outside text={line} />
        </li>
      ))}
    </ul>
  );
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

/** In place of a whole page. */
export function Missing({ title, children }: Children & { title: string }): VNode {
  return (
    <div class="empty tall">
      <h1>{title}</h1>
      {children && <p>{children}</p>}
    </div>
  );
}

export function Loaded<Data>({
  from,
  small = false,
  children,
}: {
  from: Resource<Data>;
  /** It is a part of the page, and not all of it. */
  small?: boolean;
  children: (data: Data) => ComponentChildren;
}): VNode {
  if (from.data !== undefined) return <div class={from.stale ? 'loaded stale' : 'loaded'}>{children(from.data)}</div>;
  if (small) return from.error ? <Empty>{messageOf(from.error)}.</Empty> : <div class="empty waiting">Loading…</div>;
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

export function DeviceLink({ name, plain = true }: { name: string; plain?: boolean }): VNode {
  return (
    <a class={plain ? 'plain' : 'device'} href={itemLink('devices', name)}>
      <Outside text={name} />
    </a>
  );
}

/** Undefined where there are none, so that `Facts` leaves the line out. */
export function deviceLinks(names: readonly string[]): ComponentChildren {
  if (names.length === 0) return undefined;
  return names.map((name, at) => [at > 0 && ', ', <DeviceLink key={name} name={name} plain={false} />]);
}

/** Likewise. */
export function pairs(values: Readonly<Record<string, string>> = {}): VNode[] | undefined {
  const tags = Object.entries(values).map(([name, value]) => (
    <Tag key={name}>
      <Outside text={`${name}=${value}`} />
    </Tag>
  ));
  return tags.length > 0 ? tags : undefined;
}

/** Likewise. */
export function runbookLink(address: string | undefined): VNode | undefined {
  if (!address || !/^https?:\/\//i.test(address)) return undefined;
  return (
    <a href={address} target="_blank" rel="noreferrer">
      {address}
    </a>
  );
}

export function complain(error: unknown): void {
  toast.set({ text: `${messageOf(error)}.`, failed: true });
}
