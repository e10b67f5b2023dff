// Payments of the native coin. They log nothing, so they are read from the transaction itself.
import { type Address, checksumAddress, encodeFunctionData, type Hex, parseAbi } from 'viem';
import { behind } from '../node-errors.ts';
import type { Call } from './call.ts';
import type { Mined } from './mined.ts';
import type { Snapshot } from './snapshot.ts';

export type CoinPayment = { from: Address; to: Address; amount: bigint };

const MULTICALL = parseAbi(['function getEthBalance(address) view returns (uint256)']);

/** Null for a call that logged something: its value is a fee or a deposit, and may have gone on. */
export async function coinPaidIn({
  chain,
  from,
  logs,
  outcome,
}: Mined): Promise<CoinPayment | null> {
  if (outcome.result !== 'succeeded') return null;

  const sent = await chain.rpc({ method: 'eth_getTransactionByHash', params: [outcome.hash] });
  if (!sent) throw behind(chain.name);
  if (!sent.to || (sent.input !== '0x' && logs.length > 0)) return null;

  const [to, amount] = [checksumAddress(sent.to), BigInt(sent.value)];
  return amount > 0n && to !== from ? { from, to, amount } : null;
}

/** A call that reads a balance of the coin. Null on a chain with no Multicall3. */
export function coinBalanceCall({ config: { multicall } }: Snapshot, holder: Address): Call | null {
  return multicall
    ? { to: multicall, data: encodeFunctionData({ abi: MULTICALL, args: [holder] }) }
    : null;
}

/**
 * A payment of the coin cannot carry its row's tag: a contract may refuse calldata, and an exchange
 * may not credit it. So the tag sets the last digits of its gas limit, and equal payments of two
 * homes at one nonce still differ. Unused gas costs nothing.
 */
export function gasOfTag(tag: Hex | undefined): bigint {
  return BigInt(tag ?? 0) % 8_192n;
}
