// The origin's logs have all of a transfer's terms, so every search leads back to them.
import { type Hex, isAddress, size } from 'viem';
import { must, unique } from '../../../shared/collections.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import { addressIn } from '../../chains/evm/logs.ts';
import type { Mined } from '../../chains/evm/mined.ts';
import { loggedBy, loggedIn, orGiveUp } from '../kit/leads.ts';
import type { Discovery, Search, SearchKey } from '../kit/search.ts';
import { OFT_RECEIVED, OFT_SENT, wordOfAddress } from './contracts.ts';
import { type OftOrder, PLAIN_MESSAGE_BYTES, paymentIn } from './packet.ts';
import { type Send, sendsAmong } from './sends.ts';
import { type Described, pinnedIn, readStation } from './stations.ts';

type Found = Discovery<OftOrder, 'evm', 'evm'>;

/** It reads each chain's contracts once in a search. */
type Finder = Search & { stationOn(chain: string): Promise<Parsed<Described>> };

const IT = 'A send by USDT0';

export async function find(search: Search, key: SearchKey): Promise<Found[]> {
  const finder = finderOf(search);

  switch (key.kind) {
    case 'address':
      return isAddress(key.address) ? sentWith(finder, 2, [key.address]) : [];

    case 'id':
      return /^0x[\da-f]{64}$/.test(key.id) ? sentWith(finder, 1, [key.id as Hex]) : [];

    case 'transaction': {
      const { tx } = key;
      const oft = pinnedIn(search.config).get(tx.chain.name)?.oft;
      const guids = loggedIn(tx, oft, OFT_RECEIVED).map(({ log }) => must(log.topics[1]));

      const received = await sentWith(finder, 1, guids);
      if (received.length < guids.length)
        search.giveUp(
          tx.outcome.hash,
          `${tx.outcome.hash} has a delivery by USDT0 whose send was not found. It may be older than the search, or on a chain that the configuration lacks.`,
        );
      const sent = loggedIn(tx, oft, OFT_SENT).length > 0 ? await sendsIn(finder, tx) : [];
      return [...sent, ...received];
    }
  }
}

function finderOf(search: Search): Finder {
  const read = new Map<string, Promise<Parsed<Described>>>();

  async function describe(chain: string): Promise<Parsed<Described>> {
    return readStation(await search.views({ chain }), must(pinnedIn(search.config).get(chain)));
  }
  return {
    ...search,
    stationOn: (chain) => read.get(chain) ?? must(read.set(chain, describe(chain)).get(chain)),
  };
}

/** The sends with one of these guids (position 1), or from one of these senders (position 2). */
async function sentWith(finder: Finder, position: 1 | 2, values: Hex[]): Promise<Found[]> {
  const ofts = [...pinnedIn(finder.config)].map(([chain, { oft }]) => [chain, oft] as const);
  const logs = await loggedBy(finder, ofts, OFT_SENT, { position, values });
  const guids = new Set<unknown>(logs.map(({ log }) => log.topics[1]));

  const found: Found[] = [];
  for (const tx of unique(logs.map(({ tx }) => tx))) found.push(...(await sendsIn(finder, tx)));
  return found.filter(({ key }) => guids.has(key));
}

async function sendsIn(finder: Finder, tx: Mined): Promise<Found[]> {
  const [here] = orGiveUp(finder, tx, IT, await finder.stationOn(tx.chain.name));
  if (!here) return [];

  const found: Found[] = [];
  for (const send of sendsAmong(tx.logs, here.station))
    found.push(...orGiveUp(finder, tx, IT, await rebuild(finder, tx, here, send)));
  return found;
}

async function rebuild(
  finder: Finder,
  tx: Mined,
  here: Described,
  { sender, spent, packet }: Send,
): Promise<Parsed<Found>> {
  const [chain] =
    [...pinnedIn(finder.config)].find(
      ([, { eid, oft }]) => eid === packet.dstEid && wordOfAddress(oft) === packet.receiver,
    ) ?? [];
  if (!chain) return { error: `the configuration has no OFT for the endpoint id ${packet.dstEid}` };

  const there = await finder.stationOn(chain);
  if ('error' in there) return there;

  const { to, amount } = paymentIn(packet);
  const recipient = addressIn(to);
  if (wordOfAddress(recipient) !== to)
    finder.remark(
      `${tx.outcome.hash} sends to ${to}, which is not an address on ${chain}. The OFT pays its last 20 bytes, ${recipient}.`,
    );

  // A router sends in its own name what it has just been paid.
  const paid = tx.moves.find(
    (move) => move.address === here.asset.address && move.to === sender && move.from === tx.from,
  );
  const order = {
    ...{ origin: here.station, destination: there.value.station },
    ...{
      needsApproval: here.needsApproval,
      sent: { nonce: packet.nonce, message: packet.message },
    },
  };
  const plan = {
    ...{ account: paid?.from ?? sender, recipient, from: here.asset, to: there.value.asset },
    ...{ amount, spend: spent, orderId: null, order },
  };
  const runsCalls = size(packet.message) > PLAIN_MESSAGE_BYTES;
  return {
    value: { key: packet.guid, funding: tx.outcome, plan, ...(runsCalls && { opaque: true }) },
  };
}
