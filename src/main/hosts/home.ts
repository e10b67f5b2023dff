import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { RefusedError } from '../../shared/errors.ts';
import type { Environment } from '../../shared/secrets.ts';
import { LOCAL_USER, LOCAL_WORKER } from '../access/local.ts';
import type { Principal } from '../access/principal.ts';
import type { Context } from '../api/procedure.ts';
import { createNodeCache } from '../chains/node-cache.ts';
import { createChains } from '../chains/views.ts';
import { createMemory, type Desk, type Memory } from '../desk/model/desk.ts';
import { SECRET_NAMES, SECRETS } from '../desk/setup/secrets.ts';
import { watchRestores } from '../journal/backups/restores.ts';
import { journalOf } from '../journal/journal.ts';
import { isOnPostgres } from '../journal/model/dialect.ts';
import type { Store } from '../journal/model/journal.ts';
import { withPracticeKeys } from '../practice/api-keys.ts';
import { createPracticeControls, ownsPracticeNetwork } from '../practice/controls.ts';
import { requirePracticeNetwork } from '../practice/installed.ts';
import { openMemory } from '../practice/memory.ts';
import type { Starter } from '../practice/process/launch.ts';
import { createRequestCounter } from '../rails/kit/request-counter.ts';
import { createServices } from '../rails/kit/service.ts';
import { createKeyring } from '../signers/keystore/keyring.ts';
import { createWalletApps } from '../signers/tonconnect/apps.ts';
import { createVault, type SystemStore } from '../signers/vault.ts';
import { listMembers } from '../team/members.ts';
import type { TeamDb } from '../team/tables.ts';
import { teamPath } from './home-folder.ts';
import { createLog } from './log-file.ts';
import { storageOf } from './storage/choose.ts';
import { configStoreOf } from './storage/config-store.ts';
import type { Storage } from './storage/storage.ts';

/** What all of a home's users share. */
export type Home = Omit<Context, 'principal' | 'open' | 'storage' | 'events' | 'wake'> & {
  /** The API always names its caller. A host that does not, opens it as the local user. */
  open(by?: Principal): Promise<Desk>;
  storage: Storage;
  close(): Promise<void>;
};

/** What a host does for its home. */
export type Services = {
  say(message: string): void;
  progress: Desk['progress'];
  /** Left out, a locked key waits to be unlocked through the API. */
  askPassphrase?(account: string): Promise<string | undefined>;
  /** Left out, the practice network runs in the background, and outlives the host. */
  startPractice?: Starter;
  /** Left out, secrets come from the environment alone. */
  store?: SystemStore;
  /** Left out, it is WAYBILL_DATABASE_URL. With neither, the journal is the home's SQLite file. */
  databaseUrl?: string;
  /** The author of what the desk does by itself. Left out, it has the local user's name. */
  worker?: Principal;
};

/** Touches nothing until it is asked to. */
export function createHome(folder: string, services: Services): Home {
  const { say, progress, startPractice, askPassphrase, store, worker = LOCAL_WORKER } = services;
  const vault = createVault(folder, SECRETS, process.env, store);
  const keyring = createKeyring(
    folder,
    async (name, { file }) =>
      (await vault.recall(`passphrase:${file}`)) ??
      (process.env.WAYBILL_PASSPHRASE || askPassphrase?.(name)),
  );
  let secondsAhead = 0;
  const now = (): Date => new Date(Date.now() + secondsAhead * 1000);
  const { databaseUrl = process.env.WAYBILL_DATABASE_URL } = services;
  const storage = storageOf(folder, databaseUrl, now);
  const configStore = configStoreOf(storage, worker.name, now);
  const walletApps = createWalletApps(folder);
  const practice = createPracticeControls(folder, startPractice);
  const nodeCache = createNodeCache(join(folder, 'nodes.json'));
  const railServices = createServices(createRequestCounter(join(folder, 'requests')));

  let journal: { network: string; store: Store } | undefined;
  let sinceRestore: (() => Promise<Store>) | undefined;
  let current: { store: Store; memory: Memory } | undefined;
  let environment: Environment = {};
  let noticed: Desk['config'] | undefined;
  let loaded: Pick<Desk, 'config' | 'chains'> | undefined;

  async function load(): Promise<Pick<Desk, 'config' | 'chains'>> {
    const { config } = await configStore.read();
    if (loaded?.config === config) return loaded;

    if (config.network === 'practice') requirePracticeNetwork(folder);
    loaded = { config, chains: createChains(config, nodeCache) };
    return loaded;
  }

  // Opening the team's file would create it, and a desk that one person runs has none.
  const hasTeam = (): boolean => Boolean(databaseUrl) || existsSync(teamPath(folder));
  const members: Desk['members'] = async (db) => {
    if (isOnPostgres(db)) return listMembers(db as unknown as TeamDb);
    return hasTeam() ? listMembers(await storage.team()) : [];
  };

  return {
    folder,
    practice,
    vault,
    log: createLog(folder, () => [
      process.env.WAYBILL_PASSPHRASE,
      process.env.WAYBILL_AUTH_SECRET,
      process.env.WAYBILL_OIDC_CLIENT_SECRET,
      databaseUrl,
      ...SECRET_NAMES.flatMap((name) => [environment[name], process.env[name]]),
    ]),
    configStore,
    storage,
    openTeam: storage.team,
    hasTeam,

    async open(by = LOCAL_USER) {
      const { config, chains } = await load();
      const { network } = config;
      if (network === 'practice') secondsAhead = openMemory(folder).recall().secondsAhead;

      journal ??= { network, store: await storage.open(network) };
      if (journal.network !== network) {
        throw new RefusedError(`The configuration now says ${network}. Start Waybill again.`);
      }
      sinceRestore ??= watchRestores(journal.store);
      const latest = await sinceRestore();
      // What was remembered before a restore is about another journal.
      if (current?.store !== latest) {
        current = { store: latest, memory: createMemory() };
        noticed = undefined;
      }
      const { memory } = current;

      // The caller who happens to come first after an edit of the file is not its author.
      if (noticed !== config) await configStore.notice(latest);
      noticed = config;
      environment = await vault.environment();
      if (network === 'practice') environment = withPracticeKeys(environment);

      return {
        principal: by,
        config,
        chains,
        services: railServices,
        journal: journalOf(latest, by.name, now),
        memory,
        keyring,
        walletApps,
        members,
        now,
        realNow: () => new Date(),
        environment,
        progress,
      };
    },

    async connect() {
      const { network, chains } = (await load()).config;
      // A practice home may also be pointed at chains that another home runs.
      const ours = ownsPracticeNetwork(folder) || Object.keys(chains).length === 0;
      if (network !== 'practice' || !ours) return;

      const wasDown = !(await practice.status()).running;
      if (wasDown)
        say('Starting the practice network in the background. It stops after an idle hour.');
      if (wasDown || Object.keys(chains).length === 0) await practice.up();
    },

    async close() {
      keyring.lock();
      await walletApps.close();
      await storage.close();
    },
  };
}

/** For a command, which runs its own passes: it has no worker to wake, and nobody listens for events. */
export function contextOf(home: Home, principal: Principal): Context {
  return { ...home, principal, wake() {}, async *events() {} };
}
