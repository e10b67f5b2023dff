// What one transaction did to a wallet's SOL and to its token accounts. Its instructions say with whom,
// and the balances that it records say how much in all.
import { sum } from '../../../shared/amount.ts';
import { SOL, type SolanaAddress } from '../../../shared/families/solana.ts';
import { type Change, changeOf, gasOf, transferOf, type Unit } from '../history-pages.ts';
import { holdingsIn, keysOf, type Landed, solMoveIn, toReceipt, transferIn } from './receipts.ts';

/** A listed token, and the holder's associated account for it. */
export type Held = Unit & { account: SolanaAddress };

type Balances = { before: bigint; after: bigint };

/** In lamports: the rent of an account of 1,300 bytes. A token account has 165. */
const MOST_RENT = 10_000_000n;

export function changesIn(landed: Landed, holder: SolanaAddress, held: readonly Held[]): Change[] {
  const { instructions } = toReceipt(landed, true);
  const holdings = holdingsIn(keysOf(landed), landed.meta);
  const transfers = instructions.flatMap(transferIn);

  const inTokens = held.flatMap((token) => {
    const balances = tokenBalancesIn(landed, holder, token.account);
    if (!balances) return [];

    const changes = transfers
      .flatMap((transfer) => transferOf(token, token.account, transfer))
      .map((change) => {
        const owner = holdings.get(change.counterparty ?? '')?.owner;
        return owner && owner !== holder ? { ...change, counterparty: owner } : change;
      });
    // What no transfer moved was minted, burnt, or withheld as the issuer's fee.
    return [...changes, ...changeOf(token, restOf(balances, changes), null)];
  });

  const inSol = instructions.flatMap(solMoveIn).flatMap((move) => transferOf(SOL, holder, move));
  return [...inTokens, ...inSol, ...costsIn(landed, holder, inSol)];
}

/** The fee, and rent that was paid or came back. Any more than rent can be is what a program moved. */
function costsIn(landed: Landed, holder: SolanaAddress, transfers: readonly Change[]): Change[] {
  const balances = lamportsIn(landed, holder);
  if (!balances) return [];

  const { preBalances, postBalances } = landed.meta;
  const fee = keysOf(landed)[0] === holder ? landed.meta.fee : 0n;
  const rest = restOf(balances, transfers) + fee;

  const opened = postBalances.filter((has, index) => has > 0n && preBalances[index] === 0n);
  const closed = preBalances.filter((had, index) => had > 0n && postBalances[index] === 0n);
  const isRent =
    rest < 0n
      ? -rest <= MOST_RENT * BigInt(Math.max(1, opened.length))
      : rest <= MOST_RENT * BigInt(closed.length);

  return isRent ? gasOf(SOL, rest - fee) : [...changeOf(SOL, rest, null), ...gasOf(SOL, -fee)];
}

function restOf({ before, after }: Balances, changes: readonly Change[]): bigint {
  return after - before - sum(changes.map(({ amount }) => amount));
}

/** Null where the transaction does not name the address. */
export function lamportsIn(landed: Landed, address: SolanaAddress): Balances | null {
  const index = keysOf(landed).indexOf(address);
  const [before, after] = [landed.meta.preBalances[index], landed.meta.postBalances[index]];
  return before === undefined || after === undefined ? null : { before, after };
}

/** Null where the transaction records none. An account that has another owner holds nothing of the holder's. */
export function tokenBalancesIn(
  landed: Landed,
  holder: SolanaAddress,
  account: SolanaAddress,
): Balances | null {
  const index = keysOf(landed).indexOf(account);
  const [before, after] = [landed.meta.preTokenBalances, landed.meta.postTokenBalances].map(
    (balances) =>
      balances.find(
        ({ accountIndex, owner = holder }) => accountIndex === index && owner === holder,
      )?.uiTokenAmount.amount,
  );
  return before === undefined && after === undefined
    ? null
    : { before: before ?? 0n, after: after ?? 0n };
}
