// The address book: who is paid, and where they accept money.

import { z } from 'zod';
import { picked } from './collections.ts';
import { foldName, parseName } from './contact.ts';
import { anyAddressSchema, familyByForm } from './families/addresses.ts';
import type { Family } from './families/family.ts';
import { schemaOf } from './parsed.ts';
import type { NewAddressRule } from './policy.ts';
import { listed, spokenTime } from './words.ts';

const LONGEST_CATEGORY = 200;

/** The key is indexed, and PostgreSQL refuses an entry of more than 2,704 bytes. */
const KEPT_OF_NAME = /^.{0,500}/su;

const payeeAddressSchema = z.object({
  address: anyAddressSchema,
  /** Null is for every chain of the address's family. */
  chain: z.string().nullable().default(null),
  /** The memo by which an exchange credits them. It is sent as the transfer's comment. */
  comment: z.string().trim().min(1).nullable().default(null),
  /** What they are paid in, where a row names no token. */
  token: z.string().nullable().default(null),
});

/** The first address that has a chain is used where a row names none. */
export const payeeSchema = z.object({
  name: schemaOf(parseName),
  category: z.string().trim().min(1).max(LONGEST_CATEGORY).nullable().default(null),
  addresses: z.array(payeeAddressSchema).min(1, 'give at least one address').max(50),
});
export type PayeeDetails = z.output<typeof payeeSchema>;
export type Destination = z.output<typeof payeeAddressSchema>;

/** `user` is an id, and `by` the name of that time. */
export type Act = { user: string; by: string; at: string };

/** An address that is older than the record of who adds them has none of these. */
export type AddressChecks = {
  added?: Act;
  /** Who added it under another name, chain or memo, where nobody confirmed that. */
  addedBefore?: Act[];
  /** By a second person. */
  confirmed?: Act;
  /** The payee reported the amount of this test payment. */
  verified?: Act & { transfer: string };
};

export type PayeeAddress = Destination & AddressChecks;

export type Payee = Omit<PayeeDetails, 'addresses'> & { id: string; addresses: PayeeAddress[] };

/** `awaits` is what the strictest policy still needs of an address, in words. */
export type PayeeView = Omit<Payee, 'addresses'> & {
  addresses: (PayeeAddress & {
    key: string;
    awaits: string | null;
    needsConfirming: boolean;
    /** The reader added it, and so cannot confirm it. */
    isOwn: boolean;
  })[];
};

/** It changes with whatever a second person vouches for. */
export function keyOfAddress({ address, chain, comment, added }: PayeeAddress): string {
  return JSON.stringify([address, chain, comment, added?.at]);
}

/** It changes with whatever an editor shows. */
export function versionOf({ name, category, addresses }: PayeeDetails): string {
  return JSON.stringify([
    name,
    category,
    addresses.map((each) => picked(each, 'address', 'chain', 'comment', 'token')),
  ]);
}

/** What a row's payments are filed under: its payee, or else the name that the file gave. */
export function payeeKeyOf({ payee, name }: { payee?: string; name?: string }): string | null {
  return payee ?? (name === undefined ? null : `name ${KEPT_OF_NAME.exec(foldName(name))?.[0]}`);
}

export function acceptsOn({ address, chain }: Destination, on: string, family: Family): boolean {
  return chain === null ? familyByForm(address) === family : chain === on;
}

/** The address that is listed for the chain, or else for its whole family. */
export function addressOnChain<T extends Destination>(
  addresses: readonly T[],
  on: string,
  family: Family,
): T | undefined {
  const fitting = addresses.filter((each) => acceptsOn(each, on, family));
  return fitting.find(({ chain }) => chain !== null) ?? fitting[0];
}

/** What a policy still needs before the address is paid, such as `a second person`. */
export function awaitedBy(
  { secondPerson, testPayment, waitHours = 0 }: NewAddressRule,
  { added, confirmed, verified }: AddressChecks,
  now: Date,
): string | null {
  if (!added) return null;

  const until = new Date(Date.parse(added.at) + waitHours * 3_600_000);
  const lacking = [
    secondPerson && !confirmed && 'a second person to confirm it',
    testPayment && !verified && 'a test payment',
    waitHours > 0 && until > now && `its waiting time, until ${spokenTime(until.toISOString())}`,
  ].filter((each) => typeof each === 'string');
  return lacking.length > 0 ? listed(lacking) : null;
}

/** A remittance advice as one HTML page. `name` is a file's, and `payments` counts its lines. */
export type RemittanceAdvice = { name: string; html: string; payments: number };
