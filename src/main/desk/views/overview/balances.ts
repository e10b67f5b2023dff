import { addressOn } from '../../../../shared/config.ts';
import { orFailure } from '../../../../shared/errors.ts';
import type { ChainConfig } from '../../../../shared/families/registry.ts';
import { FAMILIES } from '../../../../shared/families/registry.ts';
import type { AccountBalances, GasBalance } from '../../../../shared/overview.ts';
import type { Balances } from '../../../chains/adapter.ts';
import type { ChainViews } from '../../../chains/views.ts';
import type { Desk } from '../../model/desk.ts';

const FEW_TRANSFERS = 25;

/** What each account holds on each chain. A chain that gives no answer holds up no other. */
export function readHoldings({ config, chains }: Desk): Promise<AccountBalances[]> {
  const views = chains.views();

  const reads = Object.entries(config.accounts).flatMap(([account, settings]) =>
    Object.entries(config.chains).flatMap(([chain, { kind }]) => {
      const address = addressOn(settings, kind);
      const paysGas = settings.signer.kind !== 'safe';
      return address ? readAccount(views, { account, address, chain }, paysGas) : [];
    }),
  );
  return Promise.all(reads);
}

async function readAccount(
  views: ChainViews,
  holder: Pick<AccountBalances, 'account' | 'address' | 'chain'>,
  paysGas: boolean,
): Promise<AccountBalances> {
  const found = await orFailure(async () => {
    const { chain, adapter } = await views.open(holder);
    const balances = await adapter.balances(chain, holder.address, paysGas);
    return { tokens: balances.tokens, gas: gasBalance(chain.config, balances) };
  });
  return { ...holder, ...('failure' in found ? { trouble: found.failure } : found) };
}

function gasBalance(
  { kind, gasToken: token }: ChainConfig,
  { tokens, native, costPerTransfer }: Balances,
): GasBalance {
  const transfers = costPerTransfer === 0n ? null : Number(native / costPerTransfer);
  const low =
    transfers !== null && transfers < FEW_TRANSFERS && tokens.some(({ amount }) => amount > 0n);
  return { token, decimals: FAMILIES[kind].nativeCoin.decimals, amount: native, transfers, low };
}
