import { decodeEventLog, type Hex } from 'viem';
import { chunked, zip } from '../../../shared/collections.ts';
import { orFailure } from '../../../shared/errors.ts';
import { attestedIdsOf, isArrival, type Stage } from '../../../shared/transfer-state.ts';
import { isoTime, spokenSeconds } from '../../../shared/words.ts';
import { addressIn, readLogs } from '../../chains/evm/logs.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import type { Delivery } from '../kit/delivery.ts';
import { stageAt } from '../kit/evidence.ts';
import { GapInLogs, type Observation } from '../kit/observation.ts';
import type { RailContext } from '../kit/rail.ts';
import { openAttestations } from './attestations.ts';
import { BURNT } from './contracts.ts';
import type { Minting, Transfer } from './destination.ts';
import { destinationOf } from './destinations.ts';
import { isOpenToAnybody } from './message.ts';
import { standardSecondsFrom } from './settings.ts';

type Context = RailContext<'evm', Minting>;

/** `stage` has the nonce as its `orderId`. */
type Progress = { stage: Stage } | { delayReason: string | null } | { failure: string };

/** Circle attests in the order of the blocks, so after this many that wait, later ones are not asked for. */
const ASKED_AT_ONCE = 10;

const GRACE_SECONDS = 3_600;

const DELAYS: Record<string, string> = {
  insufficient_fee: 'its fee was too low',
  amount_above_max: 'it is too large',
  insufficient_allowance_available: "Circle's allowance had run out",
};

export async function observe(
  context: Context,
  transfers: readonly Transfer[],
): Promise<Observation[]> {
  const { origin, destination: chain } = context;
  const burns = await readBurns(
    origin,
    transfers.filter(({ funding }) => funding.result === 'succeeded'),
  );

  // Circle attests a fast burn before it is final, so one that a reorg undid can still be minted.
  const open = transfers.filter(
    ({ settled, funding }) => !settled.some(isArrival) && funding.result !== 'reverted',
  );
  const progress = await readProgress(context, open);

  // Mints are found by transfer, so each of its nonces gets a copy.
  const attested = open.flatMap((original) => {
    const reached = progress.get(original);
    const now = reached && 'stage' in reached ? [reached.stage] : [];
    const nonces = attestedIdsOf([...original.lastSeen, ...now]) as Hex[];
    return nonces.map((nonce) => ({ original, transfer: { ...original }, nonce }));
  });
  const mints = await (await destinationOf(chain)).findMints(chain, attested);
  const deliveries = new Map(
    zip(attested, mints).flatMap(([{ original }, mint]) => (mint ? [[original, mint]] : [])),
  );

  return transfers.map((transfer) => {
    const settled = transfer.settled.find(isArrival);
    const known = attestedIn(transfer);

    return describe(context, transfer, {
      burnt: burns.get(transfer),
      progress: progress.get(transfer) ?? (known ? { stage: known } : { delayReason: null }),
      delivery: settled ? { stage: settled } : (deliveries.get(transfer) ?? null),
    });
  });
}

export function attestedIn({ lastSeen }: Pick<Transfer, 'lastSeen'>): Stage | undefined {
  return lastSeen.find(({ name }) => name === 'attested');
}

async function readBurns(
  chain: Snapshot,
  transfers: readonly Transfer[],
): Promise<Map<Transfer, Stage>> {
  const unsettled = transfers.filter(
    ({ settled }) => !settled.some(({ name }) => name === 'funded'),
  );
  const logs = await readLogs(chain, {
    addresses: unsettled.map(({ plan }) => plan.order.messenger),
    events: [BURNT],
    topic: { position: 2, values: unsettled.map(({ plan }) => plan.order.burn.depositor) },
    blocks: unsettled.map(({ funding }) => funding.block),
  });
  const logged = new Set(
    logs.map(({ tx, topics, data }) => {
      const { args } = decodeEventLog({ abi: [BURNT], topics: topics as [Hex, ...Hex[]], data });
      return [tx, args.burnToken, args.amount, args.mintRecipient, args.destinationDomain].join();
    }),
  );

  for (const { funding, plan } of unsettled) {
    const { burnToken, amount, mintRecipient, destinationDomain } = plan.order.burn;
    const key = [
      funding.hash,
      addressIn(burnToken),
      amount,
      mintRecipient,
      destinationDomain,
    ].join();
    if (!logged.has(key)) throw new GapInLogs(chain.name, 'a burn');
  }
  return new Map(
    transfers.map((each) => [
      each,
      stageAt('funded', chain.name, { ...each.funding, tx: each.funding.hash }, each.plan.spend),
    ]),
  );
}

