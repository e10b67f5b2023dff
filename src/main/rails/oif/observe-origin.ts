import type { AbiEvent } from 'viem';
import { type Address, checksumAddress, slice } from 'viem';
import { zip } from '../../../shared/collections.ts';
import type { Stage } from '../../../shared/transfer-state.ts';
import { whether } from '../../chains/evm/call.ts';
import { byView, findLogs } from '../../chains/evm/find-logs.ts';
import { type Log, readTokenTransfers, withTimes } from '../../chains/evm/logs.ts';
import { readAll } from '../../chains/evm/multicall.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import { expecting, paymentMatcher, stageAt } from '../kit/evidence.ts';
import { type Escrow, type Followed, GapInLogs } from '../kit/observation.ts';
import { FINALISED, OPEN, REFUNDED, STATUS, statusOf } from './contracts.ts';
import type { OifOrder } from './order.ts';

type Transfer = Followed<OifOrder>;

/** One of the settler's logs, and the payment that the token must show beside it. */
type Step = { transfer: Transfer; log: Log & { time: number }; from: Address; to: Address };

/** `statuses` are those of an order that has passed the step. */
const STEPS = {
  published: {
    event: OPEN,
    words: 'an opening',
    statuses: [STATUS.deposited, STATUS.claimed, STATUS.refunded],
  },
  withdrawn: { event: FINALISED, words: "a solver's withdrawal", statuses: [STATUS.claimed] },
  refunded: { event: REFUNDED, words: 'a refund', statuses: [STATUS.refunded] },
} satisfies Record<string, { event: AbiEvent; words: string; statuses: bigint[] }>;

type StepName = keyof typeof STEPS;

function isPast(name: StepName, status: bigint): boolean {
  return STEPS[name].statuses.some((each) => each === status);
}

function keyOf({ address, topics }: Log): string {
  return `${address} ${topics[1]}`;
}

/** The settler's state says how far each order has come; logs say where, and that tokens moved. */
export async function observeOrigin(
  chain: Snapshot,
  transfers: readonly Transfer[],
): Promise<{ stages: Stage[]; escrow: Escrow }[]> {
  const standing = zip(
    transfers,
    await readAll(
      chain,
      transfers.map(({ plan: { order } }) => statusOf(order.inputSettler, order.id)),
    ),
  );
  const found = await Promise.all(
    (Object.keys(STEPS) as StepName[]).map((name) =>
      readStages(
        chain,
        name,
        standing.flatMap(([transfer, status]) => (isPast(name, status) ? transfer : [])),
      ),
    ),
  );

  return standing.map(([transfer, status]) => {
    const { spend, order } = transfer.plan;
    const escrow = {
      balance: status === STATUS.deposited ? spend : 0n,
      deliverBy: order.standard.fillDeadline,
      reclaimFrom: order.standard.expires + 1,
      // A proof does not block this settler's refund. Only the solver's withdrawal does.
      proven: false,
    };
    return { stages: found.flatMap((stages) => stages.get(transfer) ?? []), escrow };
  });
}

async function readStages(
  chain: Snapshot,
  name: StepName,
  reached: readonly Transfer[],
): Promise<Map<Transfer, Stage[]>> {
  const unsettled = reached.filter(({ settled }) => !settled.some((stage) => stage.name === name));
  const steps = await readSteps(chain, name, unsettled);

  // The settler is shared by all users, so token logs are filtered by the other party.
  const side = name === 'published' ? 'from' : 'to';
  const moves = await readTokenTransfers(chain, {
    tokens: steps.map(({ transfer }) => transfer.plan.from.address),
    side,
    holders: steps.map((step) => step[side]),
    blocks: steps.map(({ log }) => log.block),
  });
  const matchers = new Map(
    [...Map.groupBy(moves, ({ from }) => from)].map(([from, own]) => [from, paymentMatcher(own)]),
  );

  return new Map(
    steps.map(({ transfer, log, from, to }): [Transfer, Stage[]] => {
      const { plan, funding } = transfer;
      const payment = { tx: log.tx, token: plan.from.address, to, amount: plan.spend };
      const paid = matchers.get(from)?.(payment);

      // Anyone may open the account's order with money of their own.
      const mayBeAGift = name === 'published' && funding.result !== 'succeeded';
      if (!paid && !mayBeAGift)
        throw new GapInLogs(chain.name, `the tokens of ${STEPS[name].words}`);

      if (name !== 'published') return [transfer, [stageAt(name, chain.name, log, plan.spend)]];
      const funded = paid ? [stageAt('funded', chain.name, log, plan.spend)] : [];
      return [transfer, [stageAt(name, chain.name, log), ...funded]];
    }),
  );
}

async function readSteps(
  chain: Snapshot,
  name: StepName,
  transfers: readonly Transfer[],
): Promise<Step[]> {
  const logs = await withTimes(
    chain,
    await findLogs(chain, {
      addresses: transfers.map(({ plan }) => plan.order.inputSettler),
      events: [STEPS[name].event],
      topic: { position: 1, values: transfers.map(({ plan }) => plan.order.id) },
      expected: transfers.map((each) => {
        const { inputSettler, id } = each.plan.order;
        const expected = expecting(
          each,
          'origin',
          `${inputSettler} ${id}`,
          (stage) => stage.name === name,
        );
        return name === 'published' ? { ...expected, seenIn: [each.funding.block] } : expected;
      }),
      keyOf,
      happened: byView(({ transfer: { plan } }) =>
        whether(statusOf(plan.order.inputSettler, plan.order.id), (status) => isPast(name, status)),
      ),
    }),
  );
  const byOrder = new Map(logs.map((log) => [keyOf(log), log]));

  return transfers.map((transfer) => {
    const { account, order } = transfer.plan;
    const log = byOrder.get(`${order.inputSettler} ${order.id}`);
    if (!log) throw new GapInLogs(chain.name, STEPS[name].words);

    if (name === 'published')
      return { transfer, log, from: order.payer ?? account, to: order.inputSettler };
    const to = name === 'refunded' ? account : checksumAddress(slice(log.data, 44, 64));
    return { transfer, log, from: order.inputSettler, to };
  });
}
