import { formatMoney, type Money } from '../../../../../shared/amount.ts';
import { addressesOf, addressOn, requireChain } from '../../../../../shared/config.ts';
import { orFailure } from '../../../../../shared/errors.ts';
import { listed } from '../../../../../shared/words.ts';
import type { ChainViews } from '../../../../chains/views.ts';
import { committedSpends } from '../../../../journal/queries/policy.ts';
import type { Choices } from '../../../model/choices.ts';
import type { Desk } from '../../../model/desk.ts';

/** What an account has on one chain. */
export type Spendable = {
  chain: string;
  /** Less what is signed or approved, and not yet spent. */
  tokens: Money[];
  /** Null for a Safe, whose gas is paid by whoever executes its files. */
  native: bigint | null;
  costPerTransfer: bigint;
};

type Question = {
  account: Choices['account'];
  chains: readonly string[];
  /** Transfers that are being planned, and so take nothing from themselves. */
  own: readonly { id: string }[];
  /** A draft whose transfers count as spent too. */
  beside?: string | undefined;
};

/** A chain that gives no answer is among `unread`, and holds up no other. */
export async function readSpendable(
  { config, journal }: Desk,
  views: ChainViews,
  { account, chains, own, beside }: Question,
): Promise<{ spendable: Spendable[]; unread: string[] }> {
  const ids = new Set(own.map(({ id }) => id));
  const committed = (await committedSpends(journal.db, addressesOf(account), beside)).filter(
    ({ id }) => !ids.has(id),
  );
  const paysGas = account.signer.kind !== 'safe';
  const unread: string[] = [];

  const reads = chains.map(async (name): Promise<Spendable[]> => {
    const holder = addressOn(account, requireChain(config, name).kind);
    if (!holder || account.policy?.chains?.includes(name) === false) return [];

    const found = await orFailure(async () => {
      const { chain, adapter } = await views.open({ chain: name });
      return adapter.balances(chain, holder, paysGas);
    });
    if ('failure' in found) {
      unread.push(name);
      return [];
    }

    const debits = committed.flatMap(({ chain, debits }) => (chain === name ? debits : []));
    const tokens = found.tokens.map((held) => ({
      ...held,
      amount: debits.reduce(
        (left, [token, , amount]) => (token === held.token ? left - BigInt(amount) : left),
        held.amount,
      ),
    }));
    return [{ ...found, chain: name, tokens, native: paysGas ? found.native : null }];
  });
  return { spendable: (await Promise.all(reads)).flat(), unread };
}

export function hasGas({ native, costPerTransfer }: Spendable): boolean {
  return native === null || native >= costPerTransfer;
}

export function keyOfBalance({ chain, token }: { chain: string; token: string }): string {
  return `${chain} ${token}`;
}

/** The tokens' balances, as `allocate` takes them. */
export function balancesOf(spendable: readonly Spendable[]): Map<string, bigint> {
  return new Map(
    spendable.flatMap(({ chain, tokens }) =>
      tokens.map(({ token, amount }) => [keyOfBalance({ chain, token }), amount] as const),
    ),
  );
}

/** Each balance of a token that is above zero, in the chains' order. */
export function holdingsOf(
  spendable: readonly Spendable[],
  token: string,
): (Money & { chain: string; hasGas: boolean })[] {
  return spendable.flatMap((each) =>
    each.tokens
      .filter((held) => held.token === token && held.amount > 0n)
      .map((held) => ({ ...held, chain: each.chain, hasGas: hasGas(each) })),
  );
}

/** `500.00 USDC on base and 20.00 USDC on tron (no gas there)`. Empty where there is none. */
export function spokenHoldings(spendable: readonly Spendable[], token: string): string {
  return listed(
    holdingsOf(spendable, token).map(
      (held) => `${formatMoney(held)} on ${held.chain}${held.hasGas ? '' : ' (no gas there)'}`,
    ),
  );
}
