import { formatMoney } from '../../../shared/amount.ts';
import type { Family } from '../../../shared/families/family.ts';
import { type Plan, tokenAmountsOf } from '../../../shared/transfer.ts';
import { isArrival, type TransferState } from '../../../shared/transfer-state.ts';
import { listed } from '../../../shared/words.ts';
import { receiptIn } from '../../chains/ton/receipts.ts';
import { canonical } from '../../chains/ton/snapshot.ts';
import type { Outcome } from '../../journal/model/records.ts';
import type { RailContext } from '../kit/rail.ts';
import type { Diagnostics, Examined } from '../kit/search.ts';
import { readDeparture } from '../kit/ton/departure.ts';
import { hasLog } from './observe-from-ton.ts';
import type { FromTonOrder, ToTonOrder } from './order.ts';
import { openBridge } from './sdk.ts';

type AnyContext = RailContext<Family, Family>;
type Transfer = Examined<FromTonOrder | ToTonOrder, Family, Family>;

/** The sequencer has no code for it, and says so only in a failed stage's note. */
const UNDERPAID = /insufficient.*fee/i;

export function examine(
  context: AnyContext,
  transfers: readonly Transfer[],
): Promise<Diagnostics[]> {
  return Promise.all(
    transfers.map(async (transfer) => {
      const { plan, standing } = transfer;
      const service = serviceStatusOf(plan, standing);
      if (standing.books.held === 0n || standing.stages.some(isArrival)) return { service };

      const feeTooLow = underpayment(standing);
      return { service, feeTooLow, stranded: await strandingOf(context, transfer) };
    }),
  );
}

/**
 * Uses what tracking has just read from the sequencer, which cannot know what has not reached the
 * bridge.
 */
function serviceStatusOf(
  { order }: Transfer['plan'],
  { operation, stages }: TransferState,
): Diagnostics['service'] {
  const name = "TAC's sequencer";
  if (!operation) {
    const entry = 'messages' in order ? 'published' : 'funded';
    return stages.some((stage) => stage.name === entry)
      ? { name, says: 'unknown', word: 'not found' }
      : undefined;
  }

  if (operation.rollback)
    return { name, says: operation.finalized ? 'refunded' : 'failed', word: 'rollback' };
  if (operation.outcome === null) return { name, says: 'open', word: 'pending' };
  return {
    name,
    says: operation.outcome === 'success' ? 'delivered' : 'failed',
    word: operation.outcome,
  };
}

function underpayment({ stages, operation }: TransferState): string | undefined {
  const stage = stages.find(({ reason = '' }) => UNDERPAID.test(reason));
  return stage && !operation?.finalized && !operation?.rollback
    ? `No executor on ${stage.name.slice(-3)} will run it for the fee that it paid: ${stage.reason}.`
    : undefined;
}

async function strandingOf(
  { views, config }: AnyContext,
  { id, plan, standing, outcome: funding }: Transfer,
): Promise<string | undefined> {
  const { operation, stages } = standing;

  if (operation) {
    const assets = listed(
      tokenAmountsOf(plan).map(({ from, amount }) => formatMoney({ ...from, amount })),
    );
    return operation.finalized && operation.outcome === 'failed' && !operation.rollback
      ? `It has failed for good with no rollback, so the bridge keeps ${assets}.`
      : undefined;
  }
  if (!funding || !('messages' in plan.order) || stages.some(({ name }) => name === 'published'))
    return undefined;

  const { ton, sdk, layers } = await openBridge(views, config);
  const fromTon = plan as Plan<FromTonOrder, 'ton', Family>;
  const { entries, ended } = await readDeparture(
    ton,
    { id, plan: fromTon, funding: funding as Outcome<'ton'> },
    [],
  );
  if (!ended) return undefined;

  if (entries.some((entry) => entry.account === layers.ton && hasLog(entry)))
    return 'Only some of its assets reached the bridge, which holds them and waits for the rest.';

  const item = plan.riders?.item;
  const proxy = canonical(
    sdk.TONParams[item === undefined ? 'jettonProxyAddress' : 'nftProxyAddress'],
  );
  const kept = await receiptIn(ton, entries, { asset: fromTon.from, item }, proxy);
  return kept
    ? `${formatMoney({ ...plan.from, amount: kept.amount })} reached the bridge's proxy ${proxy}, which neither told the bridge nor sent it back. That happens when too little TON is forwarded with it.`
    : undefined;
}
