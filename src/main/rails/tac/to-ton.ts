// From TAC to TON, through the EVM outbox. The SDK is not used to send, since it broadcasts before
// it returns the hash.
import pLimit from 'p-limit';
import { zeroAddress } from 'viem';
import { formatMoney } from '../../../shared/amount.ts';
import { grouped } from '../../../shared/collections.ts';
import { orFailure } from '../../../shared/errors.ts';
import { NATIVE_TON } from '../../../shared/families/ton-address.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Offer, Request } from '../../../shared/transfer.ts';
import { isArrival, isOurs, type Stage } from '../../../shared/transfer-state.ts';
import type { Spending } from '../../chains/evm/call.ts';
import { readTokenTransfers } from '../../chains/evm/logs.ts';
import { spendingCall } from '../../chains/evm/simulate.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import { receiptIn } from '../../chains/ton/receipts.ts';
import { readState, type TonSnapshot } from '../../chains/ton/snapshot.ts';
import { stageAt } from '../kit/evidence.ts';
import { type Followed, GapInLogs, type Observation } from '../kit/observation.ts';
import type { Carried, Estimated, RailContext, SimulationPlan, Terms } from '../kit/rail.ts';
import { checkArrival } from '../kit/ton/checks.ts';
import { stageOf } from '../kit/ton/departure.ts';
import { accountOf, whenUnavailable } from './account.ts';
import { newShardsKey } from './capture.ts';
import type { TacConfig } from './definition.ts';
import { readSendingTerms, sendToTon, settingsOf } from './layer.ts';
import { requirePair } from './mapping.ts';
import { offerEach, refuseAboveCap } from './offers.ts';
import type { ToTonOrder } from './order.ts';
import { payoutOnTon } from './payout.ts';
import { openBridge, refuseOwnContract } from './sdk.ts';
import {
  operationIdOfTransaction,
  operationIdsOf,
  type Profile,
  profilesOf,
  tonExecutorFee,
} from './sequencer.ts';

type ToTon = RailContext<'evm', 'ton'>;
type Transfer = Followed<ToTonOrder, 'evm', 'ton'>;

const SEND_GAS = 300_000n;
const REQUESTS_AT_ONCE = 8;

export async function offer(
  { origin, destination, views, config }: ToTon,
  requests: readonly Request<'evm', 'ton'>[],
  terms: Terms,
): Promise<Parsed<Offer<ToTonOrder>>[]> {
  const bridge = await openBridge(views, config);
  const { settings, layers } = bridge;
  const { protocolFee, executors } = await readSendingTerms(origin, settings, layers.tac);
  const since = (await readState(destination, layers.ton)).last.lt;

  return offerEach(requests, origin.head.time, terms, async ({ from, to, recipient, amount }) => {
    refuseOwnContract(bridge, recipient);
    await requirePair(bridge, to.token, to.address, from.address);

    const asset = {
      amount: `${amount}`,
      tokenAddress: to.address === NATIVE_TON ? '' : to.address,
      assetType: 'FT',
    };
    const executorFee = await tonExecutorFee(settings.sequencers, [asset], executors);
    refuseAboveCap(protocolFee + executorFee, { token: 'TAC', decimals: 18 }, settings.maxFeeTac);

    // A recipient is kept in the EQ form, which is the one that the protocol asks for.
    const orderId = newShardsKey();
    const call = sendToTon(layers.tac, {
      shardsKey: BigInt(orderId),
      target: recipient,
      protocolFee,
      executorFee,
      executors,
      token: from.address,
      amount,
    });
    const toll = [
      { name: 'Protocol fee', amount: protocolFee },
      { name: 'Executor fee on TON', amount: executorFee },
    ];
    return { spend: amount, toll, orderId, order: { layers, call, since } };
  });
}

export function planSimulation(
  { destination }: ToTon,
  transfers: readonly Carried<ToTonOrder, 'evm', 'ton'>[],
): Promise<SimulationPlan[]> {
  return Promise.all(
    transfers.map(async ({ id, plan }) => ({
      origin: spendingCall(plan.account, spendingOf({ id, plan, gas: SEND_GAS })),
      destination: await checkArrival(destination, plan.recipient, [
        { asset: plan.to, amount: plan.amount },
      ]),
    })),
  );
}

export async function fund(
  _context: ToTon,
  transfers: readonly Estimated<ToTonOrder, 'evm', 'ton'>[],
): Promise<Spending[]> {
  return transfers.map(spendingOf);
}

function spendingOf({
  id,
  plan: { order, from, spend, sendBy },
  gas,
}: Estimated<ToTonOrder, 'evm', 'ton'>): Spending {
  return {
    ...order.call,
    token: from.address,
    amount: spend,
    spender: order.call.to,
    transfers: [id],
    gas,
    sendBy,
  };
}

