// The native coin of an EVM chain: a transaction for each payment, with a value and no calldata.
import { NATIVE } from '../../../shared/actions/script.ts';
import type { Spending } from '../../chains/evm/call.ts';
import { coinBalanceCall, coinPaidIn, gasOfTag } from '../../chains/evm/coin.ts';
import { readMined } from '../../chains/evm/mined.ts';
import type { SimulationCall } from '../../chains/evm/simulate.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import { behind } from '../../chains/node-errors.ts';
import { stageAt } from '../kit/evidence.ts';
import type { Followed, Observation } from '../kit/observation.ts';
import type { Estimated } from '../kit/rail.ts';

const EQUAL_PAYMENT =
  'A transaction that this journal did not sign took its nonce, and made an equal payment. The desk ' +
  'cannot tell whether that was for this transfer. Ask whoever else pays from this account. If it is ' +
  'still owed, pay it under a new reference.';

export function payCoin({ id, plan, gas }: Estimated): Spending {
  const { recipient, amount, sendBy, tag } = plan;
  return {
    ...{ to: recipient, data: '0x', value: amount },
    ...{ token: NATIVE, amount, spender: null, transfers: [id], sendBy },
    gas: gas + gasOfTag(tag),
  };
}

/** A contract may pass the coin on, as an exchange's deposit address does, so its balance may not rise. */
export function simulationOfCoin(chain: Snapshot, transfer: Estimated): SimulationCall {
  const { account, recipient, amount } = transfer.plan;
  const watch = [
    { holder: account, expected: -amount },
    { holder: recipient, expected: null },
  ].flatMap((each) => {
    const read = coinBalanceCall(chain, each.holder);
    return read ? { ...each, token: NATIVE, read } : [];
  });

  const call = payCoin(transfer);
  return { from: account, storage: [], setup: [], call, gas: call.gas, watch };
}

export async function observeCoin(
  chain: Snapshot,
  { plan, funding, settled }: Followed,
): Promise<Observation> {
  const seen = { stages: [...settled], escrow: null, conflict: null };
  const isOurs = funding.result === 'succeeded';
  if (settled.length > 0 || !(isOurs || funding.result === 'displaced')) return seen;

  const tx = await readMined(chain, funding.hash);
  if (!tx) throw behind(chain.name);

  const paid = await coinPaidIn(tx);
  const isEqual = paid?.to === plan.recipient && paid.amount === plan.amount;
  if (!isOurs) return isEqual ? { ...seen, conflict: EQUAL_PAYMENT } : seen;
  if (!isEqual)
    return { ...seen, conflict: 'The transaction succeeded, but it is not this payment.' };

  const place = { ...funding, tx: funding.hash };
  return { ...seen, stages: [stageAt('delivered', chain.name, place, paid.amount)] };
}
