import { Shared } from './shared.ts';

export type Query = Record<string, string | number | boolean | string[] | undefined>;

/** `#/page/id?name=value`. All that a page shows is in its address, so that it can be passed on. */
export interface Route {
  page: string;
  id: string | undefined;
  params: Partial<Record<string, string>>;
}

export function withQuery(path: string, query: Query = {}): string {
  const params = new URLSearchParams();
  for (const [name, values] of Object.entries(query)) {
    for (const value of [values ?? []].flat()) if (value !== '') params.append(name, String(value));
  }
  return String(params) === '' ? path : `${path}?${params}`;
}

export const pageLink = (page: string, query?: Query): string => withQuery(`#/${page}`, query);

export const itemLink = (page: string, id: string, query?: Query): string =>
  withQuery(`#/${page}/${encodeURIComponent(id)}`, query);

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function current(): Route {
  const [, page, id, search] = /^#?\/?([^/?]*)\/?([^?]*)\??(.*)$/s.exec(location.hash) ?? [];
  return {
    page: page || 'incidents',
    id: id ? decoded(id) : undefined,
    params: Object.fromEntries(new URLSearchParams(search)),
  };
}

export const route = new Shared(current());

addEventListener('hashchange', () => route.set(current()));

/** This page with other parameters, from the top of its list. */
export function linkWith(changes: Query): string {
  const { page, id, params } = route.value;
  return withQuery(id ? itemLink(page, id) : pageLink(page), {
    ...params,
    offset: undefined,
    cursor: undefined,
    ...changes,
  });
}

/** Adds no step to the browser's history. */
export function setParams(changes: Query): void {
  history.replaceState(null, '', linkWith(changes));
  route.set(current());
}
