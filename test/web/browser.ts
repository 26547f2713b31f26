import axe from 'axe-core';
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { findProgram } from '../../src/core/system-packages.ts';
import { until } from '../support/wait.ts';

const FLAGS = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map((name) => `--disable-${name}`);

/** One Chromium for the tests of a file. Returns the function that opens a page in it. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    const executablePath =
      process.env.CHROMIUM ??
      findProgram('chromium') ??
      findProgram('chromium-browser') ??
      findProgram('google-chrome');
    browser = await chromium.launch({ executablePath, args: FLAGS });
  });
  afterAll(() => browser?.close());

  /** `faults` gathers script errors, breaches of the content policy, pop-ups and requests to other hosts. */
  return async function open(server: { url: string }, hash = '', options: BrowserContextOptions = {}) {
    const page = await browser.newPage(options);
    onTestFinished(() => page.close());
    page.setDefaultTimeout(60_000);
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
    page.on('dialog', (popUp) => faults.push(popUp.message()));
    page.on('request', (request) => request.url().includes(server.url) || faults.push(request.url()));
    await page.goto(`${server.url}/${hash}`);
    const sees = (text: string | RegExp) => page.getByText(text).filter({ visible: true }).first().waitFor();
    const press = (name: string) => page.getByRole('button', { name, exact: true }).last().click();
    const follow = (name: string | RegExp) => page.getByRole('link', { name, exact: true }).first().click();
    const rows = (count: number) =>
      until(`${count} rows`, async () => (await page.locator('tbody tr').count()) === count);
    return { page, faults, sees, press, follow, rows };
  };
}

/** What axe finds with its default rules in the light theme, and with those of colour in the dark one. */
export async function axeFindings(page: Page) {
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(axe.source);
  const found: string[] = [];
  for (const colorScheme of ['light', 'dark'] as const) {
    await page.emulateMedia({ colorScheme });
    const options = {
      resultTypes: ['violations'],
      ...(colorScheme === 'dark' && { runOnly: ['color-contrast', 'link-in-text-block'] }),
    };
    const violations: axe.Result[] = await page.evaluate(
      `axe.run(${JSON.stringify(options)}).then((all) => all.violations)`,
    );
    for (const { id, nodes } of violations) {
      found.push(`${page.url()}, ${colorScheme}: ${id} in ${nodes[0].html.slice(0, 200)}: ${nodes[0].failureSummary}`);
    }
  }
  return found;
}
