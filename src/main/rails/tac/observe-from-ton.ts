import { isDeepStrictEqual } from 'node:util';
import { isHash } from 'viem';
import { smaller } from '../../../shared/amount.ts';
import { grouped, must, unique, zip } from '../../../shared/collections.ts';
import type { Family } from '../../../shared/families/family.ts';
import { NATIVE_TON } from '../../../shared/families/ton-address.ts';
import { type Plan, tokenAmountsOf } from '../../../shared/transfer.ts';
import { isArrival, type Stage } from '../../../shared/transfer-state.ts';
import { findLogs } from '../../chains/evm/find-logs.ts';
import { withTimes } from '../../chains/evm/logs.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import type { Entry } from '../../chains/ton/history.ts';
import { receiptIn } from '../../chains/ton/receipts.ts';
import { readState, type TonSnapshot } from '../../chains/ton/snapshot.ts';
import { verifyDeliveries } from '../kit/delivery.ts';
import type { Followed, Observation } from '../kit/observation.ts';
import type { RailContext } from '../kit/rail.ts';
import { exitCodeOf, readDeparture, shortOfItsGoal, stageOf } from '../kit/ton/departure.ts';
import { timesSent } from '../kit/ton/order.ts';
import { accountOf, operationOf, whenUnavailable } from './account.ts';
import type { TacConfig } from './definition.ts';
import { IN_MESSAGE_PROCESSED, settingsOf } from './layer.ts';
import { type FromTonOrder, shardsKeyOf } from './order.ts';
import { payoutOnTon } from './payout.ts';
import { operationIdsOf, type Profile, profilesOf } from './sequencer.ts';

type Transfer = Followed<FromTonOrder, 'ton', Family>;

/** A transfer that is in the bridge, and what is seen of it so far. */
type Crossing = { transfer: Transfer; seen: Observation; profile?: Profile };

/** TON shows that it reached the bridge, the sequencer says where to look next, and a chain shows the end. */
export async function observe(
  { origin, views, config }: RailContext<'ton', Family>,
  transfers: readonly Transfer[],
): Promise<Observation[]> {
  const settings = settingsOf(config);
  const all: Crossing[] = await Promise.all(
    transfers.map(async (transfer) => ({
      transfer,
      seen: await observeDeparture(origin, transfer),
    })),
  );

  const crossing = all.filter(({ seen }) => seen.stages.some(({ name }) => name === 'published'));
  await askSequencer(settings, crossing).catch((error: unknown) => {
    for (const { seen } of crossing) Object.assign(seen, whenUnavailable(seen.stages, error));
  });

  await Promise.all(crossing.map((each) => verifyOnTon(origin, each)));
  const toTac = crossing.filter(
    ({ transfer, seen, profile }) =>
      transfer.plan.to.family === 'evm' &&
      profile?.executedInTAC?.success &&
      !seen.stages.some(isArrival),
  );
  if (toTac.length > 0) await verifyOnTac(await views(settings), toTac);

  return all.map(({ seen }) => seen);
}

/** Only the layer's own log shows that the bridge has it. */
async function observeDeparture(chain: TonSnapshot, transfer: Transfer): Promise<Observation> {
  const { plan, funding, settled } = transfer;
  const nothing = { escrow: null, conflict: null };
  if (funding.result !== 'succeeded') return { ...nothing, stages: [] };
  if (settled.some(({ name }) => name === 'published')) return { ...nothing, stages: [...settled] };

  const departure = await readDeparture(chain, transfer, []);
  const logs = departure.entries.filter(
    (entry) => entry.account === plan.order.layers.ton && hasLog(entry),
  );

  const [log] = logs;
  if (log && departure.funded && logs.length === plan.order.messages.length) {
    return { ...nothing, stages: [departure.funded, stageOf('published', chain, log, null)] };
  }
  if (log && departure.ended) {
    const words = 'Only some of its assets reached the bridge, which waits for the rest.';
    const bridge = { state: 'stopped', words, closed: false } as const;
    return {
      ...nothing,
      stages: departure.funded ? [departure.funded] : [],
      bridge,
      conflict: words,
    };
  }
  return shortOfItsGoal(chain, transfer, departure, 'the bridge');
}

export function hasLog({ read }: Entry): boolean {
  return read()
    .outMessages.values()
    .some(({ info }) => info.type === 'external-out');
}

/**
 * A second operation under one key means that it may be paid twice. This is checked when the
 * operation is first looked up, whenever its verdict changes, and while the transfer is in doubt.
 * After a failure it is checked every time, since a resend depends on the answer.
 */
