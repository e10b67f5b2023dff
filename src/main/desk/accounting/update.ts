// Brings the books up to each chain's final block.
import { grouped, unique } from '../../../shared/collections.ts';
import { addressOn } from '../../../shared/config.ts';
import { orFailure } from '../../../shared/errors.ts';
import { type Named, type Wallet, walletKey } from '../../../shared/statement.ts';
import type { Desk } from '../model/desk.ts';
import { refresh } from '../tracking/refresh.ts';
import { createPricer } from './prices.ts';
import { rematch } from './rematch.ts';
import { scanWallet } from './scan.ts';
import { settleTransfers } from './settle.ts';

/** Gives what could not be read. It may be cut off anywhere, and several processes may run it. */
export async function updateBooks(desk: Desk, only: Partial<Named> = {}): Promise<string[]> {
  const wallets = walletsOf(desk).filter(
    ({ account, chain }) =>
      account === (only.account ?? account) && chain === (only.chain ?? chain),
  );
  const views = desk.chains.views();
  const price = createPricer(desk.config, views);

  // The final blocks are fixed first, so that the journal then knows each transaction in them.
  await Promise.allSettled(wallets.map((wallet) => views.any(wallet)));
  const { failures } = await refresh(desk);

  await Promise.all(
    grouped(wallets, ({ chain }) => chain).map(async (onChain) => {
      for (const wallet of onChain) {
        const result = await orFailure(async () => {
          await rematch(desk, wallet);
          await scanWallet(desk, views, price, wallet);
          return {};
        });
        if ('failure' in result) failures.push(result.failure);
      }
    }),
  );
  await settleTransfers(desk);
  return unique(failures);
}

export function walletsOf({ config }: Pick<Desk, 'config'>): (Wallet & Named)[] {
  const all = Object.entries(config.accounts).flatMap(([account, settings]) =>
    Object.entries(config.chains).flatMap(([chain, { kind, id: chainId }]) => {
      const holder = addressOn(settings, kind);
      return holder ? { account, chain, holder, chainId } : [];
    }),
  );
  return grouped(all, walletKey).map(([first]) => first);
}