export async function observe(
  { origin, destination, config }: ToTon,
  transfers: readonly Transfer[],
): Promise<Observation[]> {
  const settings = settingsOf(config);
  const stagesOf = await readFunding(origin, transfers);
  const funded = transfers.filter((transfer) => stagesOf(transfer).length > 0);

  const [asked] = await Promise.allSettled([askSequencer(settings, funded)]);

  return Promise.all(
    transfers.map(async (transfer): Promise<Observation> => {
      const stages = stagesOf(transfer);
      const bare = { stages, escrow: null, conflict: null };
      if (stages.length === 0) return bare;
      if (asked.status === 'rejected') return { ...bare, ...whenUnavailable(stages, asked.reason) };

      const { id, profile } = asked.value.get(transfer) ?? {};
      const seen = { ...bare, ...accountOf(transfer.operation, id, profile, settings, stages) };
      return profile && !stages.some(isArrival)
        ? verifyOnTon(destination, transfer, profile, seen)
        : seen;
    }),
  );
}

async function askSequencer(
  { sequencers }: TacConfig,
  transfers: readonly Transfer[],
): Promise<Map<Transfer, { id: string; profile?: Profile }>> {
  const listed = await listOperations(sequencers, transfers);
  const found = await pLimit(REQUESTS_AT_ONCE).map(transfers, async (transfer) => {
    const id =
      transfer.operation?.id ??
      listed.get(transfer) ??
      (await operationIdOfTransaction(sequencers, transfer.funding.hash));
    return id === null ? [] : { transfer, id };
  });
  const profiles = await profilesOf(
    sequencers,
    found.flat().map(({ id }) => id),
  );

  return new Map(
    found.flat().map(({ transfer, id }) => [transfer, { id, profile: profiles.get(id) }]),
  );
}

/**
 * The ids that one bulk query by shards key gives. It is not known to cover callers on TAC, so
 * neither a refusal nor a missing key means anything. A stranger's key may not be unique.
 */
async function listOperations(
  sequencers: TacConfig['sequencers'],
  transfers: readonly Transfer[],
): Promise<Map<Transfer, string>> {
  const ids = new Map<Transfer, string>();
  const unknown = transfers.filter(
    ({ operation, lastSeen }) => !operation && isOurs({ stages: lastSeen }),
  );

  for (const own of grouped(unknown, ({ plan }) => plan.account)) {
    if (own.length === 1) continue;

    const keys = own.map(({ plan }) => `${plan.orderId}`);
    const byKey = await orFailure(() => operationIdsOf(sequencers, own[0].plan.account, keys));
    if ('failure' in byKey) continue;

    for (const transfer of own) {
      const [id, clash] = byKey.get(`${transfer.plan.orderId}`) ?? [];
      if (id && !clash) ids.set(transfer, id);
    }
  }
  return ids;
}

async function verifyOnTon(
  chain: TonSnapshot,
  { plan }: Transfer,
  profile: Profile,
  seen: Observation,
): Promise<Observation> {
  const { from, to, recipient, amount, order } = plan;
  const payout = await payoutOnTon(chain, order.layers.ton, order.since, profile, recipient);
  const receipt = payout && (await receiptIn(chain, payout.entries, { asset: to }, recipient));

  if (receipt && receipt.amount >= amount) {
    return {
      ...seen,
      stages: [...seen.stages, stageOf('fulfilled', chain, receipt.entry, amount)],
    };
  }
  if (seen.bridge?.state === 'returning') {
    return {
      ...seen,
      conflict: `${seen.bridge.words} Look for ${formatMoney({ ...from, amount })} coming back to the account on ${from.chain}.`,
    };
  }
  return payout && profile.executedInTON?.success
    ? {
        ...seen,
        conflict: `TAC's sequencer says that it is executed on TON, but ${formatMoney({ ...to, amount })} is not seen to arrive there.`,
      }
    : seen;
}

/** Gives each transfer's settled stages, with its funding added where the token shows that. */
async function readFunding(
  chain: Snapshot,
  transfers: readonly Transfer[],
): Promise<(transfer: Transfer) => Stage[]> {
  const isFunded = ({ settled }: Transfer): boolean =>
    settled.some(({ name }) => name === 'funded');
  const open = transfers.filter((transfer) => !isFunded(transfer));

  const outflows = await readTokenTransfers(chain, {
    tokens: open.map(({ plan }) => plan.from.address),
    side: 'from',
    holders: open.map(({ plan }) => plan.account),
    blocks: open.map(({ funding }) => funding.block),
  });

  return (transfer) => {
    const { plan, funding, settled } = transfer;
    if (isFunded(transfer)) return [...settled];

    // Another wallet may have sped up this very payment. A wrapped token is burnt, and any other locked.
    const left = outflows.some(
      ({ tx, address, amount, to }) =>
        tx === funding.hash &&
        address === plan.from.address &&
        amount === plan.amount &&
        [plan.order.layers.tac, zeroAddress].includes(to),
    );
    if (!left && funding.result === 'succeeded')
      throw new GapInLogs(chain.name, 'a payment to the bridge');
    return left
      ? [stageAt('funded', chain.name, { ...funding, tx: funding.hash }, plan.amount), ...settled]
      : [];
  };
}