async function askSequencer(settings: TacConfig, crossing: readonly Crossing[]): Promise<void> {
  const transfers = crossing.map(({ transfer }) => transfer);
  const profiles = await profilesOf(
    settings.sequencers,
    transfers.flatMap(({ operation }) => operation?.id ?? []),
  );

  const unsure = transfers.filter(({ operation, inDoubt }) => {
    const profile = operation && profiles.get(operation.id);
    if (inDoubt || operation?.rollback || operation?.outcome === 'failed') return true;

    return !profile || !isDeepStrictEqual(operationOf(operation.id, profile), operation);
  });
  const named = new Map<string | null, string[]>();
  for (const own of grouped(unsure, ({ plan }) => plan.account)) {
    const keys = own.map(({ plan }) => shardsKeyOf(plan));
    for (const entry of await operationIdsOf(settings.sequencers, own[0].plan.account, keys))
      named.set(...entry);
  }

  const idsOf = ({ plan, operation }: Transfer): string[] =>
    unique([operation?.id ?? [], named.get(shardsKeyOf(plan)) ?? []].flat());
  const found = unsure.flatMap((each) => (each.operation ? [] : idsOf(each).slice(0, 1)));
  for (const entry of await profilesOf(settings.sequencers, found)) profiles.set(...entry);

  for (const each of crossing) {
    const [id, second] = idsOf(each.transfer);
    const profile = id === undefined ? undefined : profiles.get(id);
    if (second)
      each.seen.conflict = `TAC's sequencer has two operations for it: ${id} and ${second}.`;

    Object.assign(each, {
      profile,
      seen: {
        ...each.seen,
        ...accountOf(each.transfer.operation, id, profile, settings, each.seen.stages),
      },
    });
  }
}

async function verifyOnTon(
  chain: TonSnapshot,
  { transfer: { id, plan, funding }, seen, profile }: Crossing,
): Promise<void> {
  // Whatever the sequencer calls it, what comes to TON after a failure on TAC is not a delivery.
  const rolledBack = seen.operation?.rollback === true || profile?.executedInTAC?.success === false;
  const known = seen.stages.some((stage) =>
    rolledBack ? stage.name === 'refunded' : isArrival(stage),
  );
  const comesBack = rolledBack || (plan.to.family === 'ton' && profile?.executedInTAC?.success);
  if (!profile || known || !comesBack) return;

  const payout = await payoutOnTon(
    chain,
    plan.order.layers.ton,
    must(timesSent(id, plan.order, funding)[0]),
    profile,
    rolledBack ? plan.account : plan.recipient,
  );
  if (!payout) return;

  const stage = await (rolledBack ? refundIn : returnIn)(chain, plan, payout.entries);
  if (stage) seen.stages.push(stage);
  else
    seen.conflict = `TAC's sequencer says that it is ${rolledBack ? 'rolled back' : 'executed on TON'}, but not all of its assets are seen to arrive there.`;
}

async function refundIn(
  chain: TonSnapshot,
  plan: Transfer['plan'],
  entries: readonly Entry[],
): Promise<Stage | null> {
  const tokenAmounts = tokenAmountsOf(plan);
  const receipts = await Promise.all(
    tokenAmounts.map(({ from, item }) =>
      receiptIn(chain, entries, { asset: from, item }, plan.account),
    ),
  );

  const [own] = receipts;
  const whole = zip(tokenAmounts, receipts).every(
    ([{ amount }, receipt]) => receipt !== null && receipt.amount >= amount,
  );
  return own && whole
    ? stageOf('refunded', chain, own.entry, smaller(own.amount, plan.amount))
    : null;
}

async function returnIn(
  chain: TonSnapshot,
  { arrivals = [], recipient, amount, script }: Transfer['plan'],
  entries: readonly Entry[],
): Promise<Stage | null> {
  const found = await Promise.all(
    arrivals.map(async ({ address, token, decimals }) => {
      const exists = address === NATIVE_TON || (await readState(chain, address)).state === 'active';
      const receipt = exists
        ? await receiptIn(chain, entries, { asset: { address } }, recipient)
        : null;
      return receipt ? { ...receipt, token, decimals } : [];
    }),
  );

  const receipts = found.flat();
  const [first] = receipts;
  // With no action to change it, all of it must come back.
  if (!first || (script?.steps.length === 0 && first.amount < amount)) return null;
  // One of several tokens may have been refused on its way.
  if (receipts.length < found.length && entries.some((entry) => exitCodeOf(entry) !== null))
    return null;

  return {
    ...stageOf('fulfilled', chain, first.entry, amount),
    received: receipts.map(({ entry: _, ...money }) => money),
  };
}

async function verifyOnTac(chain: Snapshot, crossing: readonly Crossing[]): Promise<void> {
  const logs = await findLogs(chain, {
    addresses: crossing.map(({ transfer }) => transfer.plan.order.layers.tac),
    events: [IN_MESSAGE_PROCESSED],
    expected: crossing.map(({ transfer, seen, profile }) => ({
      key: must(seen.operation).id,
      after: transfer.plan.since.destination,
      hint: async () =>
        profile?.executedInTAC?.transactions?.map(({ hash }) => hash).find((hash) => isHash(hash)),
      likelyFrom: transfer.funding.time,
    })),
    keyOf: ({ data }) => data,
  });
  const ids = new Set(crossing.map(({ seen }) => seen.operation?.id));
  const executions = new Map(
    (
      await withTimes(
        chain,
        logs.filter(({ data }) => ids.has(data)),
      )
    ).map((log) => [log.data as string, log]),
  );

  const claims = crossing.flatMap(({ transfer, seen }) => {
    const place = executions.get(must(seen.operation).id);
    return place ? { plan: transfer.plan as Plan<FromTonOrder, 'ton', 'evm'>, place, seen } : [];
  });

  for (const [{ seen, place }, delivery] of zip(
    claims,
    await verifyDeliveries(chain, 'fulfilled', claims),
  )) {
    if ('stage' in delivery) seen.stages.push(delivery.stage);
    else seen.conflict = `TAC's layer executed it in ${place.tx}, but ${delivery.lacking}.`;
  }
}
