import { larger } from '../../../shared/amount.ts';
import { isCoin } from '../../../shared/assets.ts';
import { grouped } from '../../../shared/collections.ts';
import { enterAndRun, gasToRun, payeeWatches } from '../../chains/evm/actions/runner.ts';
import type { Spending } from '../../chains/evm/call.ts';
import { transfer } from '../../chains/evm/erc20.ts';
import { findPublisher, payTogether } from '../../chains/evm/publisher.ts';
import { withTags } from '../../chains/evm/row-tags.ts';
import { spendingCall } from '../../chains/evm/simulate.ts';
import type { Carried, Estimated, RailContext, SimulationPlan } from '../kit/rail.ts';
import { payCoin, simulationOfCoin } from './coin.ts';

const TRANSFER_GAS = 90_000n;

/**
 * The publisher needs two signatures, one of them an approval, so it saves none on fewer transfers.
 */
const FEWEST_TOGETHER = 3;

export async function planSimulation(
  { origin }: RailContext,
  transfers: readonly Carried[],
): Promise<SimulationPlan[]> {
  return transfers.map(({ id, plan }) => {
    const { account, recipient, to, amount, script } = plan;
    if (isCoin(to))
      return {
        origin: simulationOfCoin(origin, { id, plan, gas: TRANSFER_GAS }),
        destination: null,
      };

    const spending = payAlone({ id, plan, gas: TRANSFER_GAS });

    if (!script) {
      const arrival = { holder: recipient, token: to.address, expected: amount };
      return { origin: spendingCall(account, spending, [arrival]), destination: null };
    }

    // The account may be a payee too, and get some of its own token back.
    const watch = grouped(
      [{ holder: account, token: to.address, expected: null }, ...payeeWatches(script)],
      ({ holder, token }) => `${holder} ${token}`,
    ).map(([first]) => first);
    return { origin: { ...spendingCall(account, spending), watch }, destination: null };
  });
}

export async function fund(
  { origin }: RailContext,
  transfers: readonly Estimated[],
): Promise<Spending[]> {
  const publisher = await findPublisher(origin);

  const { plain = [], scripted = [] } = Object.groupBy(transfers, ({ plan }) =>
    plan.script ? 'scripted' : 'plain',
  );

  const payments = grouped(plain, ({ plan }) => plan.from.address).flatMap((sameToken) => {
    if (isCoin(sameToken[0].plan.from)) return sameToken.map(payCoin);

    const fewest = sameToken.some(({ plan }) => plan.gatherSeconds) ? 1 : FEWEST_TOGETHER;
    if (!publisher || sameToken.length < fewest) return sameToken.map(payAlone);

    const items = sameToken.map(({ id, plan: { recipient, amount, sendBy, tag }, gas }) => ({
      transfer: id,
      recipient,
      amount,
      sendBy,
      tag,
      gas,
    }));
    return payTogether(publisher, sameToken[0].plan.from.address, items);
  });
  return [...payments, ...scripted.map(payAlone)];
}

function payAlone({ id, plan, gas }: Estimated): Spending {
  const { from, recipient, amount, sendBy, script } = plan;
  const call = script ? enterAndRun(script, sendBy) : transfer(from.address, recipient, amount);

  return {
    ...call,
    data: withTags(call.data, [plan]),
    token: from.address,
    amount,
    spender: script ? call.to : null,
    transfers: [id],
    gas: script ? larger(gas, gasToRun(script)) : gas,
    sendBy,
  };
}
