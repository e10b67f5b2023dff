import { z } from 'zod';
import { addressSchema } from './address.ts';
import { parseAmount } from './amount.ts';
import { foldName } from './contact.ts';
import { anyAddressSchema } from './families/addresses.ts';
import { schemaOf } from './parsed.ts';
import { permissionSchema } from './permission.ts';
import { nameSchema } from './team.ts';

/** One token has different decimals on different chains, so limits are kept in the most that any may have. */
export const LIMIT_DECIMALS = 36;

const NATIVE_DECIMALS = 18;

const wholeTokens = (decimals: number): z.ZodType<bigint, string> =>
  schemaOf((text) => (text === '0' ? { value: 0n } : parseAmount(text, decimals)));

const limitSchema = z.strictObject({
  token: z.string(),
  perTransfer: wholeTokens(LIMIT_DECIMALS).optional(),
  perDay: wholeTokens(LIMIT_DECIMALS).optional(),
});

/** Permissions that share a chain, an expiry and a limit on the native coin. */
const sessionSchema = z.strictObject({
  chain: z.string().optional(),
  expires: z.iso.datetime({ offset: true }).optional(),
  nativeLimit: wholeTokens(NATIVE_DECIMALS).default(0n),
  /** Those who may be sent the native coin, with no data. */
  nativeRecipients: z.array(addressSchema).default([]),
  permissions: z.array(permissionSchema).default([]),
});

const approvalsSchema = z
  .strictObject({
    /**
     * The threshold, in dollar stablecoins at par and with fees. A batch with any other token always
     * exceeds it.
     */
    above: wholeTokens(LIMIT_DECIMALS),
    required: z.int().min(1),
    /** Those who sign with a key, by name. One who has a user's name is that user. */
    approvers: z.record(z.string(), addressSchema).default({}),
    /** Who approves on a screen: `any` user with the role `approver`, or those of them named. */
    users: z.union([z.literal('any'), z.array(nameSchema).min(1)]).optional(),
    /** A batch over a `perDay` limit goes to the approvers, and is not refused. */
    overDailyLimit: z.boolean().optional(),
  })
  .refine(
    ({ required, approvers, users = [] }) =>
      users === 'any' ||
      required <= new Set([...Object.keys(approvers), ...users].map(foldName)).size,
    'more are required than there are approvers',
  )
  .refine(
    ({ approvers }) => new Set(Object.values(approvers)).size === Object.keys(approvers).length,
    'two approvers share an address',
  );

/** What an address that is new in the address book, or changed, needs before it is paid. */
const newAddressesSchema = z.strictObject({
  secondPerson: z.boolean().optional(),
  waitHours: z.int().min(0).max(8_760).optional(),
  testPayment: z.boolean().optional(),
});

/** What an account may sign. Whatever is left out is unrestricted. */
export const policySchema = z
  .strictObject({
    limits: z.array(limitSchema).optional(),
    recipients: z.enum(['any', 'address-book']).default('any'),
    blocked: z.array(anyAddressSchema).default([]),
    chains: z.array(z.string()).optional(),
    rails: z.array(z.string()).optional(),
    calls: z.array(sessionSchema).optional(),
    approvals: approvalsSchema.optional(),
    newAddresses: newAddressesSchema.optional(),
    /** Nothing is signed while OFAC's list is missing or old, or a list has shrunk. */
    requireScreening: z.boolean().optional(),
  })
  .refine(
    ({ newAddresses, recipients }) => !newAddresses || recipients === 'address-book',
    'newAddresses needs "recipients": "address-book", or an address outside the book would pass it by',
  );

export type Policy = z.output<typeof policySchema>;
/** As config.json has it. */
export type PolicyInput = z.input<typeof policySchema>;
export type Limit = z.output<typeof limitSchema>;
export type CallSession = z.output<typeof sessionSchema>;
export type NewAddressRule = z.output<typeof newAddressesSchema>;
export type Quorum = z.output<typeof approvalsSchema>;

/** Everyone who may approve, in words: names, and last the role if any holder of it may. */
export function approverNames({ approvers, users = [] }: Quorum): string[] {
  const keyholders = Object.keys(approvers);
  if (users === 'any') return [...keyholders, 'the users with the role approver'];

  const folded = keyholders.map(foldName);
  return [...keyholders, ...users.filter((name) => !folded.includes(foldName(name)))];
}
