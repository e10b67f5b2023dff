import { z } from 'zod';

export const SAFE_HOURS = 72;

export const tronPathSchema = z
  .string()
  .regex(/^m\/44'\/195'(\/\d{1,9}'?){1,3}$/, "expected a path like m/44'/195'/0'/0/0");

export const ledgerSchema = z.strictObject({
  kind: z.literal('ledger'),
  // Ledger's library skips a part that it cannot read, and would sign with some other key.
  path: z
    .string()
    .regex(/^m\/44'\/60'(\/\d{1,9}'?){1,3}$/, "expected a path like m/44'/60'/0'/0/0"),
  tronPath: tronPathSchema.optional(),
  /** The port of Ledger's emulator on loopback, in place of USB. */
  speculosPort: z.int().min(1).max(65_535).optional(),
});

const webUrl = z.url({ protocol: /^https?$/ });

export const tonConnectSchema = z.strictObject({
  kind: z.literal('tonconnect'),
  /** The relay that the wallet app listens to. Each wallet's maker runs its own. */
  bridge: webUrl,
  /** The URL from which the wallet app reads the requester's name and icon. */
  manifest: webUrl,
  /** How many messages the app accepts in one request. Every app accepts four. */
  maxMessages: z.int().min(1).max(255).default(4),
});

export const fireblocksSchema = z.strictObject({
  kind: z.literal('fireblocks'),
  vaultAccountId: z.string().regex(/^\d+$/, "expected the vault account's number, as a string"),
  /** The asset whose address in that vault account is the account's. */
  assetId: z.string().min(1).default('ETH'),
  region: z.enum(['us', 'eu', 'eu2', 'sandbox']).default('us'),
  /** In place of the region's, with its /v1. */
  endpoint: webUrl.optional(),
});

/** Where an account's key is. No secret belongs here: config.json is shown, copied and shared. */
export const signerSchema = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('practice') }),
  z.strictObject({ kind: z.literal('watch') }),
  z.strictObject({
    kind: z.literal('keystore'),
    /** Relative to the home. */
    file: z.string().min(1),
    lockAfterSeconds: z.int().min(1).max(86_400).default(600),
  }),
  ledgerSchema,
  tonConnectSchema,
  fireblocksSchema,
  z.strictObject({
    kind: z.literal('safe'),
    /** How long its owners have to sign and execute a file. */
    signWithinHours: z.int().min(1).max(720).default(SAFE_HOURS),
  }),
  z.strictObject({
    kind: z.literal('aws-kms'),
    keyId: z.string().min(1),
    /** It may be the same key as `keyId`. */
    tronKeyId: z.string().min(1).optional(),
    solanaKeyId: z.string().min(1).optional(),
    region: z.string().regex(/^[a-z0-9-]+$/),
    endpoint: z.url({ protocol: /^https?$/ }).optional(),
  }),
  z.strictObject({
    kind: z.literal('pkcs11'),
    /** The path of the vendor's library. The rest are labels. */
    module: z.string().min(1),
    token: z.string().min(1),
    key: z.string().min(1),
    tonKey: z.string().min(1).optional(),
    /** It may be the same key as `key`. */
    tronKey: z.string().min(1).optional(),
    solanaKey: z.string().min(1).optional(),
  }),
]);

export type SignerConfig<Kind = string> = z.output<typeof signerSchema> & { kind: Kind };
