import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { LaunchOptions } from '@playwright/test';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

/** Launches a Chromium that is already on this machine, and keeps it from calling home. */
export async function launchOptions(): Promise<LaunchOptions> {
  return {
    executablePath: process.env.WAYBILL_BROWSER || onPath() || (await bundled()),
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      // Hinting snaps glyphs to whole pixels, so text would measure otherwise on Linux.
      '--font-render-hinting=none',
    ],
  };
}

function onPath(): string | undefined {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  return NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

async function bundled(): Promise<string> {
  if (process.platform !== 'linux') {
    throw new Error(
      'No Chromium is on PATH. Set WAYBILL_BROWSER to the path of Chrome or Chromium.',
    );
  }
  const { default: chromium } = await import('@sparticuz/chromium');
  return chromium.executablePath();
}
