import { type IncomingMessage, request as plainRequest } from 'node:http';
import { request as tlsRequest } from 'node:https';
import { createInterface } from 'node:readline';
import { text as readAll } from 'node:stream/consumers';
import type { ConnectionOptions } from 'node:tls';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { loadConfigFor } from '../config/config.ts';
import { isStandIn } from '../config/variables.ts';
import { formatDuration, SECOND } from '../core/duration.ts';
import { localUrl } from '../core/endpoint.ts';
import { errorCode, errorMessage, InputError } from '../core/problem.ts';
import { loginName } from './login-name.ts';
import { type ConfigOptions, withConfig } from './options.ts';
import { trustOwnCertificate } from './own-certificate.ts';

/** Longer than the silence between a stream's keep-alives. */
const SILENCE_MS = 30 * SECOND;

export interface ServerOptions extends ConfigOptions {
  url?: string;
}

type Value = string | number | boolean;
export type Query = Record<string, Value | Value[] | undefined>;

function urlArgument(value: string): string {
  const written = value.includes('://') ? value : `http://${value}`;
  const url = URL.canParse(written) ? new URL(written) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw new InvalidArgumentError('Expected a URL such as http://host:8162.');
  return url.origin + url.pathname.replace(/\/+$/, '');
}

export function withServer(command: Command): Command {
  const url = new Option(
    '--url <url>',
    'the running receiver, with its token in TRAPLINE_TOKEN (default: http.listen)',
  );
  return withConfig(command).addOption(url.env('TRAPLINE_URL').argParser(urlArgument));
}

/** `status` is that of the answer; absent where none came. */
export class ApiError extends InputError {
  readonly status: number | undefined;

  constructor(message: string, status?: number) {
    super(message);
    this.status = status;
  }
}

interface Access {
  token: string | undefined;
  /** For a GET. */
  forReading: string | undefined;
  /** What to do when the token is missing or refused. */
  remedy: string;
  tls: ConnectionOptions;
}

/** On `node:http`, because fetch refuses ports that a receiver may well use, such as 6000 and 10080. */
export class Client {
  readonly url: string;
  private readonly access: Access;

  constructor(url: string, access: Access) {
    this.url = url;
    this.access = access;
  }

  get<Answer>(path: string, query: Query = {}): Promise<Answer> {
    return this.json(this.open('GET', path, query));
  }

  post<Answer>(path: string, body: unknown): Promise<Answer> {
    return this.json(this.open('POST', path, {}, JSON.stringify(body)));
  }

  patch<Answer>(path: string, body: object): Promise<Answer> {
    return this.json(this.open('PATCH', path, {}, JSON.stringify(body)));
  }

  delete<Answer>(path: string, query: Query = {}): Promise<Answer> {
    return this.json(this.open('DELETE', path, query));
  }

  /** An answer that is no JSON, as it comes. */
  download(path: string, query: Query): Promise<IncomingMessage> {
    return this.open('GET', path, query);
  }

  /** The event stream, as names and JSON. It ends only by throwing. */
  async *events(query: Query): AsyncGenerator<[name: string, json: string]> {
    const response = await this.open('GET', '/events', query);
    let name = '';
    try {
      const lines = createInterface({ input: response });
      response.on('close', () => lines.close());
      for await (const line of lines) {
        if (line.startsWith('event: ')) name = line.slice('event: '.length);
        if (line.startsWith('data: ')) yield [name, line.slice('data: '.length)];
      }
    } catch (error) {
      if (errorCode(error) !== 'ECONNRESET') throw this.unreachable(error);
    } finally {
      response.destroy();
    }
    throw new ApiError(`the connection to ${this.url} was closed`);
  }

  private async json<Answer>(opening: Promise<IncomingMessage>): Promise<Answer> {
    const response = await opening;
    if (response.statusCode === 202) console.error('This is queued, and will take effect when its turn comes.');
    const answer = parseJson<Answer>(await this.bodyOf(response));
    if (!answer) throw new ApiError(`what answers at ${this.url} is not Trapline`, response.statusCode);
    return answer;
  }

  private async open(method: string, path: string, query: Query, body?: string): Promise<IncomingMessage> {
    const url = new URL(`${this.url}/api/v1${path}`);
    for (const [name, values] of Object.entries(query)) {
      for (const value of [values ?? []].flat()) url.searchParams.append(name, String(value));
    }
    const token = (method === 'GET' ? this.access.forReading : this.access.token)?.trim();
    const headers = {
      'content-type': 'application/json',
      ...(token && { authorization: `Bearer ${token}` }),
    };
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const send = url.protocol === 'https:' ? tlsRequest : plainRequest;
      const request = send(url, { ...this.access.tls, method, headers, timeout: SILENCE_MS, agent: false }, resolve);
      request.on('timeout', () => request.destroy(new Error(`no answer in ${formatDuration(SILENCE_MS)}`)));
      request.on('error', reject).end(body);
    }).catch((error) => Promise.reject(this.unreachable(error)));

    const { statusCode = 0 } = response;
    if (statusCode < 300) return response;
    const cause = parseJson<{ error?: unknown }>(await this.bodyOf(response))?.error;
    if (typeof cause !== 'string')
      throw new ApiError(`${this.url} answered ${statusCode}; is that Trapline?`, statusCode);
    if (statusCode !== 401) throw new ApiError(cause, statusCode);
    const lack = token ? 'refused the token' : 'needs its token';
    throw new ApiError(`${this.url} ${lack}: ${this.access.remedy}`, statusCode);
  }

  private bodyOf(response: IncomingMessage): Promise<string> {
    return readAll(response).catch((error) => Promise.reject(this.unreachable(error)));
  }

  private unreachable(error: unknown): ApiError {
    if (/SELF_SIGNED|UNABLE_TO_(VERIFY|GET)/.test(errorCode(error) ?? '')) {
      return new ApiError(
        `the certificate of ${this.url} is not trusted: give its --config, or name its authority's file in NODE_EXTRA_CA_CERTS`,
      );
    }
    if (errorCode(error) !== 'ECONNREFUSED') return new ApiError(`cannot reach ${this.url}: ${errorMessage(error)}`);
    return new ApiError(
      `nothing answers at ${this.url}. Is \`trapline serve\` running? Give its --config, or its --url`,
    );
  }
}

function parseJson<Shape>(text: string): Shape | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function connect(options: ServerOptions): Client {
  const config = loadConfigFor(options.config, options.url ? [] : ['http.listen', 'http.tls.cert']);
  const { users } = config.http;
  const token = config.http.token && !isStandIn(config.http.token) ? config.http.token : undefined;
  const given = process.env.TRAPLINE_TOKEN || undefined;
  const login = loginName()?.toLowerCase();
  const personal =
    users.length > 0 ? (given ?? users.find(({ name }) => name.toLowerCase() === login)?.token) : undefined;
  const chosen = options.url ? (given ?? personal ?? token) : (personal ?? token ?? given);
  // Whoever can read the file has its tokens. Reading with one of them puts nothing under another's name.
  const forReading = chosen ?? users.find((user) => user.token)?.token;
  const hasNoToken = config.file !== undefined && !config.http.token && !users.some((user) => user.token);
  return new Client(options.url ?? localUrl(config.http), {
    token: chosen,
    forReading,
    remedy:
      hasNoToken && !options.url
        ? `commands take no password, so add http.token to ${config.file}, then restart Trapline or send it SIGHUP`
        : `${options.config && !options.url ? '' : 'give its --config, or '}set TRAPLINE_TOKEN`,
    tls: trustOwnCertificate(config),
  });
}
