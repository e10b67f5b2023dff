import { type Address, encodeFunctionData, erc4626Abi, numberToHex } from 'viem';
import { addressRead, type Call, numberRead, type Read } from '../call.ts';
import { unlessRefused } from '../node.ts';
import { atHead, type Snapshot } from '../snapshot.ts';

export const DEPOSIT = 'deposit(uint256 assets, address receiver)';

const abi = erc4626Abi;
const DAY_SECONDS = 86_400;

/** So many shares that a day's yield is not lost in rounding. */
const MANY_SHARES = 10n ** 30n;

export function assetOfVault(vault: Address): Read<Address> {
  return addressRead(vault, encodeFunctionData({ abi, functionName: 'asset' }));
}

export function worthOfShares(vault: Address, shares: bigint): Read<bigint> {
  return numberRead(
    vault,
    encodeFunctionData({ abi, functionName: 'convertToAssets', args: [shares] }),
  );
}

export function withdrawAssets(vault: Address, assets: bigint, holder: Address): Call {
  return {
    to: vault,
    data: encodeFunctionData({ abi, functionName: 'withdraw', args: [assets, holder, holder] }),
  };
}

export function redeemShares(vault: Address, shares: bigint, holder: Address): Call {
  return {
    to: vault,
    data: encodeFunctionData({ abi, functionName: 'redeem', args: [shares, holder, holder] }),
  };
}

/**
 * ERC-4626 publishes no rate, so this simulates a share's value on two consecutive days. Null if
 * the node cannot simulate that, or the vault does not accrue with time alone.
 */
export async function rateOfVault(chain: Snapshot, vault: Address): Promise<number | null> {
  const { to, data } = worthOfShares(vault, MANY_SHARES);
  const worthAfter = async (seconds: number): Promise<bigint | null> => {
    const block = {
      blockOverrides: { time: numberToHex(chain.head.time + seconds) },
      calls: [{ to, data }],
    };
    const blocks = await unlessRefused(
      chain.rpc({
        method: 'eth_simulateV1',
        params: [{ blockStateCalls: [block] }, atHead(chain)],
      }),
    );

    const call = blocks?.at(-1)?.calls[0];
    return call?.status === '0x1' && call.returnData !== '0x' ? BigInt(call.returnData) : null;
  };

  const [today, tomorrow] = await Promise.all([worthAfter(1), worthAfter(1 + DAY_SECONDS)]);
  if (!today || !tomorrow || tomorrow === today) return null;
  return (10_000 * 365 * Number(tomorrow - today)) / Number(today);
}
