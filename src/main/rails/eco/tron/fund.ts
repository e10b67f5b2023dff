import { size } from 'viem';
import type { TronAddress } from '../../../../shared/families/tron.ts';
import type { Parsed } from '../../../../shared/parsed.ts';
import { explainRevert } from '../../../chains/evm/revert.ts';
import type { TronFunding } from '../../../chains/tron/build.ts';
import {
  balanceOf,
  type CallResult,
  simulateCall,
  whyTransferFails,
} from '../../../chains/tron/contracts.ts';
import type { TronSnapshot } from '../../../chains/tron/snapshot.ts';
import type { RefundFunding } from '../../kit/capabilities.ts';
import type { Checked } from '../../kit/rail.ts';
import { callAbout, publishAndFund } from '../calls.ts';
import { REVERTS } from '../contracts.ts';
import type { Leaving } from '../end.ts';
import { checkedFunding } from '../simulation.ts';

/**
 * An estimate of what funding takes besides a transfer of USDT: the Portal's 60,000 gas on the EVM,
 * and as much again for USDT's allowance and balances, which carry its surcharge.
 */
const PORTAL_ENERGY = 120_000n;

/** Funding cannot run before its approval, so its two halves are run apart. */
export async function planFunding(
  chain: TronSnapshot,
  transfers: readonly Leaving<'tron'>[],
): Promise<Checked[]> {
  const failures = transfers.map(async ({ plan: { account, from, spend, order } }) => {
    const [published, unpaid] = await Promise.all([
      simulateCall(chain, account, { contract: order.portal, data: publishAndFund(order, true) }),
      whyTransferFails(chain, {
        token: from.address,
        from: account,
        to: order.vault,
        amount: spend,
      }),
    ]);
    const isSame = published.output.startsWith(order.intentHash);
    return (
      failureOf(published) ?? unpaid ?? (isSame ? null : 'the Portal hashes the intent differently')
    );
  });
  return checkedFunding(chain, transfers, await Promise.all(failures));
}

export async function fund(
  _chain: TronSnapshot,
  transfers: readonly Leaving<'tron'>[],
): Promise<TronFunding[]> {
  return transfers.map(({ id, plan: { account, from, spend, order, sendBy } }) => ({
    purpose: 'fund',
    transfer: id,
    call: { contract: order.portal, data: publishAndFund(order) },
    payment: { token: from.address, from: account, to: order.vault, amount: spend },
    spender: { address: order.portal, energy: PORTAL_ENERGY },
    sendBy,
  }));
}

export async function refundFunding(
  chain: TronSnapshot,
  { id, plan: { account, from, order } }: Leaving<'tron'>,
  caller: TronAddress,
): Promise<Parsed<RefundFunding<'tron'>>> {
  const call = { contract: order.portal, data: callAbout(order, 'refund') };
  const [amount, result] = await Promise.all([
    balanceOf(chain, from.address, order.vault),
    simulateCall(chain, caller, call),
  ]);

  const error = failureOf(result);
  if (error) return { error };

  const payment = { token: from.address, from: order.vault, to: account, amount };
  return { value: { purpose: 'refund', transfer: id, call, payment, spender: null, sendBy: null } };
}

function failureOf({ output, error }: CallResult): string | null {
  return error && (size(output) >= 4 ? explainRevert(output, REVERTS) : error);
}
