// What the chains themselves say that an address holds.
import { type Address, parseAbi } from 'viem';
import { holding, market } from '../support/actions.ts';
import { usdc } from '../support/desk.ts';
import type { FileRow } from '../support/files.ts';
import type { FullDesk } from './round.ts';

export function isCoin({ practice }: FullDesk, chain: string, token: string): boolean {
  return practice.config.chains[chain]!.gasToken === token;
}

export function balanceOf(
  desk: FullDesk,
  { chain, token, holder }: { chain: string; token: string; holder: string },
): Promise<bigint> {
  const { practice, ton, tron, solana } = desk;
  const address = practice.config.chains[chain]!.tokens[token]?.address;
  const coin = isCoin(desk, chain, token);

  if (chain === 'ton') return coin ? ton.tonBalance(holder) : ton.jettonBalance(holder, address);
  if (chain === 'tron') return coin ? tron.trx(holder) : tron.balance(holder);
  if (chain === 'solana') return coin ? solana.lamports(holder) : solana.balance(holder);
  return coin
    ? practice.client(chain as 'base').getBalance({ address: holder as Address })
    : practice.balance(chain as 'base', token, holder as Address);
}

/** With what the row's action lent for the recipient, and what its fallback got instead. */
export async function receivedBy(desk: FullDesk, row: Omit<FileRow, 'amount'>): Promise<bigint> {
  const { recipient, chain, token, actions, fallback } = row as FileRow;
  const [paid, fell, lent] = await Promise.all([
    balanceOf(desk, { chain, token, holder: recipient }),
    fallback ? balanceOf(desk, { chain, token, holder: fallback }) : 0n,
    actions?.includes('lend') ? lentFor(desk, recipient) : 0n,
  ]);
  return paid + fell + lent;
}

/** To the nearest whole token, which leaves out the interest. */
async function lentFor({ practice }: FullDesk, holder: Address): Promise<bigint> {
  const reserve = await practice.client('arbitrum').readContract({
    address: market(practice, 'aave'),
    abi: parseAbi(['function getReserveData(address) view returns (uint256[8], address aToken)']),
    functionName: 'getReserveData',
    args: [practice.token('arbitrum', 'USDC')],
  });
  return (((await holding(practice, reserve[1], holder)) + usdc('0.5')) / usdc('1')) * usdc('1');
}
