import { z } from 'zod';
import { HOUR, MINUTE } from '../core/duration.ts';
import { isLoopback } from '../core/endpoint.ts';
import { text } from '../core/input/fields.ts';
import { DeliveryError } from './channel.ts';
import { credential, httpUrl } from './channel-fields.ts';
import { accepted, HttpClient, replyField, secondsToPause } from './http.ts';
import { hostOf } from './proxy.ts';
import { redactor } from './secrets.ts';
import type { TlsOptions } from './tls.ts';

const FORM = { 'content-type': 'application/x-www-form-urlencoded', accept: 'application/json' };

function isPrivate(address: string): boolean {
  const url = URL.parse(address);
  return url === null || url.protocol === 'https:' || isLoopback(hostOf(url));
}

export const oauthField = z
  .strictObject({
    tokenUrl: httpUrl
      .refine(isPrivate, { error: 'expected https, since the secret is sent there' })
      .describe("The provider's token endpoint"),
    clientId: credential,
    clientSecret: credential.optional(),
    refreshToken: credential.optional().describe('Of a user who agreed; left out, the application logs in as itself'),
    scope: text.optional(),
  })
  .refine(({ clientSecret, refreshToken }) => clientSecret ?? refreshToken, {
    error: 'give a clientSecret, a refreshToken or both',
  });

type OauthSettings = z.output<typeof oauthField>;

/**
 * Access tokens by the client credentials or the refresh token grant (RFC 6749). nodemailer's own client has only the
 * second, and knows nothing of a channel's proxy, authority and time-out.
 */
export class AccessTokens {
  readonly http: HttpClient;
  private readonly settings: OauthSettings;
  private refreshToken: string | undefined;
  private current: { token: string; until: number } | undefined;

  constructor(settings: OauthSettings, proxy: string | undefined, tls: TlsOptions) {
    this.settings = settings;
    this.refreshToken = settings.refreshToken;
    this.http = new HttpClient(settings.tokenUrl, { proxy, headers: FORM }, tls);
  }

  /** A token from an earlier call, while it lasts. */
  get kept(): string | undefined {
    return this.current && Date.now() < this.current.until ? this.current.token : undefined;
  }

  async renew(signal: AbortSignal): Promise<string> {
    this.current = undefined;
    const { clientId, clientSecret, scope } = this.settings;
    const form = new URLSearchParams({
      grant_type: this.refreshToken ? 'refresh_token' : 'client_credentials',
      client_id: clientId,
      ...(clientSecret && { client_secret: clientSecret }),
      ...(this.refreshToken && { refresh_token: this.refreshToken }),
      ...(scope && { scope }),
    });
    const reply = await this.http.request(form.toString(), signal);
    const [token, next] = [replyField(reply, 'access_token'), replyField(reply, 'refresh_token')];
    try {
      accepted(reply);
    } catch (error) {
      if (!(error instanceof DeliveryError)) throw error;
      const cause = redactor({ token: this.refreshToken })(error.message);
      throw new DeliveryError(`oauth2.tokenUrl gave no token: ${cause}`, error.details);
    }
    if (typeof token !== 'string') throw new Error('oauth2.tokenUrl answered with no access_token');
    if (this.refreshToken && typeof next === 'string') this.refreshToken = next;
    const lifetime = secondsToPause(replyField(reply, 'expires_in')) ?? HOUR;
    this.current = { token, until: Date.now() + lifetime - MINUTE };
    return token;
  }
}
