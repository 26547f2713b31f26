import { Hono } from 'hono';
import type { HttpSetting } from '../config/http-setting.ts';
import { errorMessage, InputError } from '../core/problem.ts';
import { ThrottledLog } from '../core/throttled-log.ts';
import { HistoryError } from '../pipeline/history/connection.ts';
import { serveConsole } from './assets.ts';
import { authenticate, bearerOf, isToken, unauthorized } from './auth/authenticate.ts';
import { serveSignIn } from './auth/sign-in.ts';
import { HttpError } from './http-error.ts';
import { knownHost, safeHeaders, sameSite } from './middleware.ts';
import { API_ROOT } from './operation.ts';
import { OPERATIONS } from './operations.ts';
import type { Runtime } from './runtime.ts';
import { Services } from './services.ts';

export function createApp(runtime: Runtime): Hono {
  const settings = (): HttpSetting => runtime.loaded().config.http;
  const services = new Services(runtime);
  const faults = new ThrottledLog(runtime.log);
  const app = new Hono({ strict: false });

  app.use(safeHeaders);
  app.get('/healthz', (context) => context.json({ status: 'alive' }));
  app.get('/readyz', (context) => {
    const obstacles = runtime.obstacles();
    return obstacles.length === 0
      ? context.json({ status: 'ready' })
      : context.json({ status: 'not ready', obstacles }, 503);
  });
  app.use(knownHost(settings));
  app.get('/metrics', async (context) => {
    const { metricsToken } = settings();
    if (metricsToken && !isToken(bearerOf(context) ?? '', metricsToken)) throw unauthorized(context);
    const { metricsText } = await import('./metrics.ts');
    return context.body(await metricsText(services), 200, {
      'content-type': 'text/plain; version=0.0.4; charset=utf-8',
    });
  });

  if (runtime.member().roles.includes('api')) {
    serveConsole(app);
    serveSignIn(app, services);
    app.use('/api/*', sameSite(settings), authenticate(services));
    const route = (path: string): string => API_ROOT + path.replace(/\{(\w+)\}/g, ':$1');
    for (const { method, path, run } of OPERATIONS) app.on(method, route(path), (context) => run(services, context));
    for (const path of new Set(OPERATIONS.map((known) => known.path))) {
      const allowed = OPERATIONS.flatMap((known) => (known.path === path ? [known.method.toUpperCase()] : []));
      app.all(route(path), (context) => {
        context.header('allow', allowed.join(', '));
        throw new HttpError(405, `this route takes ${allowed.join(' or ')}`);
      });
    }
  }

  app.notFound((context) => {
    const hasApi = runtime.member().roles.includes('api');
    const hint = hasApi ? `${API_ROOT}/openapi.json lists them` : 'this process runs without the api role';
    return context.json({ error: `no such route; ${hint}` }, 404);
  });
  app.onError((error, context) => {
    if (error instanceof HttpError) return context.json({ error: error.message }, error.status);
    if (error instanceof HistoryError) return context.json({ error: error.message }, 503);
    if (error instanceof InputError) return context.json({ error: error.message }, 400);
    faults.warn(errorMessage(error), `HTTP ${context.req.method} ${context.req.path} failed: ${errorMessage(error)}`);
    return context.json({ error: 'the request failed; the log has the cause' }, 500);
  });
  return app;
}
