// What has become of messages on their destination.
import { decodeEventLog, type Hex, toEventSelector } from 'viem';
import { must, zip } from '../../../shared/collections.ts';
import { isArrival, type Stage } from '../../../shared/transfer-state.ts';
import type { Read } from '../../chains/evm/call.ts';
import { wordOf } from '../../chains/evm/call.ts';
import { type Expected, findLogs } from '../../chains/evm/find-logs.ts';
import { addressIn, type Log, withTimes } from '../../chains/evm/logs.ts';
import { readMined } from '../../chains/evm/mined.ts';
import { readAll, tryReadAll } from '../../chains/evm/multicall.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import { type Delivery, verifyDeliveries } from '../kit/delivery.ts';
import { expecting, stageAt } from '../kit/evidence.ts';
import { type Followed, GapInLogs } from '../kit/observation.ts';
import { ENDINGS, numberView, OFT_RECEIVED } from './contracts.ts';
import { type OftOrder, type Packet, payloadHashOf } from './packet.ts';

export type Message = { transfer: Followed<OftOrder>; packet: Packet };

export type Fate =
  | { is: 'unverified' }
  /** The OFT's owner has revoked its verification, or the verifiers vouched for other bytes. */
  | { is: 'withheld' }
  /** `behind` is the earlier nonce that is not verified, if there is one. */
  | { is: 'verified'; behind: bigint | null }
  | { is: 'delivered' | 'cleared'; stage: Stage }
  /** It was executed, and did not pay as planned. `lacking` ends "…, but". */
  | { is: 'misdelivered'; lacking: string };

export async function readFates(
  chain: Snapshot,
  messages: readonly Message[],
): Promise<Map<Message, Fate>> {
  const fates = new Map<Message, Fate>();
  const answers = await readAll(chain, messages.flatMap(viewsOf));
  const [verified, gone]: [Message[], Message[]] = [[], []];

  for (const message of messages) {
    const [hash, reached] = answers.splice(0, 2);

    if (isGone(message, hash, reached)) gone.push(message);
    else if (hash === BigInt(payloadHashOf(message.packet))) verified.push(message);
    else fates.set(message, { is: hash === 0n ? 'unverified' : 'withheld' });
  }

  // The endpoint counts up through every waiting message, so each route is asked only once.
  for (const alike of Map.groupBy(verified, (each) => frontierOf(each).data).values()) {
    const frontier = must((await readAll(chain, [frontierOf(must(alike[0]))]))[0]);
    for (const message of alike) {
      const behind = message.packet.nonce > frontier ? frontier + 1n : null;
      fates.set(message, { is: 'verified', behind });
    }
  }

  const deliveries = await findDeliveries(chain, gone);
  for (const [message, delivery] of deliveries)
    fates.set(
      message,
      'stage' in delivery ? { is: 'delivered', ...delivery } : { is: 'misdelivered', ...delivery },
    );

  const unpaid = gone.filter((message) => !deliveries.has(message));
  for (const [message, stage] of await findClearings(chain, unpaid))
    fates.set(message, { is: 'cleared', stage });
  return fates;
}

function viewsOf({ transfer, packet: { srcEid, sender, nonce } }: Message): Read<bigint>[] {
  const { oft, endpoint } = transfer.plan.order.destination;
  return [
    numberView(endpoint, {
      functionName: 'inboundPayloadHash',
      args: [oft, srcEid, sender, nonce],
    }),
    numberView(endpoint, { functionName: 'lazyInboundNonce', args: [oft, srcEid, sender] }),
  ];
}

/** The last nonce up to which every message is verified or gone. */
function frontierOf({ transfer, packet: { srcEid, sender } }: Message): Read<bigint> {
  const { oft, endpoint } = transfer.plan.order.destination;
  return numberView(endpoint, { functionName: 'inboundNonce', args: [oft, srcEid, sender] });
}

/** The hash is zero both before verification and after execution. Only the nonce tells them apart. */
function isGone({ packet }: Message, hash?: bigint | null, reached?: bigint | null): boolean {
  return hash === 0n && packet.nonce <= (reached ?? 0n);
}

