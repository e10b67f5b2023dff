import { toEventSelector } from 'viem';
import { lowest, zip } from '../../../../shared/collections.ts';
import { abiAddressOf } from '../../../../shared/families/tron.ts';
import { wordOf } from '../../../chains/evm/call.ts';
import { TRANSFER_EVENT } from '../../../chains/evm/erc20.ts';
import { balanceOf } from '../../../chains/tron/contracts.ts';
import { movesIn, type PlacedLog, topicOf } from '../../../chains/tron/logs.ts';
import type { TronReceipt } from '../../../chains/tron/receipts.ts';
import type { TronSnapshot } from '../../../chains/tron/snapshot.ts';
import { GapInLogs, type Observation } from '../../kit/observation.ts';
import {
  isMarkedRefunded,
  isSolver,
  PROVEN,
  proofOf,
  proofTypeOf,
  provenDestination,
  REFUNDED,
  WITHDRAWN,
} from '../contracts.ts';
import type { ExaminedVault, FollowedFrom, Leaving } from '../end.ts';
import { isOutflow, isProof, observeVault, type VaultFacts } from '../escrow.ts';
import { heldIn, inflowsOf, placeOf } from '../expiring.ts';
import { latestBlock, logsOf, type Query, receiptsOf, tryView, view } from './portal.ts';

type Transfer = FollowedFrom<'tron'>;
type State = Pick<VaultFacts, 'balance' | 'proof'>;

/** Each log, under the vault or the intent that it names. */
type Logs = Map<string, PlacedLog[]>;

const [WITHDRAWAL, REFUND, PROOF] = [WITHDRAWN, REFUNDED, PROVEN].map((each) =>
  toEventSelector(each),
);

/** One search of the logs serves them all. A vault's state is two requests, so it is read only where it matters. */
export async function observeOrigin(
  chain: TronSnapshot,
  transfers: readonly Transfer[],
): Promise<Observation[]> {
  const after = lowest(transfers.map(({ cursor }) => cursor.origin));
  const early = await readVaultLogs(chain, transfers, after, chain.head.number);

  const asked = transfers.filter((each) => needsState(chain, each, logsAbout(each, early)));
  const states = new Map(
    zip(asked, await Promise.all(asked.map((each) => readState(chain, each)))),
  );
  const late = await readVaultLogs(
    chain,
    asked,
    chain.head.number,
    asked.length > 0 ? await latestBlock(chain) : 0,
  );

  const observations = transfers.map(async (transfer) => {
    const logs = [...logsAbout(transfer, early), ...logsAbout(transfer, late)];
    const receipts = await receiptsOf(chain, logs);
    const { destination } = transfer.plan.order;

    const proof = logs.findLast(
      ({ topics: [name, , claimant = '0x0'], data }) =>
        name === PROOF && isSolver(BigInt(claimant)) && wordOf(data, 0) === destination,
    );
    const isKnown = transfer.settled.some(isProof);
    const provenIn = isKnown ? undefined : receipts.find(({ id }) => id === proof?.id);
    const fromLogs = { fulfilledOn: proof || isKnown ? destination : 0n, cancelledOn: 0n };

    return observeVault(chain, transfer, {
      ...(states.get(transfer) ?? { balance: null, proof: fromLogs }),
      provenIn: provenIn && placeOf(provenIn),
      inflows: inflowsOf(transfer, receipts),
      outflows: receipts.flatMap((receipt) => outflowsIn(chain, transfer, receipt)),
    });
  });
  return Promise.all(observations);
}

/** The desk's own funding is in its receipt, and stays in the vault until it is withdrawn or can be refunded. */
function needsState(
  { head }: TronSnapshot,
  { plan, funding, lastSeen }: Transfer,
  logs: readonly PlacedLog[],
): boolean {
  return (
    plan.found !== undefined ||
    funding.result !== 'succeeded' ||
    head.time >= plan.order.reward.deadline ||
    lastSeen.some(isOutflow) ||
    movesIn(logs).length > 0
  );
}

async function readState(chain: TronSnapshot, { plan: { from, order } }: Transfer): Promise<State> {
  const [balance, proof] = await Promise.all([
    balanceOf(chain, from.address, order.vault),
    tryView(chain, proofOf(abiAddressOf(order.reward.prover), order.intentHash)),
  ]);
  return { balance, proof };
}

async function readVaultLogs(
  chain: TronSnapshot,
  transfers: readonly Transfer[],
  after: number,
  until: number,
): Promise<Logs> {
  const plans = transfers.map(({ plan }) => plan);
  const moves = (position: 1 | 2, some: typeof plans): Query => ({
    addresses: some.map(({ from }) => from.address),
    event: TRANSFER_EVENT,
    position,
    values: some.map(({ order }) => topicOf(order.vault)),
  });
  const proofs: Query = {
    addresses: plans.map(({ order }) => order.reward.prover),
    event: PROVEN,
    position: 1,
    values: plans.map(({ order }) => order.intentHash),
  };

  const queries = [
    moves(1, plans),
    moves(
      2,
      plans.filter(({ found }) => found),
    ),
    proofs,
  ];
  const named = queries.map(async (query) =>
    (await logsOf(chain, query, after, until)).map((log) => ({
      ...log,
      key: `${log.address} ${log.topics[query.position]}`,
    })),
  );
  return Map.groupBy((await Promise.all(named)).flat(), ({ key }) => key);
}

function logsAbout({ plan: { from, order }, cursor }: Transfer, logs: Logs): PlacedLog[] {
  return [`${from.address} ${topicOf(order.vault)}`, `${order.reward.prover} ${order.intentHash}`]
    .flatMap((key) => logs.get(key) ?? [])
    .filter(({ block }) => block > cursor.origin);
}

/** The Portal moves the tokens first, and logs why next. One transaction can both withdraw and refund. */
function outflowsIn(
  chain: TronSnapshot,
  { plan: { from, order } }: Transfer,
  receipt: TronReceipt,
): VaultFacts['outflows'] {
  return receipt.logs.flatMap((log, index) => {
    const [move] = movesIn([log]);
    if (move?.token !== from.address || move.from !== order.vault) return [];

    const reason = receipt.logs
      .slice(index)
      .find(
        ({ address, topics: [name], data }) =>
          address === order.portal &&
          (name === WITHDRAWAL || name === REFUND) &&
          data.startsWith(order.intentHash),
      );
    if (!reason) throw new GapInLogs(chain.name, 'a withdrawal or refund');

    const { to, amount } = move;
    return { ...placeOf(receipt), to, amount, isRefund: reason.topics[0] === REFUND };
  });
}

export function examineVaults(
  chain: TronSnapshot,
  transfers: readonly Leaving<'tron'>[],
): Promise<ExaminedVault[]> {
  const examined = transfers.map(async ({ plan: { from, order } }) => {
    const [portal, prover] = [abiAddressOf(order.portal), abiAddressOf(order.reward.prover)];
    const [held, markedRefunded, provenOn, proofType] = await Promise.all([
      heldIn(chain, from, (token) => balanceOf(chain, token, order.vault)),
      view(chain, isMarkedRefunded(portal, order.intentHash)),
      tryView(chain, provenDestination(prover, order.intentHash)),
      tryView(chain, proofTypeOf(prover)),
    ]);
    return { ...held, markedRefunded, provenOn, proofType };
  });
  return Promise.all(examined);
}
