import { type Query, withQuery } from './route.ts';
import { Shared, store, stored } from './shared.ts';

export class ApiError extends Error {
  /** 0 where no answer came. */
  readonly status: number;

  constructor(message: string, status: number) {
    super(message);
    this.status = status;
  }
}

export const token = new Shared(stored('token'));
/** The receiver wants to know who we are. */
export const locked = new Shared(false);

export function setToken(value: string | undefined, lasting = false): void {
  store('token', value, lasting ? 'lasting' : 'tab');
  token.set(value);
  locked.set(value === undefined);
}

/** The session's cookie takes over from any token. */
export function unlock(): void {
  setToken(undefined);
  locked.set(false);
}

/** Addresses are relative, so that a proxy may serve the console under a prefix. */
async function fetched(address: string, init: RequestInit, bearer?: string): Promise<Response> {
  const headers = { 'content-type': 'application/json', ...(bearer && { authorization: `Bearer ${bearer}` }) };
  const response = await fetch(address, { ...init, headers }).catch(() => {
    throw new ApiError('the receiver does not answer', 0);
  });
  if (response.ok) return response;
  const { error }: { error?: string } = await response.json().catch(() => ({}));
  throw new ApiError(error ?? `the answer was ${response.status}`, response.status);
}

export function request(path: string, init: RequestInit = {}): Promise<Response> {
  return fetched(`api/v1${path}`, init, token.value).catch((error: ApiError) => {
    if (error.status === 401) locked.set(true);
    throw error;
  });
}

/** With a body, it is a POST. */
export function authRequest(path: string, body?: object): Promise<Response> {
  return fetched(`auth/${path}`, body ? { method: 'POST', body: JSON.stringify(body) } : {});
}

export async function signOut(): Promise<void> {
  await authRequest('sign-out', {});
  setToken(undefined);
}

export function messageOf(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export async function download(path: string, query: Query, name: string): Promise<void> {
  const link = document.createElement('a');
  link.download = name;
  // A plain link cannot carry the token; where there is none, it spares holding the whole file in memory.
  link.href = token.value
    ? URL.createObjectURL(await (await request(withQuery(path, query))).blob())
    : withQuery(`api/v1${path}`, query);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
