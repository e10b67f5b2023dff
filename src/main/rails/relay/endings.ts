// The outcome of a deposit. Relay names its transactions, and the tokens' logs show what they did.
import { formatMoney, rescaleUp } from '../../../shared/amount.ts';
import { grouped, must, zip } from '../../../shared/collections.ts';
import type { TxId } from '../../../shared/families/family.ts';
import { FAMILIES } from '../../../shared/families/registry.ts';
import type { Asset } from '../../../shared/transfer.ts';
import { isArrival, type Stage, type StageName } from '../../../shared/transfer-state.ts';
import type { SnapshotOn } from '../../chains/adapter.ts';
import { type Claim, type Delivery, verifyDeliveries } from '../kit/delivery.ts';
import { leastRefund, stageAt } from '../kit/evidence.ts';
import { mayRefundRecipient, type RelayPlan, type Served } from './order.ts';
import type { Lead, Payout, RelayContext, Tracked } from './part.ts';
import { partOf } from './parts.ts';
import { hearOf } from './reports.ts';
import { type Report, serviceOn } from './service.ts';

export type Ending = {
  stages: Stage[];
  report?: Report;
  conflict?: string | undefined;
  unseen?: string;
};

type Chain = SnapshotOn<Served>;
type Pointed = { plan: RelayPlan; txs: string[]; tied?: true };

/** A transaction that moved the right token to the right payee, and whether that is enough. */
type Finding = Delivery & { tx: TxId; chain: string };

/** The service is asked only about those whose ending the chains have not shown already. */
export async function findEndings(
  context: RelayContext,
  funded: readonly Tracked[],
): Promise<Map<Tracked, Ending>> {
  const endings = new Map<Tracked, Ending>();
  const stillOpen = (): Tracked[] => funded.filter((each) => !endings.has(each));

  for (const transfer of funded) {
    const stages = endsAmong(transfer.settled);
    const whole = stages.length >= endsAmong(transfer.lastSeen).length;
    if (stages.length > 0 && whole) endings.set(transfer, { stages });
  }

  const arrived = stillOpen().flatMap((transfer) => {
    const [end, second] = endsAmong(transfer.lastSeen);
    if (!end?.tx || second || !isArrival(end)) return [];
    return { transfer, plan: transfer.plan, txs: [end.tx], tied: true as const };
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
    txs: idsOn(context.destination, txs).filter(
      (tx) => report.status !== 'success' && tx !== stageOf(found)?.tx,
    ),
  }));
  const refunds = await Promise.all([
    findRefunds(context, 'origin', 'account', reported),
    findRefunds(
      context,
      'destination',
      'account',
      // In another family the account has another address, which no order names.
      others.map(({ plan, txs }) => ({
        plan,
        txs: plan.from.family === plan.to.family ? txs : [],
      })),
    ),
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
  chain: Chain,
  transfers: readonly Tracked[],
): Promise<(Stage | undefined)[]> {
  const { searchPayments } = await partOf(chain.config.kind);
  const payments = await searchPayments(
    chain,
    transfers.map(({ plan, cursor }) => ({
      token: plan.to.address,
      payee: payeeOf(plan),
      after: cursor.destination,
    })),
  );
  const byPayee = Map.groupBy(payments, ({ to }) => to);

  const pointed = transfers.map(({ plan }) => {
    const enough = byPayee.get(payeeOf(plan))?.filter(({ amount }) => amount >= plan.amount) ?? [];
    return { plan, txs: enough.map(({ tx }) => tx) };
  });
  return (await findFills(chain, pointed)).map(stageOf);
}

function payeeOf({ script, recipient }: RelayPlan): string {
  return script?.runner ?? recipient;
}

function refundLooksLikeFill(plan: RelayPlan): boolean {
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

async function findFills(chain: Chain, pointed: readonly Pointed[]): Promise<Finding[][]> {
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
  // Only EVM chains run actions.
  const deliveries =
    'rpc' in chain ? await verifyDeliveries(chain, 'delivered', claims as Claim[]) : [];
  const runs = new Map(
    zip(
      claims.map(({ place }) => place),
      deliveries,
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
  context: RelayContext,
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

  const whole = (plan: RelayPlan): bigint =>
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

async function readPayouts(chain: Chain, leads: readonly Lead<Served>[]): Promise<Payout[][]> {
  const here = leads.map((lead) => ({ ...lead, txs: idsOn(chain, lead.txs) }));
  return (await partOf(chain.config.kind)).readPayouts(chain, here);
}

/** Relay lists a request's transactions without their chains. This keeps those that may be on one. */
function idsOn({ config }: Chain, txs: readonly string[]): TxId[] {
  return txs.flatMap((tx) => FAMILIES[config.kind].parseTxId(tx) ?? []);
}

function evaluate(name: StageName, asset: Asset, payout: Payout, least: bigint): Finding {
  const { tx, amount, tied } = payout;
  const where = { tx, chain: asset.chain };

  if (!tied) return { ...where, lacking: 'that transaction is not for this order' };
  if (amount < least)
    return { ...where, lacking: `it paid only ${formatMoney({ ...asset, amount })}` };
  return { ...where, stage: stageAt(name, asset.chain, payout, amount) };
}
