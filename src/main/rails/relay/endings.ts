// The outcome of a deposit. Relay names its transactions, and the tokens' logs show what they did.
import type { Address, Hex } from 'viem';
import { formatMoney, rescaleUp } from '../../../shared/amount.ts';
import { grouped, lowest, must, zip } from '../../../shared/collections.ts';
import type { Asset, EvmPlan } from '../../../shared/transfer.ts';
import { isArrival, type Stage, type StageName } from '../../../shared/transfer-state.ts';
import { readTokenTransfers } from '../../chains/evm/logs.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import { type Delivery, verifyDeliveries } from '../kit/delivery.ts';
import { leastRefund, stageAt } from '../kit/evidence.ts';
import type { Followed } from '../kit/observation.ts';
import type { RailContext } from '../kit/rail.ts';
import { mayRefundRecipient, type RelayOrder } from './order.ts';
import { type Payout, readPayouts } from './payouts.ts';
import { hearOf } from './reports.ts';
import { type Report, serviceOn } from './service.ts';

export type Ending = {
  stages: Stage[];
  report?: Report;
  conflict?: string | undefined;
  unseen?: string;
};

type Transfer = Followed<RelayOrder>;
type Pointed = { plan: EvmPlan<RelayOrder>; txs: Hex[]; tied?: true };

/** A transaction that moved the right token to the right payee, and whether that is enough. */
type Finding = Delivery & { tx: Hex; chain: string };

/** The service is asked only about those whose ending the chains have not shown already. */
export async function findEndings(
  context: RailContext,
  funded: readonly Transfer[],
): Promise<Map<Transfer, Ending>> {
  const endings = new Map<Transfer, Ending>();
  const stillOpen = (): Transfer[] => funded.filter((each) => !endings.has(each));

  for (const transfer of funded) {
    const stages = endsAmong(transfer.settled);
    const whole = stages.length >= endsAmong(transfer.lastSeen).length;
    if (stages.length > 0 && whole) endings.set(transfer, { stages });
  }

  const arrived = stillOpen().flatMap((transfer) => {
    const [end, second] = endsAmong(transfer.lastSeen);
    if (!end?.tx || second || !isArrival(end)) return [];
    return { transfer, plan: transfer.plan, txs: [end.tx as Hex], tied: true as const };
  });
  for (const [{ transfer }, [fill]] of zip(
    arrived,
    await findFills(context.destination, arrived),
  )) {
    if (fill && 'stage' in fill) endings.set(transfer, { stages: [fill.stage] });
  }

  const open = stillOpen();
  if (open.length === 0) return endings;

  const heard = await hearOf(serviceOn(context), open);
  const reported = open.flatMap((transfer) => {
    const report = must(heard.get(transfer.id));
    if ('status' in report) return { transfer, report, plan: transfer.plan, txs: report.txs };

    endings.set(transfer, { stages: [], ...report });
    return [];
  });

  // A refund on the destination pays the recipient, just as a plain fill does. Only Relay's report
  // and the amount tell the two apart, and after either the recipient has the money.
  const fills = await findFills(
    context.destination,
    reported.map(({ plan, txs, report }) => ({
      plan,
      txs: report.status === 'refund' && refundLooksLikeFill(plan) ? [] : txs,
    })),
  );
  const others = zip(reported, fills).map(([{ plan, txs, report }, found]) => ({
    plan,
    txs: txs.filter((tx) => report.status !== 'success' && tx !== stageOf(found)?.tx),
  }));
  const refunds = await Promise.all([
    findRefunds(context, 'origin', 'account', reported),
    findRefunds(context, 'destination', 'account', others),
    findRefunds(
      context,
      'destination',
      'recipient',
      // Where the calls are unknown, the recipient is only Relay's router.
      others.map(({ plan, txs }) => ({
        plan,
        txs: mayRefundRecipient(plan) && !plan.found?.opaque ? txs : [],
      })),
    ),
  ]);

  for (const [index, { transfer, report }] of reported.entries()) {
    const returns = refunds.flatMap((found) => must(found[index]));
    endings.set(transfer, endingOf(report, must(fills[index]), returns));
  }
  return endings;
}

