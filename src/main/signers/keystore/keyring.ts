import { randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { must } from '../../../shared/collections.ts';
import { KeyLockedError, messageOf, RefusedError } from '../../../shared/errors.ts';
import type { SignerConfig } from '../../../shared/signer.ts';
import type { KeyOn, OtherFamily, OtherKeys, Signer } from '../signer.ts';
import type { Secrets } from './format.ts';

type Stored = SignerConfig<'keystore'>;

/** A home's keystores, and those of them that this process has unlocked. */
export type Keyring = {
  /** Unlocks it first, if the host can get the passphrase. */
  open(name: string, stored: Stored): Promise<Signer>;
  unlock(name: string, stored: Stored, passphrase: string): Promise<Signer>;
  /** Reads its secrets, to write them to a new file. It unlocks nothing. */
  decrypt(name: string, stored: Stored, passphrase: string): Promise<Secrets>;
  isUnlocked(stored: Stored): boolean;
  lock(): void;
  /** Writes a new file, and gives its path within the home. */
  save(address: string, keystore: string): { file: string; undo(): void };
};

/** Asks for a passphrase. Returns undefined if the host cannot prompt. */
type Ask = (name: string, stored: Stored) => Promise<string | undefined>;

export function createKeyring(folder: string, ask: Ask): Keyring {
  const unlocked = new Map<string, { signer: Signer; idle: NodeJS.Timeout }>();
  let asking: Promise<unknown> = Promise.resolve();

  function forget(file: string): void {
    clearTimeout(unlocked.get(file)?.idle);
    unlocked.delete(file);
  }

  /** The signer holds no key. Each signature looks the key up, so locking takes effect at once. */
  function lend(name: string, { file }: Stored): Signer & OtherKeys {
    function use(): Signer {
      const entry = unlocked.get(file);
      if (!entry) throw new KeyLockedError(name);
      entry.idle.refresh();
      return entry.signer;
    }

    function borrowed<Key extends KeyOn<OtherFamily>>(
      signer: Signer,
      keyOf: (signer: Signer) => Key | undefined,
    ): Key | undefined {
      const key = keyOf(signer);
      const sign: Key['sign'] = async (bytes, chainId) => must(keyOf(use())).sign(bytes, chainId);
      return key && { ...key, sign };
    }

    const signer = unlocked.get(file)?.signer;
    if (!signer) throw new KeyLockedError(name);
    return {
      address: signer.address,
      signTransaction: async (transaction) => use().signTransaction(transaction),
      signTypedData: async (data) => use().signTypedData(data),
      ton: borrowed(signer, ({ ton }) => ton),
      tron: borrowed(signer, ({ tron }) => tron),
      solana: borrowed(signer, ({ solana }) => solana),
    };
  }

  async function decrypt(name: string, { file }: Stored, passphrase: string): Promise<Secrets> {
    const { decryptKeystore } = await import('./format.ts');
    const text = readKeystore(resolve(folder, file), name);
    return decryptKeystore(`the keystore of "${name}"`, text, passphrase);
  }

  async function unlock(name: string, stored: Stored, passphrase: string): Promise<Signer> {
    const { file, lockAfterSeconds } = stored;
    const { signerFrom } = await import('./signer.ts');
    const signer = await signerFrom(await decrypt(name, stored, passphrase));

    forget(file);
    const idle = setTimeout(() => forget(file), lockAfterSeconds * 1000).unref();
    unlocked.set(file, { signer, idle });
    return lend(name, stored);
  }

  return {
    unlock,
    decrypt,
    isUnlocked: ({ file }) => unlocked.has(file),
    lock: () => [...unlocked.keys()].forEach(forget),

    open(name, stored) {
      // Queued, so that several chains signing at once cause only one prompt.
      const opening = asking.then(async () => {
        const passphrase = unlocked.has(stored.file) ? undefined : await ask(name, stored);
        return passphrase === undefined ? lend(name, stored) : unlock(name, stored, passphrase);
      });
      asking = Promise.allSettled([opening]);
      return opening;
    },

    save(address, keystore) {
      const file = `keys/${address}-${randomBytes(4).toString('hex')}.json`;
      const path = join(folder, file);

      mkdirSync(join(folder, 'keys'), { recursive: true, mode: 0o700 });
      writeFileSync(path, keystore, { flag: 'wx', mode: 0o600, flush: true });
      return { file, undo: () => rmSync(path) };
    },
  };
}

function readKeystore(path: string, name: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    throw new RefusedError(`The keystore of "${name}" cannot be read (${messageOf(error)}).`);
  }
}
