// An account's TRX, permissions and resources, and what the network charges for them.
import { z } from 'zod';
import { larger } from '../../../shared/amount.ts';
import type { TronAddress } from '../../../shared/families/tron.ts';
import type { TronSnapshot } from './snapshot.ts';

/** A field that is zero is left out. */
export const amount = z
  .number()
  .nonnegative()
  .refine(Number.isInteger)
  .default(0)
  .transform(BigInt);

/** Exactly `{}`. Any other reply that lacks the usual fields is not an answer. */
export const notFound = z.strictObject({}).transform(() => null);

const permissionSchema = z.object({
  threshold: z.number(),
  keys: z.array(z.object({ address: z.string(), weight: z.number() })),
});

export const accountSchema = z
  .object({
    address: z.string(),
    balance: amount,
    create_time: z.int().default(0),
    // The spelling is java-tron's.
    latest_opration_time: z.int().optional(),
    owner_permission: permissionSchema.optional(),
  })
  .transform(
    ({ address, balance, create_time, latest_opration_time: last, owner_permission: owner }) => ({
      balance,
      createdAt: Math.floor(create_time / 1000),
      /** About when it last sent a transaction. */
      lastSentAt: last === undefined ? null : Math.floor(last / 1000),
      /** Its owner permission may have been given to other keys, or need several. */
      obeysOwnKey:
        !owner ||
        owner.keys.some((key) => key.address === address && key.weight >= owner.threshold),
    }),
  );

export type TronAccount = z.output<typeof accountSchema>;

const resourcesSchema = z
  .object({ EnergyLimit: amount, EnergyUsed: amount })
  .transform(({ EnergyLimit, EnergyUsed }) => larger(0n, EnergyLimit - EnergyUsed));

const pricesSchema = z
  .object({ chainParameter: z.array(z.object({ key: z.string(), value: z.number().default(0) })) })
  .transform(({ chainParameter }) =>
    Object.fromEntries(chainParameter.map(({ key, value }) => [key, value])),
  )
  .pipe(
    z.object({
      getEnergyFee: z.int().positive(),
      getTransactionFee: z.int(),
      getCreateAccountFee: z.int(),
      getCreateNewAccountFeeInSystemContract: z.int(),
    }),
  )
  .transform((fees) => ({
    energy: BigInt(fees.getEnergyFee),
    byte: BigInt(fees.getTransactionFee),
    activation: BigInt(fees.getCreateAccountFee + fees.getCreateNewAccountFeeInSystemContract),
  }));

/** Null until it has received TRX. Tokens alone do not activate it, and till then it cannot send. */
export function readAccount(
  { node, once }: TronSnapshot,
  address: TronAddress,
): Promise<TronAccount | null> {
  return once(`account ${address}`, () =>
    node.ask('wallet/getaccount', { address, visible: true }, z.union([notFound, accountSchema])),
  );
}

/** What is left of the energy that is staked for it, or delegated to it. */
export function readEnergy({ node, once }: TronSnapshot, address: TronAddress): Promise<bigint> {
  return once(`energy ${address}`, () =>
    node.ask('wallet/getaccountresource', { address, visible: true }, resourcesSchema),
  );
}

/** In sun, for a unit of energy, for a byte of bandwidth, and for activating an account. */
export function readPrices({ node, once }: TronSnapshot): Promise<z.output<typeof pricesSchema>> {
  return once('prices', () => node.ask('wallet/getchainparameters', {}, pricesSchema));
}

/** A sentence, if the account's own key cannot send from it. */
export async function whyCannotSend(
  chain: TronSnapshot,
  address: TronAddress,
): Promise<string | null> {
  const account = await readAccount(chain, address);
  if (!account)
    return `${address} is not activated on ${chain.name}, so it cannot send. Send it some TRX first.`;

  return account.obeysOwnKey
    ? null
    : `The key of ${address} does not hold its owner permission on ${chain.name} alone. The account belongs to other keys or needs several signatures, so send it no money.`;
}
