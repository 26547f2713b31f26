import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CORE, coldStart, downs, EDGE, feed, refusingHook, SITE, saying, trap, UNKNOWN_TRAP } from '../api/support.ts';
import { serve } from '../support/serve.ts';
import { link } from '../support/udp.ts';
import { until } from '../support/wait.ts';
import { useBrowser } from './browser.ts';

const HOSTILE = '<img src=x onerror=alert(1)><script>alert(2)</script>';

const open = useBrowser();

test('alerts appear live, and are worked by keyboard and in bulk', async () => {
  const server = await serve(SITE.config, SITE);
  const { page, faults, sees, press, rows } = await open(server, '#/alerts');
  await sees('No trap has come in yet');
  await feed(server, CORE, trap(UNKNOWN_TRAP, [], 'wrong'));
  await sees('Every datagram so far was rejected');
  await feed(server, CORE, link('down', 3));
  await feed(server, EDGE, downs(120));
  await sees('1–50 of 121');
  await until('the title', async () => /^\(\d+\) Alerts · Trapline$/.test(await page.title()));

  await press('Alert');
  await press('Alert');
  await page.locator('tbody tr:first-child', { hasText: 'Port 120 on' }).waitFor();
  await page.goto(`${server.url}/#/alerts`);
  await page.locator('tbody tr:first-child', { hasText: 'on core-1' }).waitFor();
  await page.keyboard.press('j');
  await page.keyboard.press('a');
  await page.getByLabel('Comment').fill('crew called');
  await page.keyboard.press('Enter');
  await sees('1 alert acknowledged.');
  expect(await server.alerts('acknowledged=true')).toMatchObject([
    { device: 'core-1', acknowledged: { comment: 'crew called' } },
  ]);

  await page.keyboard.press('/');
  await page.keyboard.type('port 117 south');
  await rows(1);
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('s');
  await sees('This covers 1 firing alert now.');
  await press('Silence');
  await sees('No alert matches');
  expect(await server.alerts('silenced=true')).toMatchObject([{ key: { ifIndex: '117' } }]);

  await page.getByLabel('Search alerts').fill('');
  await page.getByLabel('Group by').selectOption('site');
  await page.getByRole('link', { name: 'south', exact: true }).click();
  await sees('1–50 of 119');
  await page.getByRole('link', { name: 'Next' }).click();
  await sees('51–100 of 119');
  await page.getByRole('checkbox').first().check();
  await press('Select all 119');
  await page.keyboard.press('r');
  await press('Resolve');
  await sees('No alert matches');
  expect(await server.alerts()).toHaveLength(2);

  await page.getByRole('link', { name: 'Maintenance' }).click();
  await sees('ifIndex=117');
  await press('Remove');
  await press('Remove');
  await sees('No silences');

  await server.stop();
  await sees('The receiver does not answer');
  await server.start();
  await page.getByRole('button', { name: 'Live' }).waitFor();
  expect(faults).toEqual([]);
});

test("behind a token, on a phone, every page shows its part of an incident, and a device's text stays text", async () => {
  const receiver = await refusingHook();
  const channels = { hook: { type: 'webhook', url: receiver.url } };
  const server = await serve({ ...SITE.config, channels, http: { token: 'sesame' } }, SITE);
  await feed(server, CORE, [coldStart(), ...downs(2)]);
  await feed(server, EDGE, [saying(HOSTILE + 'x'.repeat(300)), trap(UNKNOWN_TRAP, [], 'wrong')]);
  const [port] = await server.alerts('rule=port&match=ifIndex=2');
  const phone = { viewport: { width: 360, height: 740 }, colorScheme: 'dark' };
  const { page, faults, sees, press, follow, rows } = await open(server, `#/alerts/${port.id}`, phone);
  const fits = async (text: string | RegExp) => {
    await sees(text);
    expect([page.url(), await page.evaluate('document.documentElement.scrollWidth')]).toEqual([page.url(), 360]);
    expect(await page.locator('main img, main script').count()).toBe(0);
  };

  await page.getByLabel('Token').fill('wrong');
  await press('Open the console');
  await sees('refused that token');
  await page.getByLabel('Token').fill('sesame');
  await press('Open the console');
  await page.getByRole('region', { name: 'linkDown' }).getByText('ifOperStatus.2').waitFor();
  await fits('Suppressed by');
  await page.getByRole('region', { name: 'Suppressed by' }).getByText('core-1 restarted').click();
  await fits('Suppresses 2 alerts');
  await page.getByRole('region', { name: 'Messages' }).getByText('dead').first().waitFor();

  await page.goto(`${server.url}/#/alerts?rule=port`);
  await rows(2);
  await follow('Alerts');
  await follow(/^All/);
  await fits(HOSTILE);

  await follow('System');
  await sees('wrong_community');
  await fits('Cisco (enterprise 9)');
  await follow(UNKNOWN_TRAP);
  await fits(HOSTILE);
  const [saved] = await Promise.all([page.waitForEvent('download'), press('Export CSV')]);
  expect(
    readFileSync(await saved.path(), 'utf8')
      .trim()
      .split('\r\n'),
  ).toEqual([expect.any(String), expect.stringContaining(HOSTILE)]);
  await follow(/99999/);
  await fits('No loaded MIB names this trap');
  await press('Make a rule from this trap');
  expect(await page.getByLabel('Rule file').inputValue()).toContain(`raise: ${UNKNOWN_TRAP}`);
  await press('Cancel');

  await follow('System');
  await follow('MIBs');
  await page.getByLabel('Search by name').fill('linkdown');
  await follow('linkDown');
  await page.getByRole('region', { name: 'How it is read' }).getByText('linkUp').first().waitFor();
  await sees('The shipped catalogue');
  await follow('ifOperStatus');
  await fits('down (2)');

  await follow('Pipeline');
  await fits('failing');
  receiver.status = 200;
  await server.reload({ channels: { renamed: channels.hook } });
  await sees('removed');
  await page
    .getByRole('button', { name: /^Retry/ })
    .first()
    .click();
  await press('Send');
  await until('the retry', () => receiver.taken.length);
  expect(faults).toEqual([]);
});
