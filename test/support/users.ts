import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createRouterClient } from '@orpc/server';
import { onTestFinished } from 'vitest';
import type { Principal } from '../../src/main/access/principal.ts';
import { router } from '../../src/main/api/router.ts';
import { contextOf, createHome } from '../../src/main/hosts/home.ts';
import type { Role } from '../../src/shared/team.ts';
import { databases, moveToPostgres, newDatabase, ON_POSTGRES } from './postgres.ts';

export function userWith(id: string, ...roles: Role[]): Principal {
  return { id, kind: 'person', name: `${id}@example.com`, roles };
}

/** A home with no chains, which any number of users may call. */
export function sharedHome(config: object = {}, databaseUrl?: string) {
  const folder = mkdtempSync(join(tmpdir(), 'waybill-'));
  const configPath = join(folder, 'config.json');
  writeFileSync(configPath, JSON.stringify({ network: 'practice', ...config }));

  // Connecting would start a practice network.
  const home = {
    ...createHome(folder, { say() {}, progress() {}, databaseUrl }),
    async connect() {},
  };
  onTestFinished(async () => {
    await home.close();
    rmSync(folder, { recursive: true });
  });

  return {
    home,
    configPath,
    as: (principal: Principal) =>
      createRouterClient(router, { context: contextOf(home, principal) }),
    configText: () => readFileSync(configPath, 'utf8'),
    async events() {
      const { db } = (await home.open()).journal;
      return db.selectFrom('events').selectAll().orderBy('seq').execute();
    },
  };
}

/** As `sharedHome`, and in PostgreSQL when the tests run on that. */
export async function homeOnEitherStore(config: object = {}) {
  const url = ON_POSTGRES ? newDatabase() : undefined;
  const shared = sharedHome(config, url);
  if (url) databases.set(shared.home.folder, await moveToPostgres(shared.home.folder, url));

  const kept = shared.home.storage.config;
  async function editByHand(from: string, to: string): Promise<void> {
    const text = await kept.read();
    await kept.replace(text, text.replace(from, to));
  }
  return { ...shared, editByHand };
}
