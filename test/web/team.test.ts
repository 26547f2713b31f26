import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Provider from 'oidc-provider';
import type { Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { SEVERITIES } from '../../src/core/model/severity.ts';
import { hashPassword } from '../../src/core/password.ts';
import { COLOURS } from '../../src/notify/helpers.ts';
import { saying } from '../api/support.ts';
import { freePort } from '../support/redis.ts';
import { Server } from '../support/server.ts';
import { send } from '../support/udp.ts';
import { until } from '../support/wait.ts';
import { axeFindings, useBrowser } from './browser.ts';
import { campusPlan, startCampus } from './campus.ts';

// One team's day, on one server: each test goes on from where the one before ended.

const HOSTILE = '<img src=x onerror=alert(1)>';
const CUT = /^Link (core-1 \S+ – north-dist-1|north-dist-1 \S+ – core-1) \S+ is down/;

const open = useBrowser();
const identities = createServer();
let campus: Awaited<ReturnType<typeof startCampus>>;
let server: Server;

beforeAll(async () => {
  await once(identities.listen(0, '127.0.0.1'), 'listening');
  const issuer = `http://127.0.0.1:${(identities.address() as AddressInfo).port}`;
  const listen = `127.0.0.1:${await freePort()}`;
  const url = `http://${listen}`;
  const provider = new Provider(issuer, {
    clients: [{ client_id: 'trapline', client_secret: 'secret', redirect_uris: [`${url}/auth/callback`] }],
    claims: { profile: ['preferred_username', 'groups'] },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, preferred_username: sub, groups: ['noc'] }) }),
    features: { devInteractions: { enabled: false } },
  });
  // The provider's own sign-in page loads a font from the internet, so it takes everyone for the same person.
  identities.on('request', async (request, response) => {
    if (!request.url?.startsWith('/interaction/')) return provider.callback()(request, response);
    const grant = new provider.Grant({ accountId: 'on-call', clientId: 'trapline' });
    grant.addOIDCScope('openid profile');
    const result = { login: { accountId: 'on-call' }, consent: { grantId: await grant.save() } };
    await provider.interactionFinished(request, response, result);
  });
  const oidc = {
    issuer,
    clientId: 'trapline',
    clientSecret: 'secret',
    label: 'the directory',
    roles: { operator: 'noc' },
  };
  const users = [
    { name: 'day-shift', role: 'operator', password: await hashPassword('correct horse') },
    { name: 'night-shift', role: 'operator', token: 'night' },
    { name: 'wall', role: 'viewer', token: 'wall' },
  ];

  campus = await startCampus(campusPlan(['north', 'south'], 4));
  const folder = mkdtempSync(join(tmpdir(), 'trapline-test-'));
  writeFileSync(join(folder, 'devices.csv'), `${campus.inventory}127.8.9.9,spare,south,access\n`);
  const http = { listen, url, oidc, users, token: 'admin' };
  server = await new Server(folder, { devices: 'devices.csv', poll: campus.poll, http }).start();
  await until('the model', async () => (await server.api('/network/export')).devices.length === 14);
  await campus.setCable(server.udpPort, 'core-1', 'north-dist-1', 'down');
  await campus.setPort(server.udpPort, 'core-1', 2, 'down');
  await campus.setPort(server.udpPort, 'south-sw-2', 1, 'down');
  await send(server.udpPort, saying(HOSTILE), '127.8.9.10');
  await until('the alerts', async () => (await server.alerts()).length === 4);
});

afterAll(async () => {
  await server?.stop();
  campus?.close();
  identities.close().closeAllConnections();
  rmSync(server.folder, { recursive: true, force: true });
});

async function openWith(token: string, hash = '', options = {}) {
  const opened = await open(server, hash, options);
  await opened.press('Use a token');
  await opened.page.getByLabel('Token').fill(token);
  await opened.press('Open the console');
  return opened;
}

async function saved(page: Page, button: string) {
  const [file] = await Promise.all([page.waitForEvent('download'), page.getByRole('button', { name: button }).click()]);
  return readFileSync(await file.path(), 'utf8');
}

