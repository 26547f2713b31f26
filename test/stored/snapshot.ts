import { Redis } from 'ioredis';

type Command = (string | { base64: string })[];

const argument = (bytes: Buffer) =>
  Buffer.from(bytes.toString()).equals(bytes) ? bytes.toString() : { base64: bytes.toString('base64') };

/** The commands that rebuild what a Redis holds, in any version of it. Keys that expire are left out. */
export async function snapshot(url: string) {
  const redis = new Redis(url);
  const commands: Command[] = [];
  for (const key of (await redis.keys('*')).sort()) {
    if ((await redis.pttl(key)) > 0) continue;
    const type = await redis.type(key);
    if (type === 'string') commands.push(['set', key, String(await redis.get(key))]);
    else if (type === 'hash')
      for (const field of Object.entries(await redis.hgetall(key))) commands.push(['hset', key, ...field]);
    else if (type === 'list') commands.push(['rpush', key, ...(await redis.lrange(key, 0, -1))]);
    else if (type === 'set') commands.push(['sadd', key, ...(await redis.smembers(key))]);
    else if (type === 'zset')
      commands.push(['zadd', key, ...(await redis.zrange(key, '0', '-1', 'WITHSCORES')).reverse()]);
    else
      for (const [id, fields] of await redis.xrangeBuffer(key, '-', '+'))
        commands.push(['xadd', key, id.toString(), ...fields.map(argument)]);
  }
  redis.disconnect();
  return commands;
}

export async function restore(url: string, commands: Command[]) {
  const redis = new Redis(url);
  for (const [name, ...args] of commands) {
    await redis.call(
      String(name),
      ...args.map((one) => (typeof one === 'string' ? one : Buffer.from(one.base64, 'base64'))),
    );
  }
  redis.disconnect();
}

/** Two switches with a cable between their first ports. */
export const SWITCHES = { east: '127.0.9.1', west: '127.0.9.2' };
export const DEVICES = `name,address\n${Object.entries(SWITCHES).join('\n')}\n`;

/** What it has run with too, from format 2 on. */
export function polling(port: number) {
  return { devices: 'devices.csv', poll: { community: 'reading', port, checks: false }, history: { keep: '3650d' } };
}

/** What the recorded deployment ran with. */
export function configuration(redis: string, hook: string) {
  return {
    redis,
    trapLog: { age: '3650d' },
    channels: { hook: { type: 'webhook', url: hook, retryFor: '30d' } },
    routes: [{ to: ['hook'], groupWait: '0s' }],
  };
}
