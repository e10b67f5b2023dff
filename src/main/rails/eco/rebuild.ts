// From what an origin announced to the transfer that it is.
import { assetsOn } from '../../../shared/assets.ts';
import { must } from '../../../shared/collections.ts';
import { type Config, requireChain } from '../../../shared/config.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Asset } from '../../../shared/transfer.ts';
import type { SnapshotOn } from '../../chains/adapter.ts';
import type { Discovery, Search } from '../kit/search.ts';
import type { Payment, Publication } from './end.ts';
import { endOn } from './ends.ts';
import { decodeRoute, hashIntent } from './intent.ts';
import { chainWithId, pinnedOn } from './settings.ts';
import type { EcoFamily, EcoOrder, Hashes, Intent } from './terms.ts';

export type Found = Discovery<EcoOrder<EcoFamily>>;

type Terms = { intent: Intent<EcoFamily> & Hashes; from: Asset<EcoFamily>; to: Asset<EcoFamily> };

export async function rebuild(
  search: Search,
  chain: SnapshotOn<EcoFamily>,
  publications: readonly Publication[],
): Promise<Found[]> {
  const found: Found[] = [];

  for (const [portal, own] of Map.groupBy(publications, (each) => each.portal)) {
    const readable = own.flatMap((publication) => {
      const terms = termsOf(search.config, chain.name, publication);
      if ('value' in terms) return { ...terms.value, funding: publication.funding };

      search.remark(
        `${named(chain.name, publication)} It cannot be followed, since ${terms.error}.`,
      );
      return [];
    });
    if (readable.length === 0) continue;

    const intents = readable.map(({ intent }) => intent);
    const vaults = await (await endOn(chain.config.kind)).vaultsOf(chain, portal, intents);

    for (const [index, { intent, from, to, funding }] of readable.entries()) {
      const payment = await paymentOf(search, to, intent);
      if (!payment) {
        const it = named(chain.name, { ...intent, funding });
        search.giveUp(funding.hash, `${it} Its recipient could not be read from ${to.chain}.`);
        continue;
      }

      const { recipient, amount, inexact, script } = payment;
      const { intentHash, reward, route } = intent;
      const order = { ...intent, portal, vault: must(vaults[index]), quote: null, seconds: null };
      const plan = {
        ...{ account: reward.creator, from, to, recipient, orderId: intentHash, order },
        spend: must(reward.tokens[0]).amount,
        amount: amount ?? must(route.tokens[0]).amount,
        ...(script && { script }),
      };
      const marks = {
        ...(amount === undefined && { opaque: true as const }),
        ...(script && ({ opaque: true, addressed: true } as const)),
        ...(inexact && { inexact }),
      };
      found.push({ key: intentHash, plan, funding, ...marks });
    }
  }
  return found;
}

/** A payment on Solana is read from its node. If that is down, only the intents to it are lost. */
async function paymentOf(
  search: Search,
  to: Asset<EcoFamily>,
  { route }: Intent<EcoFamily>,
): Promise<Payment | undefined> {
  const end = await endOn(to.family);
  const read = async (): Promise<Payment[]> => [
    await end.paymentIn(() => search.views.on(to.family, to), route),
  ];
  return (await (to.family === 'solana' ? search.ask(to.chain, read) : read()))[0];
}

function named(
  chain: string,
  { intentHash, funding }: Pick<Publication, 'intentHash' | 'funding'>,
): string {
  return `Eco's intent ${intentHash} was published in ${funding.hash} on ${chain}.`;
}

/** An error ends a sentence that begins "It cannot be followed, since". */
function termsOf(config: Config, origin: string, publication: Publication): Parsed<Terms> {
  const { destination, reward, intentHash } = publication;
  const chain = chainWithId(config, destination);
  if (!chain) return { error: `the configuration has no chain with the id ${destination}` };

  const pinned = pinnedOn(config, chain);
  if (!pinned) return { error: `the configuration does not pin its Portal on ${chain}` };

  const route = decodeRoute(pinned.family, publication.route);
  if (!route) return { error: `its route is not one for ${chain}` };

  const intent = { destination, route, reward };
  const hashes = hashIntent(intent);
  if (hashes.intentHash !== intentHash) return { error: 'its route is oddly encoded' };
  if (reward.tokens.length !== 1 || route.tokens.length !== 1)
    return { error: 'it does not carry exactly one token' };

  const from = assetAt(config, origin, must(reward.tokens[0]).token);
  const to = assetAt(config, chain, must(route.tokens[0]).token);
  if ('error' in from) return from;
  if ('error' in to) return to;

  // Any contract can call itself a Portal, and say that it has fulfilled the intent.
  return pinned.portals.includes(route.portal)
    ? { value: { intent: { ...intent, ...hashes }, from: from.value, to: to.value } }
    : { error: `the configuration does not pin its Portal, ${route.portal}, on ${chain}` };
}

function assetAt(config: Config, chain: string, address: string): Parsed<Asset<EcoFamily>> {
  const asset = assetsOn(chain, requireChain(config, chain)).find(
    (each) => each.address === address,
  );
  return asset
    ? { value: asset as Asset<EcoFamily> }
    : { error: `the configuration lists no token ${address} on ${chain}` };
}
