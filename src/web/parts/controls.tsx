import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { grouped } from '../../core/counted.ts';
import { linkWith, route, setParams } from '../route.ts';
import { useShared } from '../shared.ts';
import { Outside } from './basics.tsx';

// Each control stands for one parameter of the page's address.

const TYPING_PAUSE_MS = 200;

export function SearchBox({ name, label, main = false }: { name: string; label: string; main?: boolean }): VNode {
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
      maxLength={500}
      spellcheck={false}
      value={typed ?? applied}
      onInput={({ currentTarget }) => onInput(currentTarget.value)}
    />
  );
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
      <a class="button" href={offset > 0 ? linkWith({ offset: Math.max(0, offset - PAGE_SIZE) }) : undefined}>
        Previous
      </a>
      <a class="button" href={end < total ? linkWith({ offset: end }) : undefined}>
        Next
      </a>
    </nav>
  );
}
