import { must } from '../../../shared/collections.ts';
import type { EvmPlan } from '../../../shared/transfer.ts';
import { isArrival, type Stage } from '../../../shared/transfer-state.ts';
import { isoTime } from '../../../shared/words.ts';
import { readLogs } from '../../chains/evm/logs.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import { stageAt } from '../kit/evidence.ts';
import { type Followed, GapInLogs, type Observation } from '../kit/observation.ts';
import type { RailContext } from '../kit/rail.ts';
import { OFT_SENT, PACKET_SENT } from './contracts.ts';
import { type Fate, type Message, readFates } from './inbox.ts';
import { type OftOrder, type Packet, packetOf } from './packet.ts';
import { sendsAmong } from './sends.ts';

type Transfer = Followed<OftOrder>;

const ONE_WAY = { state: 'moving', closed: false, isOneWay: true } as const;

export async function observe(
  context: RailContext,
  transfers: readonly Transfer[],
): Promise<Observation[]> {
  const logged = await readPackets(
    context.origin,
    transfers.filter(
      ({ funding, settled }) =>
        funding.result === 'succeeded' && !settled.some(({ name }) => name === 'funded'),
    ),
  );

  // A send that a reorg undid may have been verified first, so its last known packet is followed.
  const messages = transfers.map((transfer): Message | null => {
    const packet = logged.get(transfer) ?? packetIn(transfer.plan, transfer.lastSeen);
    return packet ? { transfer, packet } : null;
  });
  const fates = await readFates(
    context.destination,
    messages.flatMap((message) => (message && !settledFate(message.transfer) ? message : [])),
  );

  return messages.map((message) =>
    message
      ? describe(context, message, settledFate(message.transfer) ?? must(fates.get(message)))
      : { stages: [], escrow: null, conflict: null },
  );
}

/** Each of the rail's stages keeps the message's nonce, from which the rest follows. */
export function packetIn(plan: EvmPlan<OftOrder>, stages: readonly Stage[]): Packet | undefined {
  const nonce = stages.find(({ messageNonce }) => messageNonce !== undefined)?.messageNonce;
  return nonce === undefined ? undefined : packetOf(plan, nonce);
}

function settledFate({ settled }: Transfer): Fate | undefined {
  const stage = settled.find((each) => isArrival(each) || each.name === 'cleared');
  return stage && { is: isArrival(stage) ? 'delivered' : 'cleared', stage };
}

/** Equal sends in one transaction have a packet each, and each packet goes to one transfer. */
async function readPackets(
  chain: Snapshot,
  transfers: readonly Transfer[],
): Promise<Map<Transfer, Packet>> {
  const packets = new Map<Transfer, Packet>();
  const logs = await readLogs(chain, {
    addresses: transfers.flatMap(({ plan: { order } }) => [
      order.origin.oft,
      order.origin.endpoint,
    ]),
    events: [OFT_SENT, PACKET_SENT],
    blocks: transfers.map(({ funding }) => funding.block),
  });
  const byTx = Map.groupBy(logs, ({ tx }) => tx);
  const taken = new Set<string>();

  for (const transfer of transfers) {
    const { plan, funding } = transfer;
    const { origin, sent } = plan.order;

    const packet = sendsAmong(byTx.get(funding.hash) ?? [], origin)
      .map(({ packet }) => packet)
      .find(({ nonce, guid, message }) => {
        const planned = packetOf(plan, sent?.nonce ?? nonce);
        return guid === planned.guid && message === planned.message && (sent || !taken.has(guid));
      });
    if (!packet) throw new GapInLogs(chain.name, 'a send');

    if (!sent) taken.add(packet.guid);
    packets.set(transfer, packet);
  }
  return packets;
}

function describe(context: RailContext, message: Message, fate: Fate): Observation {
  const { origin, destination } = context;
  const { funding, plan } = message.transfer;
  const hasLeft = funding.result === 'succeeded';

  const funded = stageAt('funded', origin.name, { ...funding, tx: funding.hash }, plan.spend);
  const stages = [...(hasLeft ? [funded] : []), ...stagesOf(destination, message, fate)].map(
    (stage) => ({ ...stage, orderId: message.packet.guid, messageNonce: message.packet.nonce }),
  );
  const seen = { stages, escrow: null, conflict: null };
  const left = `It has left ${origin.name}`;

  if (!hasLeft && fate.is !== 'delivered') {
    if (fate.is !== 'verified') return { ...seen, stages: [] };

    const words = `Its send is not on ${origin.name}, but its message was verified before a reorg, so anybody can still have it delivered.`;
    const conflict = `${words} Do not pay it another way.`;
    return { ...seen, conflict, bridge: { ...ONE_WAY, words } };
  }

  switch (fate.is) {
    case 'delivered':
      return { ...seen, bridge: { ...ONE_WAY, words: 'It was delivered.', closed: true } };
    case 'misdelivered': {
      const conflict = `Its message was executed on ${destination.name}, but ${fate.lacking}.`;
      return { ...seen, conflict, bridge: { ...ONE_WAY, words: conflict } };
    }
    case 'cleared': {
      const words = `The OFT's owner cleared its message on ${destination.name}, which paid nobody.`;
      return { ...seen, bridge: { ...ONE_WAY, state: 'stopped', words } };
    }
    case 'unverified':
      return {
        ...seen,
        bridge: { ...ONE_WAY, words: `${left}, and waits for LayerZero's verifiers.` },
      };
    case 'withheld': {
      const words = `${left}, and must be verified again: the endpoint on ${destination.name} holds something else for its nonce.`;
      return { ...seen, bridge: { ...ONE_WAY, words } };
    }
    case 'verified': {
      const next =
        fate.behind === null
          ? `It waits to be executed on ${destination.name}.`
          : `It cannot be executed until message ${fate.behind} of its route is verified too.`;
      const words = `${left}, and is verified. ${next}`;
      return { ...seen, bridge: { ...ONE_WAY, words, completable: fate.behind === null } };
    }
  }
}

/** The endpoint's state shows a verification, so its time is when the desk first saw it. */
function stagesOf(chain: Snapshot, { transfer, packet }: Message, fate: Fate): Stage[] {
  const earlier = transfer.lastSeen.filter(
    ({ name, orderId }) => name === 'verified' && orderId === packet.guid,
  );
  const now = { at: isoTime(chain.head.time), chain: chain.name };

  switch (fate.is) {
    case 'verified':
      return [earlier[0] ?? { name: 'verified', ...now, tx: null, block: null, amount: null }];
    case 'delivered':
    case 'cleared':
      return [...earlier, fate.stage];
    default:
      return [];
  }
}
