// Compares a desk's books with what the tokens themselves say. Every test that has a desk ends with it.
import { type Address, erc20Abi, getAbiItem, parseUnits } from 'viem';
import { isPayment, isRefund } from '../../src/shared/holdings.ts';
import type { PracticeEvmChain } from '../../src/shared/practice-network.ts';
import { isOurs } from '../../src/shared/transfer-state.ts';
import type { TransferView } from '../../src/shared/views.ts';
import type { Practice } from './practice.ts';

type Entry = { chain: string; token: string; holder: string; amount: bigint };

const TRANSFER = getAbiItem({ abi: erc20Abi, name: 'Transfer' });

/** What the books say that each address gained, or as a negative amount lost. */
export function entriesOf({ account, from, books, holdings, riders }: TransferView): Entry[] {
  const sent = [{ ...from, amount: books.left }, ...((books.left > 0n && riders.also) || [])];
  return [
    ...sent.map(({ token, amount }) => ({
      chain: from.chain,
      token,
      holder: account,
      amount: -amount,
    })),
    ...holdings
      .filter((each) => (isPayment(each) || isRefund(each)) && each.role !== 'contract')
      .map((each) => ({ ...each, holder: each.holder! })),
  ];
}

export function totalOf(entries: Entry[], like: Partial<Entry>): bigint {
  return entries
    .filter((entry) => Object.entries(like).every(([key, value]) => (entry as any)[key] === value))
    .reduce((total, { amount }) => total + amount, 0n);
}

/** A sum that fails is a fault, unless the desk itself has asked for a person's attention. */
export function unbalanced(transfers: TransferView[]): string[] {
  return transfers.flatMap(({ id, status, books }) => {
    const placed = books.delivered + books.fees + books.returned + books.redirected + books.held;
    const gap = books.left + books.added - placed;
    return gap === 0n || status === 'attention' ? [] : `${id} is ${status}, and lacks ${gap}.`;
  });
}

/**
 * The account's balance must be its opening balance, plus its books, plus what moved in transactions of
 * which no transfer knows. Everybody else must have got just what the books say, in those that they name.
 */
export async function auditChain(
  practice: Practice,
  chain: PracticeEvmChain,
  transfers: TransferView[],
  opening: { account: Address; block: bigint; wholeTokens: string },
): Promise<string[]> {
  const ours = transfers.filter(isOurs);
  const entries = ours.flatMap(entriesOf).filter((entry) => entry.chain === chain);
  const named = new Set(
    ours.flatMap(({ stages, originTx, status, stale }) => [
      ...stages.map(({ tx }) => tx),
      status === 'sending' || stale ? null : originTx,
    ]),
  );

  const tokens = Object.entries(practice.config.chains[chain]!.tokens).filter(
    ([, { kind }]) => kind !== 'nft',
  );
  const logs = await practice.client(chain).getLogs({
    address: tokens.map(([, { address }]) => address),
    event: TRANSFER,
    fromBlock: opening.block,
    strict: true,
  });
  const faults: string[] = [];

  for (const [token, { address, decimals }] of tokens) {
    const own = logs.filter(
      (log) => log.address === address.toLowerCase() && log.blockNumber > opening.block,
    );
    const gains = { named: new Map<string, bigint>(), other: new Map<string, bigint>() };
    for (const { args, transactionHash } of own) {
      const gained = named.has(transactionHash) ? gains.named : gains.other;
      gained.set(args.from, (gained.get(args.from) ?? 0n) - args.value);
      gained.set(args.to, (gained.get(args.to) ?? 0n) + args.value);
    }

    const { account } = opening;
    const booked = Map.groupBy(
      entries.filter((entry) => entry.token === token),
      ({ holder }) => holder,
    );
    if (own.length === 0 && booked.size === 0) continue;

    const before = parseUnits(opening.wholeTokens, decimals) + (gains.other.get(account) ?? 0n);
    gains.named.set(account, (await practice.balance(chain, token, account)) - before);

    for (const holder of new Set([account, ...booked.keys()])) {
      const [said, shown] = [totalOf(booked.get(holder) ?? [], {}), gains.named.get(holder) ?? 0n];
      if (said === shown) continue;
      const who = holder === account ? 'the account' : holder;
      faults.push(`The books give ${who} ${said} of ${token} on ${chain}, and the chain ${shown}.`);
    }
  }
  return faults;
}
