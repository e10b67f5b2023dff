import { z } from 'zod';
import { must } from '../../shared/collections.ts';
import {
  ledgerTronKeySchema,
  moreKeysSchema,
  newKeySchema,
  newLedgerAccountSchema,
  pairingSchema,
  passphraseSchema,
} from '../../shared/keys.ts';
import {
  addKey,
  extendKey,
  forgetPassphrase,
  listKeys,
  unlockKey,
} from '../desk/setup/accounts/keys.ts';
import {
  addLedgerAccount,
  addLedgerTronKey,
  listLedgerAccounts,
  listLedgerTronKeys,
} from '../desk/setup/accounts/ledger.ts';
import { checkSigner, testSigner } from '../desk/setup/accounts/signer-test.ts';
import { editorOf } from '../desk/setup/settings/config-store.ts';
import { offline, online, toApiError } from './procedure.ts';

const named = z.object({ name: z.string() });

/** Secrets come in here, and none goes out. */
export const keys = {
  list: offline('read').handler(({ context }) => listKeys(context.desk, context.vault)),

  add: offline('administer')
    .input(newKeySchema)
    .handler(async ({ context, input }) => {
      // A new practice home learns its TON chain's id only when its network first starts.
      if (input.tonMnemonic !== undefined) await context.connect();

      const editConfig = editorOf(context.configStore, context.principal);
      await addKey(await context.open(context.principal), editConfig, input);
      const all = await listKeys(await context.open(context.principal), context.vault);
      return must(all.find(({ name }) => name === input.name));
    }),

  /** Adds a Tron or Solana key to an account's keystore. */
  extend: offline('administer')
    .input(moreKeysSchema)
    .handler(async ({ context, input }) => {
      const editConfig = editorOf(context.configStore, context.principal);
      await extendKey(context.desk, context.vault, editConfig, input);
      const all = await listKeys(await context.open(context.principal), context.vault);
      return must(all.find(({ name }) => name === input.name));
    }),

  ledgerAccounts: offline('administer')
    .input(newLedgerAccountSchema.omit({ name: true }).partial())
    .handler(({ input }) => listLedgerAccounts('evm', input.speculosPort, input.path)),

  addLedger: offline('administer')
    .input(newLedgerAccountSchema)
    .handler(({ context, input }) =>
      addLedgerAccount(context.desk, editorOf(context.configStore, context.principal), input),
    ),

  ledgerTronKeys: offline('administer')
    .input(ledgerTronKeySchema.partial({ path: true }))
    .handler(({ context, input }) => listLedgerTronKeys(context.desk, input.name, input.path)),

  addLedgerTronKey: offline('administer')
    .input(ledgerTronKeySchema)
    .handler(({ context, input }) =>
      addLedgerTronKey(context.desk, editorOf(context.configStore, context.principal), input),
    ),

  // A new practice home learns its TON chain's id only when its network first starts.
  pair: online('administer')
    .input(pairingSchema)
    .handler(async function* ({ context, input, signal }) {
      try {
        const { pairWalletApp } = await import('../desk/setup/accounts/ton/pairing.ts');
        const editConfig = editorOf(context.configStore, context.principal);
        yield* pairWalletApp(context.desk, editConfig, input, signal);
      } catch (error) {
        // A stream's errors are thrown after the middleware has returned, so they are converted
        // here.
        throw toApiError(error);
      }
    }),

  /** With `remember`, a passphrase that opens the key goes to the system's store. */
  unlock: offline('administer')
    .input(named.extend({ passphrase: passphraseSchema, remember: z.boolean().default(false) }))
    .handler(async ({ context: { desk, vault, wake }, input }) => {
      await unlockKey(desk, vault, input);
      wake();
      return listKeys(desk, vault);
    }),

  lock: offline('administer').handler(({ context: { desk, vault } }) => {
    desk.keyring.lock();
    return listKeys(desk, vault);
  }),

  forgetPassphrase: offline('administer')
    .input(named)
    .handler(({ context, input }) => forgetPassphrase(context.desk, context.vault, input.name)),

  /** Refuses an account that config.json shows cannot sign, before anybody is asked to confirm. */
  check: offline('read')
    .input(z.object({ account: z.string().optional() }))
    .handler(({ context, input }) => checkSigner(context.desk, input.account)),

  test: offline('administer')
    .input(named)
    .handler(({ context, input }) => testSigner(context.desk, input.name)),
};
