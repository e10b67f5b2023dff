import { z } from 'zod';
import { addressSchema } from './address.ts';
import { formatMoney, type Money } from './amount.ts';
import type { GasCost } from './batch.ts';
import type { Remedy } from './investigation.ts';
import { listed } from './words.ts';

/** A plain refund has a flow of its own, for many at once. `create-intent` is a deposit address's. */
export const REMEDY_STEPS = [
  'refund-to',
  'cancel-intent',
  'recover-token',
  'top-up',
  'release',
  'challenge',
  'raise-fee',
  'cancel',
  'create-intent',
  'complete',
] as const satisfies readonly (Remedy | 'create-intent')[];
export type RemedyStep = (typeof REMEDY_STEPS)[number];

/** `label` is for a button, and `act` for the audit trail. */
export const REMEDY_WORDS: Record<Remedy | RemedyStep, { label: string; act: string }> = {
  refund: { label: 'Refund', act: 'refunded' },
  'refund-to': { label: 'Refund to another address', act: 'redirected a refund' },
  'cancel-intent': { label: 'Cancel the intent', act: 'cancelled an intent' },
  'recover-token': { label: 'Recover the token', act: 'recovered a token' },
  'top-up': { label: 'Top up', act: 'topped up' },
  release: { label: 'Release the reward', act: 'released a reward' },
  challenge: { label: 'Challenge the proof', act: 'challenged a proof' },
  'raise-fee': { label: 'Raise the fee', act: 'raised a fee' },
  cancel: { label: 'Cancel the transaction', act: 'cancelled a transaction' },
  complete: { label: 'Complete the transfer', act: 'completed a transfer' },
  'create-intent': { label: 'Create the intent', act: 'created an intent' },
};

export const reasonSchema = z.string().trim().min(1, 'say why this is done').max(1_000);

export const remedyRequestSchema = z.object({
  /** A transfer's id or reference, or for `create-intent` the deposit address. */
  id: z.string(),
  step: z.enum(REMEDY_STEPS),
  /** Where `refund-to` pays. */
  to: addressSchema.optional(),
  /** The stray token that `recover-token` takes, by symbol or address. */
  token: z.string().optional(),
  /** Which chain's deposit address is meant. */
  chain: z.string().optional(),
  /** Who signs and pays, for a permissionless step. */
  account: z.string().optional(),
});
export type RemedyRequest = z.output<typeof remedyRequestSchema>;

export type RemedyPreview = {
  /** What it does, in a sentence. */
  summary: string;
  /** The address that signs. */
  signer: string;
  gas: GasCost;
  simulated: boolean;
  warnings: string[];
  /** Identifies all that would be signed. It is the remedy's idempotency key. */
  digest: string;
};

export type RemedyOutcome = {
  state: 'waiting' | 'done' | 'failed';
  /** A sentence. */
  words: string;
  tx: string | null;
  /** The transfer that it concerns, or those that it began. */
  transfers: string[];
  /** It is a file that waits for a Safe's owners. */
  withSafe: boolean;
};

/** A contract that turns whatever is sent to it into a transfer to one fixed destination. */
export type DepositAddress = {
  address: string;
  chain: string;
  rail: string;
  /** Of the tokens that config.json lists, those that it holds. */
  balances: Money[];
  recipient: string;
  /** Null where no intent could be simulated, as when it is empty. */
  toChain: string | null;
  /** Who gets a refund. */
  depositor: string;
  /** Why no intent can be created now, or null where one can. */
  obstacle: string | null;
};

export function depositInWords({
  address,
  chain,
  rail,
  balances,
  recipient,
  toChain,
  depositor,
}: DepositAddress): string {
  const holds = balances.length > 0 ? listed(balances.map(formatMoney)) : 'nothing';
  return `${address} on ${chain} is a deposit address of the ${rail} rail, and holds ${holds}. It sends to ${recipient}${toChain ? ` on ${toChain}` : ''}, and a refund goes to ${depositor}.`;
}
