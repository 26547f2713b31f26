import { useLayoutEffect, useState } from 'preact/hooks';

/** A value that several parts of the page show. */
export class Shared<Value> {
  value: Value;
  private readonly listeners = new Set<() => void>();

  constructor(value: Value) {
    this.value = value;
  }

  set(value: Value): void {
    if (value === this.value) return;
    this.value = value;
    for (const listener of [...this.listeners]) listener();
  }

  /** Returns the function that ends it. */
  watch(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }
}

export function useShared<Value>(shared: Shared<Value>): Value {
  const [, render] = useState({});
  useLayoutEffect(() => shared.watch(() => render({})), [shared]);
  return shared.value;
}

/** Kept in the browser. Where that is forbidden, nothing is. */
export function stored(name: string): string | undefined {
  try {
    return sessionStorage.getItem(`trapline.${name}`) ?? localStorage.getItem(`trapline.${name}`) ?? undefined;
  } catch {
    return undefined;
  }
}

export function store(name: string, value: string | undefined, span: 'tab' | 'lasting' = 'lasting'): void {
  try {
    for (const storage of [sessionStorage, localStorage]) storage.removeItem(`trapline.${name}`);
    if (value !== undefined) (span === 'tab' ? sessionStorage : localStorage).setItem(`trapline.${name}`, value);
  } catch {
    // It then lasts until the page is loaded again.
  }
}
