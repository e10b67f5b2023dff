import { test as base, expect, type Page } from '@playwright/test';
import { type Practice, startPractice } from '../../support/practice.ts';
import { launchOptions } from './browser.ts';
import { browserHost, electronHost, type Host, type Running } from './host.ts';

type Fixtures = {
  /** A new practice network, in a new home. */
  practice: Practice;
  /** Also runs `ton` and `tac`. */
  ton: boolean;
  protocols: string[];
  /** Turned off, the network runs just as a user's does. */
  disposable: boolean;
  /** The path of Electron's binary, where the specs are to run in it. */
  electron: string | null;
  host: Host;
  /** Whatever the page logged as an error. A test that expects some must take them out. */
  faults: string[];
  /** Starts the desk on that home, first stopping the one that is running. */
  openDesk(): Promise<Page>;
};

export const test = base.extend<Fixtures>({
  launchOptions: [
    async ({ launchOptions: given }, use) => use({ ...given, ...(await launchOptions()) }),
    { scope: 'worker' },
  ],

  ton: [false, { option: true }],

  protocols: [['eco'], { option: true }],

  disposable: [true, { option: true }],

  practice: async ({ ton, protocols, disposable }, use) => {
    const only = ton ? [...protocols, 'tac'] : protocols;
    const practice = await startPractice({ only, disposable });
    await use(practice);
    await practice.stop();
  },

  electron: [null, { option: true }],

  host: ({ context, electron }, use) =>
    use(electron ? electronHost(electron) : browserHost(context)),

  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from here
  faults: async ({}, use) => {
    const faults: string[] = [];
    await use(faults);
    expect(faults, 'errors in the console').toEqual([]);
  },

  openDesk: async ({ host, practice, faults }, use) => {
    let running: Running | undefined;

    function listen(page: Page): void {
      page.on('pageerror', (error) => faults.push(error.message));
      page.on('console', (message) => {
        if (message.type() === 'error') faults.push(`${message.text()} ${message.location().url}`);
      });
    }

    await use(async () => {
      await running?.stop();
      running = await host(practice.home, listen);
      return running.page;
    });
    await running?.stop();
  },
});

export { expect };
