import { join } from 'node:path';
import { z } from 'zod';
import { RefusedError } from '../../shared/errors.ts';
import type {
  Environment,
  Secret,
  SecretName,
  SecretPlace,
  SecretsView,
} from '../../shared/secrets.ts';
import { readIfPresent, writeAtomically } from '../disk.ts';

/** Encrypts under a key that the operating system keeps for this user. */
export type SystemStore = {
  /** Why the store must not be used, or null if it may be. */
  refusal(): Promise<string | null>;
  seal(secret: string): Promise<string>;
  unseal(sealed: string): Promise<string>;
};

/** A passphrase is stored under its keystore's file name, since an account can be renamed. */
type Entry = SecretName | `passphrase:${string}`;

/** A home's stored secrets. They take precedence over environment variables. */
export type Vault = {
  environment(): Promise<Environment>;
  view(): Promise<SecretsView>;
  recall(entry: Entry): Promise<string | undefined>;
  remember(entry: Entry, secret: string): Promise<void>;
  forget(entry: Entry): Promise<void>;
};

/** `secret` is missing where the store would not unseal it. */
type Kept = { sealed: string; secret?: string };

const NO_STORE = 'Only the desktop app can use the system’s store of secrets.';

const fileSchema = z.record(z.string(), z.string());

/** Only a home's one window has a `store`, so its file has one writer and is read once. */
export function createVault(
  folder: string,
  secrets: readonly Secret[],
  variables: Environment,
  store?: SystemStore,
): Vault {
  const path = join(folder, 'secrets.json');
  let loading: Promise<Map<string, Kept>> | undefined;

  function load(): Promise<Map<string, Kept>> {
    loading ??= store ? unsealFile(path, store) : Promise.resolve(new Map());
    return loading;
  }

  async function change(edit: (kept: Map<string, Kept>) => void): Promise<void> {
    const kept = await load();
    // Write to disk before memory, so that a failed write changes nothing.
    const next = new Map(kept);
    edit(next);

    const file = Object.fromEntries([...next].map(([entry, { sealed }]) => [entry, sealed]));
    writeAtomically(path, JSON.stringify(file));
    edit(kept);
  }

  return {
    async environment() {
      const kept = await load();
      return Object.fromEntries(
        secrets.map(({ name }) => [name, kept.get(name)?.secret ?? variables[name]]),
      );
    },

    async view() {
      const kept = await load();
      function placeOf(name: SecretName): SecretPlace {
        if (kept.has(name)) return kept.get(name)?.secret === undefined ? 'unreadable' : 'store';
        return variables[name] ? 'environment' : 'unset';
      }

      return {
        refusal: store ? await store.refusal() : NO_STORE,
        secrets: secrets.map((secret) => ({ ...secret, place: placeOf(secret.name) })),
      };
    },

    recall: async (entry) => (await load()).get(entry)?.secret,

    async remember(entry, secret) {
      if (!store) throw new RefusedError(NO_STORE);

      const sealed = await store.seal(secret);
      await change((kept) => kept.set(entry, { sealed, secret }));
    },

    async forget(entry) {
      if (!store) throw new RefusedError(NO_STORE);
      await change((kept) => kept.delete(entry));
    },
  };
}

async function unsealFile(path: string, store: SystemStore): Promise<Map<string, Kept>> {
  const kept = new Map<string, Kept>();

  for (const [entry, sealed] of Object.entries(readSealed(path))) {
    // A home may have come from another computer, or the person may have denied access.
    kept.set(entry, { sealed, secret: await store.unseal(sealed).catch(() => undefined) });
  }
  return kept;
}

function readSealed(path: string): Record<string, string> {
  try {
    return fileSchema.parse(JSON.parse(`${readIfPresent(path) ?? '{}'}`));
  } catch {
    throw new RefusedError(`${path} cannot be read. Delete it, and set its secrets again.`);
  }
}
