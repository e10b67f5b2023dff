import type { Address } from 'viem';
import { z } from 'zod';
import { TON_WALLETS, type TonWalletKind } from './families/ton.ts';
import { ledgerSchema, tonConnectSchema } from './signer.ts';

export const passphraseSchema = z.string().max(1_000);

export const LARGEST_KEYSTORE = 100_000;

export const newKeySchema = z.object({
  // The limit rejects a private key that was pasted here by mistake.
  name: z
    .string()
    .regex(/^\p{L}[\p{L}\p{N} ._-]{0,39}$/u, 'expected a letter, then up to 39 letters or digits'),
  /** For an imported keystore, its existing passphrase. */
  passphrase: passphraseSchema,
  source: z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('new') }),
    z.object({ kind: z.enum(['private-key', 'keystore']), text: z.string().max(LARGEST_KEYSTORE) }),
  ]),
  tonMnemonic: z.string().max(1_000).optional(),
  tonWallet: z.enum(TON_WALLETS).default('v5r1'),
});

export type NewKey = z.output<typeof newKeySchema>;

export const newLedgerAccountSchema = ledgerSchema
  .omit({ kind: true })
  .extend({ name: newKeySchema.shape.name });

export type NewLedgerAccount = z.output<typeof newLedgerAccountSchema>;

/** An account that is paired again keeps whatever is left out. */
export const pairingSchema = tonConnectSchema
  .pick({ bridge: true, manifest: true })
  .partial()
  .extend({ name: newKeySchema.shape.name });

export type Pairing = z.output<typeof pairingSchema>;

/** The link holds only the public half of the session's key. */
export type PairingStep =
  | { kind: 'link'; link: string }
  | { kind: 'paired'; name: string; address: string; wallet: TonWalletKind; maxMessages: number };

export type LedgerAccount = { path: string; address: Address };

export type KeyView = {
  name: string;
  address: Address;
  ton: string | null;
  file: string;
  locked: boolean;
  /** Its passphrase is in the system's store, so it unlocks whenever it is needed. */
  remembered: boolean;
};

/** `elsewhere`: the account has a wallet on TON, and this signer has no key for it. */
export type SignerTest =
  | { ton: 'signed' | 'elsewhere' | 'no-wallet' }
  /** For a signer that signs only in its own app: a description of what could be checked. */
  | { seen: string };
