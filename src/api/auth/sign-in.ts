import type { Context, Hono } from 'hono';
import { z } from 'zod';
import { type HttpSetting, needsSignIn, type OidcSetting } from '../../config/http-setting.ts';
import { ThrottledLog } from '../../core/throttled-log.ts';
import { HttpError } from '../http-error.ts';
import { sameSite } from '../middleware.ts';
import { bodyOf, checked } from '../request.ts';
import type { Services } from '../services.ts';
import type { Caller } from './caller.ts';
import { addressOf, PasswordCheck } from './password.ts';
import type { SignInMethods } from './responses.ts';
import { callerFor, endSession, refuseForms, type Session, startSession } from './sessions.ts';

const credentials = z.strictObject({ name: z.string().max(200), password: z.string().max(1000) });

/** The routes that need no caller. They are outside `/api/`, so that everything there does. */
export function serveSignIn(app: Hono, services: Services): void {
  const { log } = services.runtime;
  const settings = (): HttpSetting => services.runtime.loaded().config.http;
  const passwords = new PasswordCheck(services);
  const refusals = new ThrottledLog(log);

  const admit = async (context: Context, session: Session): Promise<Caller> => {
    const caller = callerFor(session, settings());
    if (!caller) throw new HttpError(403, `${session.name} is in no group that http.oidc.roles names`);
    await startSession(services, context, session);
    log.info('signed in', { user: caller.name, role: caller.role, via: caller.via, from: addressOf(context) });
    return caller;
  };

  app.get('/auth/methods', (context) => {
    const http = settings();
    return context.json({
      open: !needsSignIn(http),
      password: http.users.some(({ password }) => password),
      token: Boolean(http.token) || http.users.some(({ token }) => token),
      oidc: http.oidc?.label,
    } satisfies SignInMethods);
  });

  app.post('/auth/sign-in', sameSite(settings), async (context) => {
    const { name, password } = checked(credentials, await bodyOf(context));
    const session = await passwords.session(context, name, password);
    if (session) return context.json(await admit(context, session));
    // Not the name, which may be a password typed in the wrong place.
    refusals.warn(addressOf(context), `a sign-in from ${addressOf(context)} had a wrong name or password`);
    throw new HttpError(401, 'the name or the password is wrong');
  });

  app.post('/auth/sign-out', sameSite(settings), async (context) => {
    refuseForms(context);
    await endSession(services, context);
    return context.json({});
  });

  /** A person reads these answers, in a browser. */
  const oidcStep =
    (step: (context: Context, http: HttpSetting, oidc: OidcSetting) => Promise<string>) =>
    async (context: Context): Promise<Response> => {
      const http = settings();
      if (!http.oidc) throw new HttpError(404, 'http.oidc is not set');
      try {
        return context.redirect(await step(context, http, http.oidc));
      } catch (error) {
        if (!(error instanceof HttpError)) throw error;
        refusals.warn(error.message, `a sign-in from ${addressOf(context)} failed: ${error.message}`);
        return context.text(`The sign-in failed: ${error.message}.\n`, error.status);
      }
    };
  app.get(
    '/auth/oidc',
    oidcStep(async (...step) => (await import('./oidc.ts')).beginSignIn(...step)),
  );
  app.get(
    '/auth/callback',
    oidcStep(async (context, http, oidc) => {
      const { consoleUrl, finishSignIn } = await import('./oidc.ts');
      const { session, page } = await finishSignIn(context, http, oidc);
      await admit(context, session);
      return consoleUrl(http) + page;
    }),
  );
}