const region = (page: Page, name: string) => page.getByRole('region', { name, exact: true });

test('after signing in with a password, one sees what is broken and why, and takes it in hand', async () => {
  const { page, faults, sees, press, follow } = await open(server);
  await page.getByLabel('Name').fill('day-shift');
  await page.getByLabel('Password').fill('wrong');
  await press('Sign in');
  await page.getByRole('alert').waitFor();
  expect(await axeFindings(page)).toEqual([]);
  await page.getByLabel('Password').fill('correct horse');
  await press('Sign in');

  await follow(CUT);
  const cause = region(page, 'Cause and evidence');
  await cause.getByText('by LLDP').first().waitFor();
  await cause.getByText('Te1/1/2 ✕ Te1/1/2').waitFor();
  expect(await cause.locator('.node.major').allInnerTexts()).toEqual(
    expect.arrayContaining(['core-1', 'north-dist-1']),
  );
  await press('Acknowledge');
  expect(await page.getByLabel('Your name').count()).toBe(0);
  await page.keyboard.press('Enter');
  await sees('acknowledged by day-shift');
  await page.getByLabel('New note').fill(`splice crew called ${HOSTILE}`);
  await press('Add note');
  await region(page, 'Notes').getByText(`splice crew called ${HOSTILE}`).waitFor();
  await press('Assign');
  await page.getByLabel('To', { exact: true }).fill('night-shift');
  await page.keyboard.press('Enter');
  await sees('assigned to night-shift');
  await follow(/on north-dist-1 is down/);
  await region(page, 'Part of this incident').getByText(CUT).waitFor();

  await press('day-shift operator');
  await press('Sign out');
  await page.getByLabel('Password').waitFor();
  await page.reload();
  await page.getByLabel('Password').waitFor();
  expect(faults).toEqual([]);
});

test('OpenID Connect leads back to the page that was asked for', async () => {
  const { page, follow, sees } = await open(server, '#/devices/north-dist-1');
  await follow('Sign in with the directory');
  await sees('on-call');
  await region(page, 'Ports')
    .getByRole('row', { name: /down.*core-1 Te1\/1\/2 by LLDP/ })
    .waitFor();
});

test('devices sort and filter, and the map shows what is broken', async () => {
  const { page, faults, sees, press, follow, rows } = await openWith('night', '#/devices');
  const names = () => page.locator('tbody .row-link').allInnerTexts();
  await rows(16);
  await press('Device');
  await press('Device');
  await expect.poll(names, { timeout: 30_000 }).toMatchObject({ 0: 'spare', 1: 'south-sw-4', length: 16 });
  await follow(/^Never sent a trap/);
  await rows(12);
  await follow('Map');
  await sees('27 links, 1 down');
  await follow(/^What is broken/);
  await expect
    .poll(() => page.locator('.canvas .node').allInnerTexts())
    .toEqual(expect.arrayContaining(['core-1', 'north-dist-1']));
  await page.locator('.canvas').getByText('south-sw-1').waitFor({ state: 'detached' });
  expect(faults).toEqual([]);
});

test("history has a device's day and who dealt with it, and the handover has the shift", async () => {
  const { page, faults, sees, press, follow, rows } = await openWith('night', '#/history');
  await rows(4);
  await page.getByRole('navigation', { name: 'What to list' }).getByText('Incidents').click();
  await sees(CUT);
  await follow('All alerts');
  await page.getByLabel('Device').fill('north-dist');
  await sees('A device goes by its whole name');
  await follow('north-dist-1');
  await rows(1);
  const { firedAt } = (await server.api('/history?device=north-dist-1')).episodes[0];
  await page.getByLabel('When').selectOption(new Date(firedAt).toLocaleDateString('sv'));
  await region(page, 'Who did what').getByText('day-shift').first().waitFor();
  expect((await saved(page, 'Export CSV')).trim().split('\r\n')).toEqual([
    expect.any(String),
    expect.stringContaining('on north-dist-1 is down'),
  ]);
  await page.getByLabel('When').selectOption({ index: 9 });
  await sees('Nothing matches in this time');
  await follow('Search all that is kept');
  await follow(/on north-dist-1 is down/);
  await sees('First trap: linkDown');

  await follow('Handover');
  await region(page, 'Still open').getByText('day-shift: splice crew called').waitFor();
  await press('Copy as text');
  expect(await page.getByRole('textbox', { name: 'Handover' }).inputValue()).toMatch(
    /- MAJOR Link .* acknowledged by day-shift; assigned to night-shift; note: splice crew called/,
  );
  await press('Cancel');
  await follow('Incidents');
  await follow('Mine');
  await rows(1);
  await sees(CUT);
  expect(faults).toEqual([]);
});

