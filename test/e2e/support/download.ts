import { type Download, type Page, test } from '@playwright/test';

/** In Electron's window the test ends here, as skipped, once its earlier steps have passed. */
export function nextDownload(page: Page): Promise<Download> {
  test.skip(
    !page.url().startsWith('http'),
    "Playwright cannot answer the system's dialog for saving.",
  );
  return page.waitForEvent('download');
}
