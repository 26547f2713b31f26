import type { Dispatcher } from 'undici';
import { SECOND } from '../core/duration.ts';
import type { Labels } from '../core/model/device.ts';
import { VERSION } from '../core/shipped.ts';
import { DeliveryError, type Transport } from './channel.ts';
import { proxyFromEnvironment } from './proxy.ts';
import { basicCredentials } from './secrets.ts';
import type { TlsOptions } from './tls.ts';

const MAX_REPLY_BYTES = 64 * 1024;

export interface Reply {
  status: number;
  headers: Record<string, string | string[] | undefined>;
  body: string;
}

export interface HttpOptions {
  proxy?: string | undefined;
  headers?: Labels | undefined;
}

/** `path` under a base URL, unless the user gave the whole of it. */
export function under(base: string, path: string): string {
  const url = new URL(base);
  const start = url.pathname.replace(/\/+$/, '');
  url.pathname = start.endsWith(path) ? start : start + path;
  return url.href;
}

export function withQuery(address: string, name: string, value: string): string {
  const url = new URL(address);
  url.searchParams.set(name, value);
  return url.href;
}

/** Requests to one URL over kept connections. Redirects are not followed: they would carry the secret elsewhere. */
export class HttpClient {
  private readonly url: URL;
  private readonly proxy: string | undefined;
  private readonly tls: TlsOptions;
  private readonly headers: Record<string, string>;
  private dispatcher: Promise<Dispatcher> | undefined;

  constructor(url: string, { proxy, headers = {} }: HttpOptions, tls: TlsOptions) {
    this.url = new URL(url);
    this.proxy = proxy;
    this.tls = tls;
    this.headers = {
      'user-agent': `trapline/${VERSION}`,
      'content-type': 'application/json',
      ...((this.url.username || this.url.password) && { authorization: `Basic ${basicCredentials(this.url)}` }),
      ...Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value])),
    };
  }

  /** The parts of a transport that every HTTP channel shares. */
  get lifecycle(): Required<Pick<Transport, 'prepare' | 'close'>> {
    return { prepare: () => this.connect(), close: () => this.close() };
  }

  /** Throws a DeliveryError for any status but 2xx. */
  async post(body: unknown, signal: AbortSignal, headers?: Labels): Promise<Reply> {
    return accepted(await this.request(JSON.stringify(body), signal, headers));
  }

  /** A POST, or a GET where there is no body. */
  async request(body: Buffer | string | undefined, signal: AbortSignal, headers?: Labels): Promise<Reply> {
    const { origin, pathname, search } = this.url;
    const response = await (await this.connect()).request({
      origin,
      path: pathname + search,
      method: body === undefined ? 'GET' : 'POST',
      headers: { ...this.headers, ...headers },
      body,
      signal,
    });
    return { status: response.statusCode, headers: response.headers, body: await startOf(response.body) };
  }

  async close(): Promise<void> {
    const dispatcher = await this.dispatcher?.catch(() => undefined);
    this.dispatcher = undefined;
    await dispatcher?.destroy();
  }

  private connect(): Promise<Dispatcher> {
    this.dispatcher ??= import('undici').then(({ Agent, ProxyAgent }) => {
      const { url, tls } = this;
      const uri = this.proxy ?? proxyFromEnvironment(url);
      if (uri === undefined) return new Agent({ connect: tls });
      // Proxies such as Squid refuse a tunnel to any port but 443, so plain HTTP goes as an ordinary proxy request.
      const trust = { ca: tls.ca };
      return new ProxyAgent({
        uri,
        connect: trust,
        proxyTls: trust,
        requestTls: tls,
        proxyTunnel: url.protocol === 'https:',
      });
    });
    return this.dispatcher;
  }
}

/** The status has settled the outcome by now, so a body that breaks off or never ends is no failure. */
async function startOf(body: AsyncIterable<Buffer>): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of body) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > MAX_REPLY_BYTES) break;
    }
  } catch {
    // What came before the break is all there is.
  }
  return Buffer.concat(chunks).toString();
}

/** A value from a JSON reply, or undefined where the reply has another shape. */
export function replyField({ body }: Reply, ...path: string[]): unknown {
  try {
    return path.reduce((value, key) => value?.[key], JSON.parse(body));
  } catch {
    return undefined;
  }
}

export function secondsToPause(value: unknown): number | undefined {
  const seconds = Number(value);
  return seconds > 0 ? Math.ceil(seconds * SECOND) : undefined;
}

export function retryAfter({ headers }: Reply): number | undefined {
  const value = String(headers['retry-after']);
  return /^[\d.]+$/.test(value) ? secondsToPause(value) : secondsToPause((Date.parse(value) - Date.now()) / SECOND);
}

/** Passes a 2xx reply. `pause` is for a service that has its own way to ask for one. */
export function accepted(reply: Reply, pause = retryAfter(reply)): Reply {
  const { status, body } = reply;
  if (status >= 200 && status < 300) return reply;
  if (status < 400)
    throw new DeliveryError(`HTTP ${status}: redirects are not followed; set url to the final address`, {
      permanent: true,
    });
  const permanent = status < 500 && ![408, 425, 429].includes(status);
  const isPage = /^\s*</.test(body);
  throw new DeliveryError(`HTTP ${status}${body && !isPage ? `: ${body}` : ''}`, { permanent, pause });
}