test('a site goes into maintenance, which is extended and changed', async () => {
  const { page, faults, sees, press } = await openWith('night', '#/silences');
  const only = async () => (await server.api('/silences')).silences[0];
  await press('New maintenance');
  await page.getByRole('combobox', { name: 'Site' }).selectOption('north');
  await sees('This covers 1 firing alert now.');
  await page.getByLabel('Comment').fill('new uplinks');
  expect(await axeFindings(page)).toEqual([]);
  await press('Silence');
  await sees('site=north');
  const first = await only();
  expect(first).toMatchObject({ match: { site: ['north'] }, by: 'night-shift', comment: 'new uplinks', active: true });

  await page.goto(`${server.url}/#/devices/north-sw-1`);
  await region(page, 'Maintenance').getByText('new uplinks').waitFor();
  await press('Extend');
  await press('Extend');
  await sees('It now lasts');
  expect(Date.parse((await only()).until) - Date.parse(first.until)).toBe(3_600_000);

  await press('Edit');
  await page.getByRole('radio', { name: 'Devices' }).check();
  await page.getByLabel('Find devices').fill('south-dist');
  await press('Pick all 2');
  await page.getByLabel('When').selectOption('weekly');
  await page.getByRole('textbox', { name: 'Days' }).fill('sat, sun');
  expect(await axeFindings(page)).toEqual([]);
  await press('Save');
  await sees('Silence changed');
  const changed = await only();
  expect(changed).toMatchObject({ id: first.id, days: ['sat', 'sun'], comment: 'new uplinks' });
  expect([changed.match, changed.until]).toEqual([{ device: ['south-dist-1', 'south-dist-2'] }, undefined]);
  expect(faults).toEqual([]);
});

test('a routine judgement is overruled, a trap and a noisy alert are tuned, and a tuning is undone', async () => {
  const { page, faults, sees, press, follow, rows } = await openWith('night', '#/alerts?view=routine&rule=link-down');
  const [desk] = await server.alerts('device=south-sw-2');
  await sees(desk.judgement);
  await follow(desk.summary);
  await press('Overrule');
  await sees('This covers 1 firing alert now.');
  expect(await axeFindings(page)).toEqual([]);
  await press('Apply');
  await sees('made important by night-shift');

  await page.goto(`${server.url}/#/traps?device=127.8.9.10`);
  await page.locator('.row-link').click();
  await press('Tune');
  await page.getByLabel('Ignore this').check();
  await page.getByLabel('Everywhere').check();
  await press('Apply');
  await until('the tuning', async () => (await server.alerts('device=127.8.9.10'))[0].judgement?.startsWith('ignored'));

  await follow('Tuning');
  const noisy = page.getByRole('row', { name: /on core-1 is down/ });
  await noisy.getByRole('button', { name: 'Quiet it' }).click();
  await page.getByLabel('Change its severity').check();
  await page.getByLabel('New severity').selectOption('minor');
  await page.getByLabel('Wherever role is core').check();
  await press('Apply');
  await noisy.getByText('tuned: minor').waitFor();
  expect(await server.alerts('device=core-1')).toMatchObject([{ severity: 'minor' }]);

  await follow('Tunings');
  await rows(3);
  expect(parse(await saved(page, 'Export YAML')).tunings).toMatchObject([
    { match: { rule: ['link-down'], role: ['core'] }, severity: 'minor', by: 'night-shift' },
    { treat: 'ignore' },
    { match: { device: ['south-sw-2'], ifIndex: ['1'] }, treat: 'important' },
  ]);
  await press('Undo');
  await press('Undo');
  await rows(2);
  expect(await server.alerts('device=south-sw-2')).toMatchObject([{ routine: true }]);
  await follow('Rules');
  await page.getByRole('row', { name: /^link-down .* 3 / }).waitFor();
  expect(faults).toEqual([]);
});

