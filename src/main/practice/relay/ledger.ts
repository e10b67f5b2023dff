import type { Deposit, Paid, RelayChain } from './chain.ts';
import type { QuoteBook, Quoted } from './quote-book.ts';

export type Progress = { deposit: Deposit | undefined; payout: Paid | undefined };

/** Reads the chains, and then tells how far any quote has got. */
export type ReadProgress = () => Promise<(quoted: Quoted) => Progress>;

/** Reading Tron or Solana may start it, so a chain that no quote names is left alone. */
export function quotedChains(chains: readonly RelayChain[], book: QuoteBook): RelayChain[] {
  return chains.filter(({ name }) => book.chainNames.has(name));
}

export function followOrders(chains: readonly RelayChain[], book: QuoteBook): ReadProgress {
  return async () => {
    const readings = quotedChains(chains, book).map(
      async (chain) => [chain.name, await chain.read()] as const,
    );
    const ledgers = new Map(await Promise.all(readings));

    return ({ orderId, order }) => {
      const { chainId, currency } = order.inputs[0].payment;
      const [origin, destination] = [ledgers.get(chainId), ledgers.get(order.output.chainId)];

      return {
        deposit: origin?.deposits.get(orderId)?.find(({ token }) => token === currency),
        payout: destination?.payouts.get(orderId) ?? origin?.payouts.get(orderId),
      };
    };
  };
}
