import type { Address } from 'viem';
import { concat, keccak256, toHex } from 'viem';
import { zip } from '../../../shared/collections.ts';
import type { Balances } from '../adapter.ts';
import { readDataCosts } from './data-fee.ts';
import { balanceOf } from './erc20.ts';
import { readAll } from './multicall.ts';
import { marketFees } from './outbox/fees.ts';
import type { Snapshot } from './snapshot.ts';
import { readGasBalance } from './snapshot.ts';

/** About what it takes to send one transfer across chains, or to refund it. */
const GAS_PER_TRANSFER = 200_000n;

/** About what one transfer's calldata compresses to. Hashes, so that it compresses no further. */
const TYPICAL_DATA = concat(Array.from({ length: 12 }, (_, word) => keccak256(toHex(word))));

export async function readBalances(
  chain: Snapshot,
  holder: Address,
  paysGas: boolean,
): Promise<Balances> {
  const listed = Object.entries(chain.config.tokens).filter(([, { kind }]) => kind !== 'nft');
  const [balances, native, fees, [data]] = await Promise.all([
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
  const costPerTransfer = data ? (GAS_PER_TRANSFER + data.gas) * fees.maxFeePerGas + data.fee : 0n;
  return { tokens, native, costPerTransfer };
}