async function everyPage() {
  const [incident] = (await server.api('/incidents?device=core-1')).incidents;
  const [routine] = await server.alerts('device=south-sw-2');
  const [trap] = (await server.api('/traps?trap=linkDown')).traps;
  const lists =
    'incidents alerts alerts?by=site devices map traps history handover silences noisiest tunings overview pipeline';
  return [
    ...lists.split(' '),
    ...['rules?text=link', 'mibs?text=linkdown', 'mibs/linkDown', 'devices/north-dist-1', `traps/${trap.id}`],
    ...[`incidents/${incident.id}`, `alerts/${incident.cause}`, `alerts/${routine.id}`, `history/${incident.cause}`],
    ...['incidents/gone', 'alerts/gone', 'nowhere'],
  ];
}

async function show(page: Page, address: string) {
  await page.goto(`${server.url}/#/${address}`);
  await until(address, () =>
    page.evaluate('!!document.querySelector("h1") && !document.querySelector(".waiting, .stale")'),
  );
}

test('axe finds nothing on any page, light or dark', { timeout: 300_000 }, async () => {
  const { page, faults, sees } = await openWith('night');
  await sees(CUT);
  const found = [];
  for (const address of await everyPage()) {
    await show(page, address);
    found.push(...(await axeFindings(page)));
  }
  expect([...found, ...faults]).toEqual([]);
});

test('every page fits a phone, and shows a viewer no control that changes something', async () => {
  const { page, faults, sees } = await openWith('wall', '', { viewport: { width: 360, height: 740 } });
  await sees(CUT);
  const buttons = new Set<string>();
  for (const address of await everyPage()) {
    await show(page, address);
    expect([address, await page.evaluate('document.documentElement.scrollWidth')]).toEqual([address, 360]);
    expect([address, await page.locator('main :is(img, textarea, [type=checkbox])').count()]).toEqual([address, 0]);
    for (const text of await page.locator('main button:not(.sort, .unfold)').allTextContents()) buttons.add(text);
  }
  expect([...buttons].filter((text) => !/^(Export|Copy|Make a rule)/.test(text))).toEqual([]);
  expect(faults).toEqual([]);
});

test("an alert's page says what holds now, and history keeps an incident that has ended", async () => {
  const [ended] = (await server.api('/incidents?device=core-1')).incidents;
  const { page, faults, sees, follow } = await openWith('night', `#/alerts/${ended.cause}`);
  await region(page, 'linkDown').waitFor();
  await campus.setCable(server.udpPort, 'core-1', 'north-dist-1', 'up');
  await sees('It ended at');
  await region(page, 'linkUp').getByText('The newest trap').waitFor();

  await campus.setCable(server.udpPort, 'core-1', 'north-dist-1', 'down');
  await page.getByText('It ended at').waitFor({ state: 'detached' });
  await follow('Each time that it fired');
  await page
    .getByRole('row', { name: /acknowledged by day-shift/ })
    .locator('.row-link')
    .click();
  await region(page, 'Who did what').getByText('splice crew called').waitFor();
  expect(faults).toEqual([]);
});

test('a severity has the colour that it has in chat', async () => {
  const { page } = await open(server);
  const colourOf = (css: string) =>
    page.evaluate(`(document.body.style.color = '${css}', getComputedStyle(document.body).color)`);
  for (const severity of SEVERITIES)
    expect(await colourOf(`var(--${severity})`)).toBe(await colourOf(COLOURS[severity]));
});
