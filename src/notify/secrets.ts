import { escape as percentEncoded } from 'node:querystring';
import type { SecretSettings } from './channel.ts';

/** Shorter parts of a URL are words such as `api` or `hooks`, and hiding those would garble the error. */
const SHORTEST_PART = 8;

/** A `%` that starts no escape is taken as typed. */
export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function basicCredentials({ username, password }: URL): string {
  return Buffer.from(`${percentDecoded(username)}:${percentDecoded(password)}`).toString('base64');
}

function secretsInUrl(text: string | undefined): string[] {
  const url = URL.parse(text ?? '');
  if (!url || url.protocol === 'file:') return [];
  const parts = [...url.pathname.split('/'), ...url.search.split(/[?&=]/)];
  return [
    url.href,
    url.password,
    url.username && basicCredentials(url),
    url.search,
    url.pathname.length > 1 ? url.pathname : '',
    ...parts.filter((part) => part.length >= SHORTEST_PART),
  ];
}

/** Hides a channel's secrets in text from outside: a service's error page may repeat the request. */
export function redactor(settings: SecretSettings): (text: string) => string {
  const headers = Object.values(settings.headers ?? {}).flatMap((value) => [value, value.replace(/^\w+ /, '')]);
  const { url, proxy, token, secret, password, routingKey } = settings;
  const secrets = [...secretsInUrl(url), ...secretsInUrl(proxy), token, secret, password, routingKey]
    .concat(settings.oauth2?.clientSecret, settings.oauth2?.refreshToken)
    .concat(headers.filter((value) => value.length > 3))
    .flatMap((value) =>
      value ? [value, percentDecoded(value), percentEncoded(value), value.replaceAll('/', '\\/')] : [],
    )
    .sort((a, b) => b.length - a.length);
  return (text) => secrets.reduce((clean, value) => clean.replaceAll(value, '[hidden]'), text);
}