async function wereGone(chain: Snapshot, messages: readonly Message[]): Promise<boolean[]> {
  const answers = await tryReadAll(chain, messages.flatMap(viewsOf));
  return messages.map((message) => isGone(message, ...answers.splice(0, 2)));
}

/** Only the OFT's own log, with the token's, shows that a message paid. */
async function findDeliveries(
  chain: Snapshot,
  messages: readonly Message[],
): Promise<Map<Message, Delivery>> {
  if (messages.length === 0) return new Map();

  const logs = await findLogs<Message & Expected>(chain, {
    addresses: messages.map(({ transfer }) => transfer.plan.order.destination.oft),
    events: [OFT_RECEIVED],
    topic: { position: 1, values: messages.map(({ packet }) => packet.guid) },
    expected: messages.map(({ transfer, packet }) => ({
      ...expecting(transfer, 'destination', packet.guid, isArrival),
      packet,
    })),
    keyOf: ({ topics }) => topics[1],
    happened: wereGone,
  });
  const byGuid = new Map((await withTimes(chain, logs)).map((log) => [log.topics[1], log]));

  const deliveries = new Map<Message, Delivery>();
  const claims = messages.flatMap((message) => {
    const [{ plan }, place] = [message.transfer, byGuid.get(message.packet.guid)];
    if (!place) return [];

    // After a reorg of the origin, another send can have the same nonce, and so the same guid.
    const [payee, paid] = [addressIn(must(place.topics[2])), wordOf(place.data, 1)];
    if (payee === plan.recipient && paid === plan.amount) return { message, plan, place };

    deliveries.set(message, { lacking: 'the message that had its nonce was for another payment' });
    return [];
  });

  const verified = await verifyDeliveries(chain, 'delivered', claims);
  for (const [{ message }, delivery] of zip(claims, verified)) deliveries.set(message, delivery);
  return deliveries;
}

/**
 * A missing log may be a node's fault. So a message counts as cleared only once the transaction that
 * ended it is found, and its receipt shows no payment.
 */
async function findClearings(
  chain: Snapshot,
  messages: readonly Message[],
): Promise<Map<Message, Stage>> {
  const clearings = new Map<Message, Stage>();
  if (messages.length === 0) return clearings;

  const keyFor = ({ transfer, packet }: Message): string =>
    [transfer.plan.order.destination.oft, packet.srcEid, packet.sender, packet.nonce].join();
  const logs = await findLogs<Message & Expected>(chain, {
    addresses: messages.map(({ transfer }) => transfer.plan.order.destination.endpoint),
    events: ENDINGS,
    expected: messages.map((message) => ({
      ...expecting(
        message.transfer,
        'destination',
        keyFor(message),
        ({ name }) => name === 'cleared',
      ),
      packet: message.packet,
    })),
    keyOf: keyOfEnding,
    happened: wereGone,
  });
  const byKey = new Map(logs.map((log) => [keyOfEnding(log), log]));
  const received = toEventSelector(OFT_RECEIVED);

  for (const message of messages) {
    const ending = byKey.get(keyFor(message));
    const tx = ending && (await readMined(chain, ending.tx));
    const isPaid = ({ address, topics }: Log): boolean =>
      address === message.transfer.plan.order.destination.oft &&
      topics[0] === received &&
      topics[1] === message.packet.guid;
    if (!tx || tx.logs.some(isPaid)) throw new GapInLogs(chain.name, "a message's delivery");

    clearings.set(message, stageAt('cleared', chain.name, { ...tx.outcome, tx: tx.outcome.hash }));
  }
  return clearings;
}

function keyOfEnding({ topics, data }: Log): string {
  const { args } = decodeEventLog({ abi: ENDINGS, topics: topics as [Hex, ...Hex[]], data });
  const { srcEid, sender, nonce } = 'origin' in args ? args.origin : args;
  return [args.receiver, srcEid, sender, nonce].join();
}
