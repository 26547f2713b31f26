import { createServer, type IncomingHttpHeaders, type RequestListener } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { text } from 'node:stream/consumers';
import { certificate, listening } from './support.ts';

export interface Request {
  url: URL;
  headers: IncomingHttpHeaders;
  raw: string;
  body: ReturnType<typeof JSON.parse>;
  at: number;
}

export interface Answer {
  status: number;
  headers?: Record<string, string>;
  body?: string | object;
}

/** What a real service does, as its documentation says. */
export interface Service {
  /** Throws for a request that the service would refuse for its shape or size. */
  check(request: Request): void;
  success(count: number): Answer;
  /** At most so many requests in so many seconds. */
  limits: [count: number, seconds: number][];
  throttled(seconds: number): Answer;
  refusal: Answer;
}

export const ANYTHING: Service = {
  check() {},
  success: () => ({ status: 200 }),
  limits: [],
  throttled: (seconds) => ({ status: 429, headers: { 'retry-after': String(seconds) } }),
  refusal: { status: 404 },
};

/** A service on loopback. It answers from `script` while that lasts, then with `outage` if set, then as the real one. */
export async function standIn(service = ANYTHING, { now = Date.now, tls = false } = {}) {
  const state = {
    url: '',
    requests: [] as Request[],
    accepted: [] as Request[],
    /** Why the service itself refused requests. */
    violations: [] as string[],
    script: [] as (Answer | 'hang' | Promise<Answer>)[],
    outage: undefined as Answer | undefined,
  };
  const judge = (request: Request): Answer => {
    const recent = (seconds: number) => state.accepted.filter(({ at }) => request.at - at < seconds * 1000).length;
    if (service.limits.some(([count, seconds]) => recent(seconds) >= count)) {
      state.violations.push('rate');
      return service.throttled(1);
    }
    try {
      service.check(request);
    } catch (error) {
      state.violations.push(String(error));
      return { status: 400, body: String(error) };
    }
    return service.success(state.accepted.push(request));
  };
  const listener: RequestListener = async (incoming, response) => {
    const raw = await text(incoming).catch(() => undefined);
    if (raw === undefined) return;
    const url = new URL(incoming.url ?? '', state.url);
    const request = { url, headers: incoming.headers, raw, body: raw && JSON.parse(raw), at: now() };
    state.requests.push(request);
    const answer = await (state.script.shift() ?? state.outage ?? judge(request));
    if (answer === 'hang') return;
    response.writeHead(answer.status, answer.headers);
    response.end(typeof answer.body === 'object' ? JSON.stringify(answer.body) : answer.body);
  };
  const port = await listening(tls ? createTlsServer(certificate(), listener) : createServer(listener));
  state.url = `http${tls ? 's' : ''}://127.0.0.1:${port}`;
  return state;
}
