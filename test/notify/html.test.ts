import { chromium } from 'playwright-core';
import { expect, it, onTestFinished } from 'vitest';
import { sampleNotice } from '../../src/notify/sample.ts';
import { HTML } from '../../src/notify/style.ts';
import { channelFor, firing, HOSTILE, notice, START } from './support.ts';

it('lays a mail out within a phone and a desktop, and shows what a device says as text', async () => {
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const channel = channelFor({ type: 'email', url: 'smtp://127.0.0.1', from: 'a@b.test', to: 'c@d.test' });
  const long = '1.3.6.1.4.1.6486'.repeat(20);
  const wild = notice([firing(1, { summary: HOSTILE, device: long, varbinds: { [long]: long } })]);
  for (const width of [320, 1280]) {
    await page.setViewportSize({ width, height: 800 });
    for (const sample of [sampleNotice('backlog', 'it', START), wild]) {
      await page.setContent(channel.message(sample).render({ template: 'email-html', style: HTML }));
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(width);
    }
  }
  expect(await page.innerText('body')).toContain('<at>x</at> *b* _i_ `c` [l](http://e.test) <b>"q"</b> & {{id}}');
});
