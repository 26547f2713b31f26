import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Config } from '../../config/config.ts';
import { compileConfig, warningsAbout } from '../../config/loaded-config.ts';
import { counted } from '../../core/counted.ts';
import { type Endpoint, formatEndpoint } from '../../core/endpoint.ts';
import { errorMessage, formatProblem, InputError } from '../../core/problem.ts';
import { MEBIBYTE } from '../../core/text-file.ts';
import { settlesWithin } from '../../core/waiting.ts';
import { bindSocket } from '../../pipeline/listen/sockets.ts';
import { connect } from '../../pipeline/redis/connection.ts';
import { findRedisServer } from '../../pipeline/redis/install.ts';
import { sharedTarget } from '../../pipeline/redis/target.ts';
import { mibsFor } from '../mibs-for.ts';
import { bufferFinding, type Finding, reachFindings } from './finding.ts';

const REDIS_WAIT_MS = 3000;

export function failures(check: Finding['check'], error: unknown): Finding[] {
  if (!(error instanceof InputError)) throw error;
  return error.problems.map((problem) => ({ check, result: 'fail', detail: formatProblem(problem) }));
}

export async function setupFindings(config: Config): Promise<Finding[]> {
  try {
    const loaded = compileConfig(config, await mibsFor(config, {}));
    const file = config.file ?? 'no file is given, so the defaults apply';
    const warnings = warningsAbout(loaded).map(formatProblem);
    const unset = [...new Set(config.unset.map(({ name }) => name))];
    if (unset.length > 0) warnings.push(`not set in this shell, though serve needs them: ${unset.join(', ')}`);
    return [
      { check: 'configuration', result: 'ok', detail: `${file}: ${counted(loaded.rules.ids.length, 'rule')}` },
      ...warnings.map((detail): Finding => ({ check: 'configuration', result: 'warn', detail })),
      { check: 'mibs', result: 'ok', detail: counted(loaded.mibs.loadedModules().length, 'module') },
    ];
  } catch (error) {
    return failures('configuration', error);
  }
}

async function socketFindings(endpoint: Endpoint, config: Config): Promise<Finding[]> {
  const asked = config.intake.socketBufferMiB * MEBIBYTE;
  const address = formatEndpoint(endpoint);
  try {
    const { socket, buffer } = await bindSocket(endpoint, config.listen, asked);
    socket.close();
    const free: Finding = { check: 'port', result: 'ok', detail: `UDP ${address} is free, and this user may open it` };
    return [free, bufferFinding(address, asked, buffer)];
  } catch (error) {
    return failures('port', error);
  }
}

function dataFinding(folder: string): Finding {
  let nearest = folder;
  while (!existsSync(nearest) && nearest !== dirname(nearest)) nearest = dirname(nearest);
  const remedy = 'Run as its owner, or set "data" to another folder.';
  if (!statSync(nearest).isDirectory())
    return { check: 'data', result: 'fail', detail: `${nearest} is a file`, remedy };
  try {
    accessSync(nearest, constants.W_OK);
    return { check: 'data', result: 'ok', detail: `${folder} can be written` };
  } catch {
    return { check: 'data', result: 'fail', detail: `this user cannot write to ${nearest}`, remedy };
  }
}

async function redisFinding(config: Config): Promise<Finding> {
  if (config.unset.some(({ path }) => path[0] === 'redis'))
    return { check: 'redis', result: 'warn', detail: 'not tried, since a variable of its setting is not set' };
  if (!config.redis) {
    const program = findRedisServer();
    if (program) return { check: 'redis', result: 'ok', detail: `the private one will be ${program}` };
    const remedy = 'Run "trapline serve --install-redis", or set "redis" to a running one.';
    return { check: 'redis', result: 'fail', detail: 'this host has no redis-server or valkey-server', remedy };
  }
  const target = sharedTarget(config.redis, config);
  const redis = connect(target);
  let cause = 'no answer';
  redis.on('error', (error) => {
    cause = errorMessage(error) || 'connection refused';
  });
  const ping = redis.ping().catch((error) => redis.emit('error', error));
  const answered = (await settlesWithin(ping, REDIS_WAIT_MS)) && (await ping) === 'PONG';
  const detail = answered ? `${target.label} answers` : `${target.label}: ${cause}`;
  redis.disconnect();
  return answered
    ? { check: 'redis', result: 'ok', detail }
    : { check: 'redis', result: 'fail', detail, remedy: 'Start it, or correct the "redis" setting.' };
}

/** With no receiver running: what would keep one from working on this host. */
export async function hostFindings(config: Config): Promise<Finding[]> {
  const findings = reachFindings(config.listen).filter(({ result }) => result !== 'ok');
  for (const endpoint of config.listen) findings.push(...(await socketFindings(endpoint, config)));
  const redis = await redisFinding(config).catch((error) => failures('redis', error));
  return [...findings, dataFinding(config.data), redis].flat();
}