/** Without the service, which may have forgotten an order whose deposit is gone. */
export async function searchForFills(
  chain: Snapshot,
  transfers: readonly Transfer[],
): Promise<(Stage | undefined)[]> {
  const payments = await readTokenTransfers(chain, {
    tokens: transfers.map(({ plan }) => plan.to.address),
    side: 'to',
    holders: transfers.map(({ plan }) => payeeOf(plan)),
    after: lowest(transfers.map(({ cursor }) => cursor.destination)),
  });
  const byPayee = Map.groupBy(payments, ({ to }) => to);

  const pointed = transfers.map(({ plan }) => {
    const enough = byPayee.get(payeeOf(plan))?.filter(({ amount }) => amount >= plan.amount) ?? [];
    return { plan, txs: enough.map(({ tx }) => tx) };
  });
  return (await findFills(chain, pointed)).map(stageOf);
}

function payeeOf({ script, recipient }: EvmPlan): Address {
  return script?.runner ?? recipient;
}

function refundLooksLikeFill(plan: EvmPlan<RelayOrder>): boolean {
  return mayRefundRecipient(plan) && !plan.script && !plan.found?.opaque;
}

function endsAmong(stages: readonly Stage[]): Stage[] {
  return stages.filter((stage) => isArrival(stage) || stage.name === 'refunded');
}

function stageOf(findings: readonly Finding[]): Stage | undefined {
  return findings.find((finding) => 'stage' in finding)?.stage;
}

function endingOf(report: Report, fills: readonly Finding[], returns: readonly Finding[]): Ending {
  const fill = stageOf(fills);
  // A refund to the account must not hide one to the recipient, or the transfer could be resent.
  const refunds = grouped(
    returns.flatMap((finding) => ('stage' in finding ? finding.stage : [])),
    ({ to }) => to ?? '',
  ).map(([first]) => first);
  const distinctRefunds = grouped(refunds, ({ tx }) => `${tx}`).map(([first]) => first);
  const reason = report.failReason ? { reason: report.failReason } : {};
  const wrong = [...fills, ...returns].find((finding) => 'lacking' in finding);

  return {
    stages: [
      ...(fill ? [fill] : []),
      ...distinctRefunds.map((refund) => ({ ...refund, ...reason })),
    ],
    report,
    conflict: wrong && `Relay points at ${wrong.tx} on ${wrong.chain}, but ${wrong.lacking}.`,
  };
}

async function findFills(chain: Snapshot, pointed: readonly Pointed[]): Promise<Finding[][]> {
  const leads = pointed.map(({ plan, ...rest }) => ({
    ...rest,
    orderId: plan.order.id,
    token: plan.to.address,
    payee: payeeOf(plan),
    after: plan.since.destination,
  }));
  const found = zip(pointed, await readPayouts(chain, leads));

  const claims = found.flatMap(([{ plan }, payouts]) =>
    payouts.flatMap((place) => (plan.script && place.tied ? { plan, place } : [])),
  );
  const runs = new Map(
    zip(
      claims.map(({ place }) => place),
      await verifyDeliveries(chain, 'delivered', claims),
    ),
  );

  return found.map(([{ plan }, payouts]) =>
    payouts.map((payout) => {
      const finding = evaluate('delivered', plan.to, payout, plan.amount);
      const run = runs.get(payout);
      return run ? { tx: payout.tx, chain: chain.name, ...run } : finding;
    }),
  );
}

async function findRefunds(
  context: RailContext,
  end: 'origin' | 'destination',
  payee: 'account' | 'recipient',
  pointed: readonly Pointed[],
): Promise<Finding[][]> {
  const side = end === 'origin' ? 'from' : 'to';
  const leads = pointed.map(({ plan, txs }) => ({
    txs,
    orderId: plan.order.id,
    token: plan[side].address,
    payee: plan[payee],
    after: plan.since[end],
  }));

  const whole = (plan: EvmPlan): bigint =>
    rescaleUp(plan.spend, plan.from.decimals, plan[side].decimals);

  return zip(pointed, await readPayouts(context[end], leads)).map(([{ plan }, payouts]) =>
    payouts.map((payout) => {
      const finding = evaluate(
        'refunded',
        plan[side],
        payout,
        leastRefund(whole(plan), plan[side]),
      );
      return 'stage' in finding && payee === 'recipient'
        ? { ...finding, stage: { ...finding.stage, to: plan.recipient } }
        : finding;
    }),
  );
}

function evaluate(name: StageName, asset: Asset, payout: Payout, least: bigint): Finding {
  const { tx, amount, tied } = payout;
  const where = { tx, chain: asset.chain };

  if (!tied) return { ...where, lacking: 'that transaction is not for this order' };
  if (amount < least)
    return { ...where, lacking: `it paid only ${formatMoney({ ...asset, amount })}` };
  return { ...where, stage: stageAt(name, asset.chain, payout, amount) };
}
