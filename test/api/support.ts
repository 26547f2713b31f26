import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';
import { encodeCommunityMessage } from '../../src/snmp/encode.ts';
import type { Varbind } from '../../src/snmp/trap.ts';
import type { Server } from '../support/serve.ts';
import { link, send } from '../support/udp.ts';
import { until } from '../support/wait.ts';

export const UNKNOWN_TRAP = '1.3.6.1.4.1.9.9.99999.0.1';

export const textVarbind = (oid: string, text: string): Varbind => ({
  oid,
  type: 'OctetString',
  raw: Buffer.from(text).toString('hex'),
});

export function trap(trapOid: string, varbinds: Varbind[] = [], community = 'public') {
  return encodeCommunityMessage({ version: '2c', pdu: 'trap', uptime: 100, trapOid, varbinds }, community, 1);
}

/** A trap that no MIB knows, with one string in it. */
export const saying = (text: string) => trap(UNKNOWN_TRAP, [textVarbind('1.3.6.1.4.1.9.9.99999.1.0', text)]);

export const downs = (count: number) => Array.from({ length: count }, (_, port) => link('down', port + 1));

export const CORE = '127.0.0.11';
export const EDGE = '127.0.0.12';

/** Two devices, and rules of its own so that no test depends on the shipped ones. */
export const SITE = {
  config: { devices: 'devices.csv', rules: ['rules.yaml'], shippedRules: false, routes: [{ groupWait: 0 }] },
  files: {
    'devices.csv': `address,name,site\n${CORE},core-1,north\n${EDGE},edge-1,south\n`,
    'rules.yaml': `
rules:
  - id: port
    raise: linkDown
    clear: linkUp
    key: [ifIndex]
    severity: [{ where: { device: core-1 }, is: major }, minor]
    summary: "Port {{ifIndex}} on {{device.name}} is down"
  - { id: restart, raise: coldStart, severity: critical, summary: "{{device.name}} restarted" }
inhibit:
  - { id: restart-explains-ports, cause: { rule: restart }, effect: { rule: port }, equal: [device] }
`,
  },
};

export const coldStart = () => trap('1.3.6.1.6.3.1.1.5.1');

/** Sends, and waits until all of it shows in the API. */
export async function feed(server: Server, from: string, datagrams: Buffer | Buffer[]) {
  const { received } = await server.api('/stats');
  await send(server.udpPort, datagrams, from);
  await server.settled(received + [datagrams].flat().length);
}

/** Through node:http, since fetch will not send every header. */
export async function call(server: Server, path: string, method = 'GET', headers = {}, body?: string) {
  const [response] = await once(request(server.url + path, { method, headers, agent: false }).end(body), 'response');
  const text = Buffer.concat(await response.toArray()).toString();
  const json = response.headers['content-type'] === 'application/json' && text ? JSON.parse(text) : undefined;
  return { status: response.statusCode, headers: response.headers, text, json };
}

export const post = (server: Server, path: string, body: unknown) =>
  call(server, `/api/v1${path}`, 'POST', { 'content-type': 'application/json' }, JSON.stringify(body));

/** Collects the event stream, from when it is ready. */
export async function stream(server: Server, query: string) {
  const opened = request(`${server.url}/api/v1/events?${query}`, { agent: false }).end();
  const [response] = await once(opened, 'response');
  onTestFinished(() => void opened.destroy());
  let text = '';
  response
    .on('error', () => {})
    .setEncoding('utf8')
    .on('data', (piece: string) => {
      text += piece;
    });
  const of = (name: string) =>
    [...text.matchAll(/event: (.*)\ndata: (.*)\n\n/g)]
      .filter((found) => found[1] === name)
      .map((found) => JSON.parse(found[2]));
  await until('the stream to open', () => of('ready').length);
  return { of, response };
}

/** A webhook receiver that answers 404 until `status` is set to 200. */
export async function refusingHook() {
  const state = { status: 404, url: '', taken: [] as { id: string }[] };
  const server = createServer(async (incoming, outgoing) => {
    const body = JSON.parse(Buffer.concat(await incoming.toArray()).toString());
    if (state.status === 200) state.taken.push(body);
    outgoing.writeHead(state.status).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  state.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/secret-path`;
  return state;
}
