import pLimit from 'p-limit';
import type { Address } from 'viem';
import { sameHex } from '../../../shared/address.ts';
import { sum } from '../../../shared/amount.ts';
import { unique, zip } from '../../../shared/collections.ts';
import type { Family } from '../../../shared/families/family.ts';
import { type Plan, tokenAmountsOf } from '../../../shared/transfer.ts';
import { fundAndRun, gasToRun, payeeWatches } from '../../chains/evm/actions/runner.ts';
import { fortuneFor } from '../../chains/evm/balance-slot.ts';
import { balanceOf } from '../../chains/evm/erc20.ts';
import { tryReadAll } from '../../chains/evm/multicall.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import type { Carried, Checked, RailContext, SimulationPlan } from '../kit/rail.ts';
import { checkArrival, checkDeparture } from '../kit/ton/checks.ts';
import { type Quote, quoteTacMessage } from './capture.ts';
import { actionProxyFor, proxyVersionOf } from './layer.ts';
import { tacMessageOf } from './message.ts';
import { failureIn, feesFor } from './offer-from-ton.ts';
import type { FromTonOrder } from './order.ts';
import { type Bridge, openBridge } from './sdk.ts';

type FromTon = Plan<FromTonOrder, 'ton', Family>;

/** What the recipients on TAC hold, by token and holder, and which of them are proxies. */
type Recipients = { balances: Map<string, bigint | null>; proxies: Set<string> };

const AT_ONCE = 8;
const NOTE = "TAC's side is simulated by its sequencer.";

export async function planSimulation(
  { views, config }: RailContext<'ton', Family>,
  transfers: readonly Carried<FromTonOrder, 'ton', Family>[],
): Promise<SimulationPlan[]> {
  const bridge = await openBridge(views, config);
  const plans = transfers.map(({ plan }) => plan);
  const recipients = await readRecipients(
    bridge.tac,
    plans.filter(({ to }) => to.family === 'evm'),
  );

  return pLimit(AT_ONCE).map(plans, async (plan) => {
    const quote = await quoteTacMessage(bridge, tacMessageOf(plan, bridge.layers.tac));
    const error = failureIn(bridge, quote) ?? outdated(bridge, plan, quote);

    const origin = await checkDeparture(bridge.ton, plan);
    return {
      origin,
      destination: error
        ? { changes: [], error, note: NOTE }
        : await arrivalOf(bridge, plan, quote, recipients),
    };
  });
}

function outdated({ layers }: Bridge, plan: FromTon, quote: Quote): string | null {
  const { order } = plan;
  if (order.layers.ton !== layers.ton || order.layers.tac !== layers.tac)
    return "TAC's settings name another layer than this was planned for. Plan it again.";

  // An executor that is underpaid leaves the operation waiting, and nothing can top its fee up.
  const { evmExecutorFee, tvmExecutorFee } = feesFor(plan, quote);
  const risen = evmExecutorFee > order.executorFees.tac || tvmExecutorFee > order.executorFees.ton;
  return risen ? "TAC's executors now ask more than this was planned with. Plan it again." : null;
}

async function arrivalOf(
  bridge: Bridge,
  plan: FromTon,
  quote: Quote,
  recipients: Recipients,
): Promise<SimulationPlan['destination']> {
  const { recipient, script, order } = plan;

  if (plan.to.family === 'ton') {
    const sent = (quote.simulation.outMessages ?? []).flatMap(({ tokensBurned, tokensLocked }) => [
      ...(tokensBurned ?? []),
      ...(tokensLocked ?? []),
    ]);
    const movements = zip(script?.tokens ?? [], plan.arrivals ?? [])
      .map(([{ address }, asset]) => ({
        asset,
        amount: sum(sent.map((each) => (sameHex(each.tokenAddress, address) ? each.amount : 0n))),
      }))
      .filter(({ amount }) => amount > 0n);

    const checked = { ...(await checkArrival(bridge.ton, recipient, movements)), note: NOTE };
    return movements.length > 0
      ? checked
      : {
          ...checked,
          error: 'Its actions leave nothing to bring back to TON. Pay it to TAC instead.',
        };
  }
  if (!script) return plainArrival(bridge.tac, plan, recipients);

  const from = actionProxyFor(order.layers.tac).address;
  const fortune = await bridge.ton.once(`fortune ${script.token}`, () =>
    fortuneFor(bridge.tac, script.token, from),
  );
  const [funding, call] = fundAndRun(script);
  if (!fortune || !funding || !call) return 'unavailable';

  return {
    from,
    storage: [fortune],
    setup: [funding],
    call,
    gas: gasToRun(script),
    watch: payeeWatches(script),
  };
}

function plainArrival(
  { name: chain }: Snapshot,
  plan: FromTon,
  { balances, proxies }: Recipients,
): Checked {
  const { recipient: holder, riders } = plan;
  // What a proxy passes on is up to the proxy, so no balance can be promised.
  if (riders?.call) return { changes: [], error: null, note: NOTE };

  const changes = tokenAmountsOf(plan).map(({ to: { address: token }, amount: delta }) => {
    const before = balances.get(`${token} ${holder}`) ?? 0n;
    return { chain, holder, token, delta, before, after: before + delta };
  });
  const error = proxies.has(holder)
    ? `${holder} is a TAC proxy, and would keep tokens that come with no call. Name its method.`
    : null;
  return { changes, error, note: NOTE };
}

async function readRecipients(chain: Snapshot, plans: readonly FromTon[]): Promise<Recipients> {
  const holdings = plans.flatMap((plan) =>
    tokenAmountsOf(plan).map(({ to }) => [to.address, plan.recipient] as [Address, Address]),
  );
  const holders = unique(holdings.map(([, holder]) => holder));

  const [balances, versions] = await Promise.all([
    tryReadAll(
      chain,
      holdings.map(([token, holder]) => balanceOf(token, holder)),
    ),
    tryReadAll(chain, holders.map(proxyVersionOf)),
  ]);
  return {
    balances: new Map(
      zip(
        holdings.map((holding) => holding.join(' ')),
        balances,
      ),
    ),
    proxies: new Set(
      zip(holders, versions).flatMap(([holder, version]) => (version === 1n ? holder : [])),
    ),
  };
}
