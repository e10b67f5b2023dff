import { type Address, concat, keccak256, toHex } from 'viem';
import type { Money } from '../../../../shared/amount.ts';
import { zip } from '../../../../shared/collections.ts';
import { chainsOf } from '../../../../shared/config.ts';
import { GAS_TOKEN_DECIMALS } from '../../../../shared/families/evm.ts';
import { NATIVE_TON, TON_COIN } from '../../../../shared/families/ton-address.ts';
import type { AccountBalances, GasBalance } from '../../../../shared/overview.ts';
import { readDataCosts } from '../../../chains/evm/data-fee.ts';
import { balanceOf } from '../../../chains/evm/erc20.ts';
import { readAll } from '../../../chains/evm/multicall.ts';
import { marketFees } from '../../../chains/evm/outbox/fees.ts';
import { readGasBalance, type Snapshot } from '../../../chains/evm/snapshot.ts';
import type { TonSnapshot } from '../../../chains/ton/snapshot.ts';
import type { Desk } from '../../model/desk.ts';
import { orFailure } from '../../model/failures.ts';

type Balances = { tokens: Money[]; gas: GasBalance };

/** About what it takes to send one transfer across chains, or to refund it. */
const GAS_PER_TRANSFER = 200_000n;
/** What a transfer across TAC's bridge must have attached, in nanotons. */
const TON_PER_TRANSFER = 800_000_000n;
const FEW_TRANSFERS = 25;

/** What each account holds on each chain. A chain that gives no answer holds up no other. */
export function readHoldings({ config, chains }: Desk): Promise<AccountBalances[]> {
  const views = chains.views();

  const holding = async (
    account: string,
    address: string,
    chain: string,
    read: () => Promise<Balances>,
  ): Promise<AccountBalances> => {
    const found = await orFailure(read);
    return {
      account,
      address,
      chain,
      ...('failure' in found ? { trouble: found.failure } : found),
    };
  };

  const reads = Object.entries(config.accounts).flatMap(([account, { address, ton, signer }]) => [
    ...Object.keys(chainsOf(config, 'evm')).flatMap((chain) =>
      address
        ? holding(account, address, chain, async () =>
            readBalances(await views({ chain }), address, signer.kind !== 'safe'),
          )
        : [],
    ),
    ...Object.keys(chainsOf(config, 'ton')).flatMap((chain) =>
      ton
        ? holding(account, ton.address, chain, async () =>
            readOnTon(await views.ton({ chain }), ton.address),
          )
        : [],
    ),
  ]);
  return Promise.all(reads);
}

async function readOnTon(chain: TonSnapshot, holder: string): Promise<Balances> {
  const { balanceOn } = await import('../../../chains/ton/tokens.ts');
  const jettons = Object.entries(chain.config.tokens).filter(
    ([, { address, kind }]) => address !== NATIVE_TON && kind !== 'nft',
  );

  const tokens = await Promise.all(
    jettons.map(async ([token, asset]) => ({
      token,
      decimals: asset.decimals,
      amount: await balanceOn(chain, { asset }, holder),
    })),
  );
  const amount = await balanceOn(chain, { asset: { address: NATIVE_TON } }, holder);
  return {
    tokens,
    gas: gasBalance({ ...TON_COIN, amount }, TON_PER_TRANSFER, tokens),
  };
}

/** About what one transfer's calldata compresses to. Hashes, so that it compresses no further. */
const TYPICAL_DATA = concat(Array.from({ length: 12 }, (_, word) => keccak256(toHex(word))));

async function readBalances(chain: Snapshot, holder: Address, paysGas: boolean): Promise<Balances> {
  const listed = Object.entries(chain.config.tokens).filter(([, { kind }]) => kind !== 'nft');
  const [balances, amount, fees, [data]] = await Promise.all([
    readAll(
      chain,
      listed.map(([, { address }]) => balanceOf(address, holder)),
    ),
    readGasBalance(chain, holder),
    marketFees(chain),
    readDataCosts(
      chain,
      paysGas ? [{ to: holder, data: TYPICAL_DATA, gas: GAS_PER_TRANSFER }] : [],
    ),
  ]);

  const tokens = zip(listed, balances).map(([[token, { decimals }], amount]) => ({
    token,
    decimals,
    amount,
  }));
  const held = { token: chain.config.gasToken, decimals: GAS_TOKEN_DECIMALS, amount };
  return {
    tokens,
    gas: gasBalance(
      held,
      data ? (GAS_PER_TRANSFER + data.gas) * fees.maxFeePerGas + data.fee : 0n,
      tokens,
    ),
  };
}

function gasBalance(held: Money, cost: bigint, tokens: readonly Money[]): GasBalance {
  const transfers = cost === 0n ? null : Number(held.amount / cost);
  const low =
    transfers !== null && transfers < FEW_TRANSFERS && tokens.some(({ amount }) => amount > 0n);
  return { ...held, transfers, low };
}
