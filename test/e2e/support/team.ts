// A team's server on the practice network, and pages that are signed in to it.
import type { Page } from '@playwright/test';
import { createHome } from '../../../src/main/hosts/home.ts';
import type { Team } from '../../../src/main/team/team.ts';
import { addUser } from '../../../src/main/team/users.ts';
import type { Role } from '../../../src/shared/team.ts';
import { test as base, expect } from './fixtures.ts';
import { serve } from './host.ts';
import { button } from './steps.ts';

type Fixtures = {
  /** `store` is for the functions of src/main/team/. */
  team: { url: string; store: Team };
  /** Adds a user, and opens their invitation in a browser of their own, which can hold a passkey. */
  invite(name: string, ...roles: Role[]): Promise<Page>;
  /** The desk, as a new user who has just made a passkey. So the session is fresh. */
  signInAs(name: string, ...roles: Role[]): Promise<Page>;
  /** Makes every session need a passkey or a code again. */
  ageSessions(): Promise<void>;
};

export const test = base.extend<Fixtures>({
  team: async ({ practice }, use) => {
    const { url, stop } = await serve(practice.home, 'server', '--port', '0');
    const home = createHome(practice.home, { say() {}, progress() {} });
    const { journal, now } = await home.open();

    await use({ url, store: { db: await home.openTeam(), journal, now } });
    await home.close();
    await stop();
  },

  invite: async ({ team, browser, faults }, use) => {
    const pages: Page[] = [];

    await use(async (name, ...roles) => {
      const { invitation } = await addUser(team.store, { name, roles });
      const page = await (await browser.newContext()).newPage();
      pages.push(page);
      page.on('pageerror', (error) => faults.push(error.message));
      page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));

      await addAuthenticator(page);
      await page.goto(invitation);
      return page;
    });
    for (const page of pages) await page.context().close();
  },

  signInAs: ({ invite }, use) =>
    use(async (name, ...roles) => {
      const page = await invite(name, ...roles);
      await button(page, 'Create a passkey').click();
      await expect(page.getByRole('region', { name: 'You', exact: true })).toContainText(name);
      return page;
    }),

  ageSessions: ({ team }, use) =>
    use(async () => {
      await team.store.db.updateTable('auth_sessions').set({ verifiedAt: null }).execute();
    }),
});

/** Chromium's own, which verifies its user without asking. */
async function addAuthenticator(page: Page): Promise<void> {
  const session = await page.context().newCDPSession(page);
  await session.send('WebAuthn.enable');
  await session.send('WebAuthn.addVirtualAuthenticator', {
    options: {
      protocol: 'ctap2',
      transport: 'internal',
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    },
  });
}

export { expect };