async function readProgress(
  context: Context,
  transfers: readonly Transfer[],
): Promise<Map<Transfer, Progress>> {
  const { origin } = context;
  const attestationOf = openAttestations(context);
  const progress = new Map<Transfer, Progress>();

  function attestedAs(orderId: string): Progress {
    const stage = { name: 'attested', at: isoTime(origin.head.time), chain: origin.name } as const;
    return { stage: { ...stage, tx: null, block: null, amount: null, orderId } };
  }

  async function ask(transfer: Transfer): Promise<Progress> {
    const { plan, funding, attempts } = transfer;
    let waiting: Progress = { delayReason: null };

    for (const tx of funding.result === 'succeeded' ? [funding.hash] : attempts) {
      const answer = await orFailure(() => attestationOf(tx, plan.order));
      if ('attested' in answer) return attestedAs(answer.attested.nonce);
      if (!('failure' in waiting)) waiting = answer;
    }

    // Circle may forget a burn that a reorg undid, and its attestation stays good.
    const [earlier] = attestedIdsOf(transfer.lastSeen);
    return earlier && funding.result !== 'succeeded' ? attestedAs(earlier) : waiting;
  }

  const unasked: Transfer[] = [];
  for (const transfer of transfers) {
    // A reorg that moves the burn may give it another nonce.
    const burnt = transfer.lastSeen.find(({ name }) => name === 'funded');
    const { result, block, hash } = transfer.funding;
    const hasMoved = result === 'succeeded' && (burnt?.block !== block || burnt.tx !== hash);

    const stage = attestedIn(transfer);
    if (stage && !hasMoved) progress.set(transfer, { stage });
    else unasked.push(transfer);
  }

  const byBlock = unasked.sort((a, b) => a.funding.block - b.funding.block);
  for (const alike of Map.groupBy(byBlock, ({ plan }) => plan.order.seconds).values()) {
    let isWorthAsking = true;

    for (const some of chunked(alike, ASKED_AT_ONCE)) {
      const due = some.filter(
        (each) =>
          isWorthAsking ||
          each.funding.result !== 'succeeded' ||
          origin.head.time > expectedBy(each),
      );
      const answers = await Promise.all(due.map(ask));

      for (const [transfer, answer] of zip(due, answers)) progress.set(transfer, answer);
      isWorthAsking &&= answers.some((answer) => 'stage' in answer);
    }
  }
  return progress;
}

/** A fast burn that Circle will not take as one becomes a standard one. */
function expectedBy({ plan, funding }: Transfer): number {
  return funding.time + standardSecondsFrom(plan.order.burn.sourceDomain);
}

function describe(
  { origin, destination }: Context,
  transfer: Transfer,
  {
    burnt,
    progress,
    delivery,
  }: { burnt: Stage | undefined; progress: Progress; delivery: Delivery | null },
): Observation {
  const { burn, seconds } = transfer.plan.order;
  const stages = [
    burnt,
    'stage' in progress && progress.stage,
    delivery && 'stage' in delivery && delivery.stage,
  ].filter((stage) => !!stage);
  const seen = { stages, escrow: null, conflict: null };
  const bridge = {
    state: 'moving',
    closed: false,
    isOneWay: true,
    dueBy: expectedBy(transfer) + GRACE_SECONDS,
  } as const;

  if (delivery) {
    const conflict =
      'lacking' in delivery
        ? `Its nonce is used on ${destination.name}, but ${delivery.lacking}.`
        : null;
    return {
      ...seen,
      conflict,
      bridge: { ...bridge, words: 'It was minted.', closed: conflict === null },
    };
  }

  if ('stage' in progress) {
    if (!burnt) {
      const words = `Its burn is not on ${origin.name}, but Circle attested it before a reorg, so anybody can still have it minted.`;
      return {
        ...seen,
        conflict: `${words} Do not pay it another way.`,
        bridge: { ...bridge, words },
      };
    }
    const next = isOpenToAnybody(burn)
      ? `It waits to be minted on ${destination.name}.`
      : `Only the caller that its sender named, ${burn.destinationCaller}, can have it minted on ${destination.name}.`;
    const words = `It is burnt on ${origin.name}, and Circle has attested that. ${next}`;
    return { ...seen, bridge: { ...bridge, words, completable: isOpenToAnybody(burn) } };
  }

  const delay = 'delayReason' in progress && progress.delayReason;
  const takes = delay
    ? `It goes at standard speed, since ${DELAYS[delay] ?? `Circle says ${delay}`}.`
    : `That takes about ${spokenSeconds(seconds)}.`;
  const words = `It is burnt on ${origin.name}, and waits for Circle's attestation. ${takes}`;

  // With no burn, a failed look-up must not let it be called undeliverable.
  const isUnsure = 'failure' in progress;
  return {
    ...seen,
    ...(isUnsure && { unseen: progress.failure }),
    ...((burnt || isUnsure) && { bridge: { ...bridge, words } }),
  };
}
