import type { Address } from 'viem';
import { z } from 'zod';
import type { Family } from './families/family.ts';
import { TON_WALLETS, type TonWalletKind } from './families/ton.ts';
import { ledgerSchema, tonConnectSchema, tronPathSchema } from './signer.ts';

export const passphraseSchema = z.string().max(1_000);

export const LARGEST_KEYSTORE = 100_000;

/** The families in which a key has exactly one address. On TON it depends on the wallet's contract. */
export const KEY_FAMILIES = ['tron', 'solana'] as const satisfies Family[];
export type KeyFamily = (typeof KEY_FAMILIES)[number];

export const LAST_INDEX = 2 ** 31 - 1;

const keySourceSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('new') }),
  z.object({
    kind: z.literal('import'),
    /** A private key, or a recovery phrase. */
    text: z.string().max(1_000),
    /** Which of a phrase's accounts. */
    index: z.int().min(0).max(LAST_INDEX).default(0),
  }),
]);

export type KeySource = z.output<typeof keySourceSchema>;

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
  tron: keySourceSchema.optional(),
  solana: keySourceSchema.optional(),
});

export type NewKey = z.output<typeof newKeySchema>;

/** Keys for an account that has a keystore. `passphrase` is that keystore's. */
export const moreKeysSchema = newKeySchema
  .pick({ passphrase: true, tron: true, solana: true })
  .extend({ name: z.string() });

export type MoreKeys = z.output<typeof moreKeysSchema>;

export const newLedgerAccountSchema = ledgerSchema
  .omit({ kind: true, tronPath: true })
  .extend({ name: newKeySchema.shape.name });

export type NewLedgerAccount = z.output<typeof newLedgerAccountSchema>;

/** A Tron key for an account that is on a Ledger. */
export const ledgerTronKeySchema = z.object({ name: z.string(), path: tronPathSchema });

export type LedgerTronKey = z.output<typeof ledgerTronKeySchema>;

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

export type LedgerAccount = { path: string; address: string };

export type KeyView = {
  name: string;
  address: Address;
  ton: string | null;
  tron: string | null;
  solana: string | null;
  file: string;
  locked: boolean;
  /** Its passphrase is in the system's store, so it unlocks whenever it is needed. */
  remembered: boolean;
};

/**
 * - `elsewhere`: the account has an address in that family, and this signer has no key for it.
 * - `address-only`: a Ledger's Tron app gave the right address. It was asked to sign nothing.
 * - `other-app`: the key was not tried, since the Ledger was in another app.
 */
export type KeyTest = 'signed' | 'elsewhere' | 'address-only' | 'other-app';

/** A family in which the account has no address is left out, but for TON. So is `evm` if it signed. */
export type KeyTests = { ton: 'signed' | 'elsewhere' | 'no-wallet'; evm?: 'other-app' } & {
  [F in KeyFamily]?: KeyTest;
};

export type SignerTest =
  | KeyTests
  /** For a signer that signs only in its own app: a description of what could be checked. */
  | { seen: string };
