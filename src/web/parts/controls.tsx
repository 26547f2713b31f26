import type { VNode } from 'preact';
import { useEffect, useId, useRef, useState } from 'preact/hooks';
import { grouped } from '../../core/counted.ts';
import { localInput } from '../format.ts';
import { linkWith, route, setParams } from '../route.ts';
import { useShared } from '../shared.ts';
import { Outside } from './basics.tsx';

// A control with a `name` stands for that parameter of the page's address.

const TYPING_PAUSE_MS = 200;

interface SearchBoxProps {
  name: string;
  label: string;
  main?: boolean;
  /** The id of a datalist. */
  list?: string;
}

export function SearchBox({ name, label, main = false, list }: SearchBoxProps): VNode {
  const applied = useShared(route).params[name] ?? '';
  const [typed, setTyped] = useState<string>();
  const timer = useRef<number | undefined>(undefined);
  useEffect(() => () => clearTimeout(timer.current), []);
  const onInput = (text: string): void => {
    setTyped(text);
    clearTimeout(timer.current);
    timer.current = setTimeout(() => {
      setParams({ [name]: text });
      setTyped(undefined);
    }, TYPING_PAUSE_MS);
  };
  return (
    <input
      type="search"
      class={main ? 'main' : undefined}
      aria-label={label}
      placeholder={label}
      data-key={main ? '/' : undefined}
      list={list}
      maxLength={500}
      spellcheck={false}
      value={typed ?? applied}
      onInput={({ currentTarget }) => onInput(currentTarget.value)}
    />
  );
}

export function TimeBox({ name, label }: { name: string; label: string }): VNode {
  const set = (local: string): void =>
    setParams({ [name]: Number.isNaN(Date.parse(local)) ? undefined : new Date(local).toISOString() });
  return (
    <label class="inline">
      {label}
      <input
        type="datetime-local"
        max="9999-12-31T23:59"
        defaultValue={localInput(useShared(route).params[name])}
        onChange={({ currentTarget }) => set(currentTarget.value)}
      />
    </label>
  );
}

interface TabsProps {
  label: string;
  current: string;
  tabs: [view: string, title: string, count?: number | undefined][];
}

export function Tabs({ label, current, tabs }: TabsProps): VNode {
  return (
    <nav class="tabs" aria-label={label}>
      {tabs.map(([view, title, count]) => (
        <a key={view} href={linkWith({ view })} aria-current={view === current}>
          {title} {count !== undefined && <span class="count">{grouped(count)}</span>}
        </a>
      ))}
    </nav>
  );
}

export type Option<Value> = [value: Value, text: string, hint?: string];

interface OptionsProps<Value> {
  legend: string;
  options: Option<Value>[];
  value: Value;
  onChange(value: Value): void;
  inline?: boolean;
}

export function Options<Value>({ legend, options, value, onChange, inline }: OptionsProps<Value>): VNode {
  const group = useId();
  return (
    <fieldset class={inline ? 'options inline' : 'options'}>
      <legend>{legend}</legend>
      {options.map(([option, text, hint]) => (
        <label key={text}>
          <input type="radio" name={group} checked={option === value} onChange={() => onChange(option)} />
          <span>
            {text} {hint && <small>{hint}</small>}
          </span>
        </label>
      ))}
    </fieldset>
  );
}

/** The first few, and a button that shows the rest. */
export function useFolded<Item>(items: readonly Item[], shown: number): [readonly Item[], VNode | null] {
  const [isOpen, setOpen] = useState(false);
  if (isOpen || items.length <= shown) return [items, null];
  const unfold = (
    <button type="button" class="link unfold" onClick={() => setOpen(true)}>
      Show all {grouped(items.length)}
    </button>
  );
  return [items.slice(0, shown), unfold];
}

export type Choices = [value: string, text: string][];

export function Choice({ name, label, choices }: { name: string; label: string; choices: Choices }): VNode {
  const value = useShared(route).params[name] ?? '';
  const all: Choices = choices.some(([known]) => known === value) ? choices : [...choices, [value, value]];
  return (
    <select aria-label={label} value={value} onChange={(event) => setParams({ [name]: event.currentTarget.value })}>
      {all.map(([choice, text]) => (
        <option key={choice} value={choice}>
          {text}
        </option>
      ))}
    </select>
  );
}

export const MIN_SEVERITIES: Choices = [
  ['', 'Any severity'],
  ['warning', 'Warning and up'],
  ['minor', 'Minor and up'],
  ['major', 'Major and up'],
  ['critical', 'Critical'],
];

/** The filters that came with a link, each with a way to take it off. */
export function Chips({ names }: { names: Record<string, string> }): VNode | null {
  const { params } = useShared(route);
  const given = Object.entries(names).filter(([name]) => params[name]);
  if (given.length === 0) return null;
  return (
    <div class="chips">
      {given.map(([name, label]) => (
        <a key={name} class="chip" href={linkWith({ [name]: undefined })} title="Remove this filter">
          <span class="quiet">{label}</span> <Outside text={params[name] ?? ''} /> <span aria-hidden="true">×</span>
        </a>
      ))}
    </div>
  );
}

export const PAGE_SIZE = 50;

export function usePage(): { limit: number; offset: number } {
  return { limit: PAGE_SIZE, offset: Math.max(0, Number.parseInt(useShared(route).params.offset ?? '', 10) || 0) };
}

export function PageLink({ to, text }: { to: string | false; text: string }): VNode {
  return to ? (
    <a class="button" href={to}>
      {text}
    </a>
  ) : (
    <button type="button" disabled>
      {text}
    </button>
  );
}

export function Pager({ total }: { total: number }): VNode | null {
  const { offset } = usePage();
  const lastPage = Math.max(0, Math.ceil(total / PAGE_SIZE) - 1) * PAGE_SIZE;
  // The list can shrink under the reader.
  useEffect(() => {
    if (offset >= total && offset > 0) setParams({ offset: lastPage || undefined });
  }, [offset, total, lastPage]);
  if (total <= PAGE_SIZE) return null;
  const end = Math.min(offset + PAGE_SIZE, total);
  return (
    <nav class="pager" aria-label="Pages">
      <span>
        {grouped(offset + 1)}–{grouped(end)} of {grouped(total)}
      </span>
      <PageLink to={offset > 0 && linkWith({ offset: Math.max(0, offset - PAGE_SIZE) })} text="Previous" />
      <PageLink to={end < total && linkWith({ offset: end })} text="Next" />
    </nav>
  );
}
