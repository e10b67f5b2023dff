// Stands in for Across's dataworker and hub, which refund expired deposits in bundles.
import { type AbiFunction, encodeAbiParameters, getAbiItem, keccak256, toHex } from 'viem';
import { sum } from '../../../shared/amount.ts';
import { type Group, grouped, must } from '../../../shared/collections.ts';
import type { Backoff } from '../backoff.ts';
import type { Chain } from '../evm/chain.ts';
import { callTo } from '../evm/contracts.ts';
import { awaitsBlock, type Call, sendAs } from '../evm/roles.ts';
import { findToken } from '../evm/tokens.ts';
import { HUB_ROLE, POOL, pool } from './contracts.ts';
import { addressIn, type Deposit, fillOf, type Ledgers } from './ledger.ts';

/** From a deposit's deadline to its refund. */
const BUNDLE_SECONDS = 5_400;

const EXECUTE = getAbiItem({ abi: pool.abi, name: 'executeRelayerRefundLeaf' }) as AbiFunction;

export async function refundOn(chain: Chain, ledgers: Ledgers, backoff: Backoff): Promise<void> {
  const due = async (): Promise<Deposit[]> => {
    const all = await ledgers.read();
    return (all.get(chain)?.deposits ?? []).filter(
      (deposit) =>
        !deposit.sweptIn &&
        !fillOf(all, deposit) &&
        findToken(chain.name, addressIn(deposit.inputToken)),
    );
  };
  const open = await due();
  if (open.length === 0) return;

  const all = [...(await ledgers.read()).keys()];
  const cutoff = Math.min(...(await Promise.all(all.map((each) => each.time())))) - BUNDLE_SECONDS;
  const isExpired = ({ fillDeadline }: Deposit): boolean => fillDeadline <= cutoff;
  if (!open.some(isExpired) || (await awaitsBlock(chain, HUB_ROLE))) return;

  // Read again after the clocks, so that no fill, and no earlier bundle, can be missed.
  await ledgers.readAfresh();
  const leaves = grouped((await due()).filter(isExpired), ({ inputToken }) => inputToken).filter(
    ([{ key }]) => backoff.isDue(`refund ${key}`),
  );
  for (const [{ key }] of leaves) backoff.postpone(`refund ${key}`);

  const next = must((await ledgers.read()).get(chain)).cutoffs.length;
  const calls = leaves.flatMap((deposits, index) => bundleOf(next + index, cutoff, deposits));
  if (calls.length > 0) await sendAs(chain, HUB_ROLE, calls);
}

/** A tree of one leaf, whose hash is its root. An address gets one sum for all its deposits. */
function bundleOf(id: number, cutoff: number, deposits: Group<Deposit>): Call[] {
  const owed = grouped(deposits, ({ depositor }) => depositor);
  const leaf = {
    amountToReturn: 0n,
    chainId: deposits[0].originChainId,
    refundAmounts: owed.map((own) => sum(own.map(({ inputAmount }) => inputAmount))),
    leafId: 0,
    l2TokenAddress: addressIn(deposits[0].inputToken),
    refundAddresses: owed.map(([{ depositor }]) => addressIn(depositor)),
  };
  const root = keccak256(encodeAbiParameters([must(EXECUTE.inputs[1])], [leaf]));

  // There are no slow fills here, so their root stores the cutoff, and the logs alone show who was
  // refunded.
  return [
    callTo(POOL, pool.abi, 'relayRootBundle', root, toHex(cutoff, { size: 32 })),
    callTo(POOL, pool.abi, EXECUTE.name, id, leaf, []),
  ];
}
