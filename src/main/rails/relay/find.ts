// A deposit shows who paid what, and names its order only by a hash. So Relay is asked where the
// money was to go, and is trusted only as far as the chains agree.

import { type Hex, isHash } from 'viem';
import type { PlannedScript } from '../../../shared/actions/script.ts';
import { sum } from '../../../shared/amount.ts';
import { must, own } from '../../../shared/collections.ts';
import { addressesOf } from '../../../shared/config.ts';
import { FAMILIES } from '../../../shared/families/registry.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Asset } from '../../../shared/transfer.ts';
import { scriptsRunIn } from '../../chains/evm/actions/rebuild.ts';
import { readMined } from '../../chains/evm/mined.ts';
import type { Discovery, Landed, Search, SearchKey } from '../kit/search.ts';
import { evmPart } from './evm/part.ts';
import { type Listed, listRequests } from './listing.ts';
import type { RelayOrder, Served } from './order.ts';
import type { Inspected, Recorded } from './part.ts';
import { partOf } from './parts.ts';
import { chainWithId, settingsFor, tokenAt } from './settings.ts';

type Found = Discovery<RelayOrder, Served, Served>;
type Deposit = Recorded & { tx: Inspected; vault: string };

export async function find(search: Search, key: SearchKey): Promise<Found[]> {
  // Nothing in a deposit's log is indexed, so a wallet is followed by its tokens.
  if (key.kind === 'address') return [];
  if (key.kind === 'transaction') return fromTransaction(search, 'evm', evmPart.inspect(key.tx));

  if (!isHash(key.id)) return [];
  const requests = await listRequests(search, { id: key.id });
  return fromRequests(
    search,
    requests.length > 0 ? requests : await listRequests(search, { orderId: key.id }),
  );
}

export async function findIn(search: Search, landed: Landed): Promise<Found[]> {
  const { inspect } = await partOf(landed.family);
  return fromTransaction(search, landed.family, inspect(landed));
}

async function fromTransaction(search: Search, family: Served, tx: Inspected): Promise<Found[]> {
  const deposits = await depositsIn(search, family, tx);
  if (deposits.length > 0) return fromDeposits(search, deposits);

  const requests: Listed[] = [];
  for (const orderId of await ordersPaidBy(search, tx))
    requests.push(...(await listRequests(search, { orderId })));
  return fromRequests(search, requests);
}

async function depositsIn(search: Search, family: Served, tx: Inspected): Promise<Deposit[]> {
  const depository = own(search.config.rails.relay?.contracts ?? {}, tx.chain)?.depository;
  if (!depository || !FAMILIES[family].looksLikeAddress(depository)) return [];

  const vault = (await partOf(family)).vaultOf(depository);
  const recorded = tx.depositsTo(depository).map((each) => ({ ...each, tx, vault }));
  const bare = tx.moves.find(({ to, amount }) => to === vault && amount > 0n);
  if (recorded.length > 0 || !bare) return recorded;

  const { from: account, token, amount } = bare;
  const id = await tx.tag();
  if (id) return [{ tx, vault, account, token, amount, id }];
  return giveUp(search, tx, "A payment to Relay's depository", 'it names no order');
}

/** What the home's own accounts pay is no fill, and asking about each would slow a recovery down. */
async function ordersPaidBy({ config }: Search, tx: Inspected): Promise<Hex[]> {
  const settings = must(config.rails.relay);
  const ours = Object.values(config.accounts).flatMap(addressesOf);
  const isOurs = tx.moves.every(({ from }) => ours.includes(from));
  return own(settings.contracts, tx.chain) && !isOurs ? tx.ordersNamed(settings) : [];
}

/** A transaction that Relay names. Null unless a chain in config.json shows it. */
async function readListed(
  { config, views }: Search,
  { txHash, chainId }: Listed['data']['inTxs'][number],
): Promise<{ family: Served; tx: Inspected } | null> {
  const place = chainWithId(config, chainId);
  const id = place && txHash && FAMILIES[place.family].parseTxId(txHash);
  if (!place || !id) return null;

  const { family } = place;
  const { readTransaction, inspect } = await partOf(family);
  const read = await readTransaction(await views.on(family, place), id);
  return read && { family, tx: inspect(read) };
}

async function fromRequests(search: Search, requests: readonly Listed[]): Promise<Found[]> {
  const found: Found[] = [];

  for (const request of requests) {
    const origin = await readListed(search, request.data.inTxs[0] ?? {});
    const deposits = origin ? await depositsIn(search, origin.family, origin.tx) : [];
    const deposit = deposits.find(({ id }) => id === request.protocol?.orderId);

    if (deposit) found.push(...(await orNoted(search, deposit, request)));
    else
      search.remark(
        `Relay knows the request ${request.id}, but no chain in the configuration shows its deposit.`,
      );
  }
  return found;
}

async function fromDeposits(search: Search, deposits: readonly Deposit[]): Promise<Found[]> {
  const { hash } = must(deposits[0]).tx.outcome;
  const requests = await listRequests(search, { depositTxHash: hash });

  const found = deposits.map((deposit) =>
    orNoted(
      search,
      deposit,
      requests.find(({ protocol }) => protocol?.orderId === deposit.id),
    ),
  );
  return (await Promise.all(found)).flat();
}

async function orNoted(
  search: Search,
  deposit: Deposit,
  request: Listed | undefined,
): Promise<Found[]> {
  const rebuilt = request
    ? await rebuild(search, deposit, request)
    : { error: 'Relay does not know of it, and only Relay can say where it was to go' };
  return 'value' in rebuilt
    ? [rebuilt.value]
    : giveUp(search, deposit.tx, `The deposit for Relay's order ${deposit.id}`, rebuilt.error);
}

function giveUp(search: Search, { chain, outcome }: Inspected, it: string, why: string): [] {
  const { hash } = outcome;
  search.giveUp(hash, `${it} is in ${hash} on ${chain}. It cannot be followed, since ${why}.`);
  return [];
}

async function rebuild(search: Search, deposit: Deposit, request: Listed): Promise<Parsed<Found>> {
  const { config } = search;
  const { tx, id, account, token, vault, amount: spend } = deposit;
  const output = request.data.route?.quoted?.destination?.outputCurrency;
  if (!output) return { error: 'Relay names no token that it is to deliver' };

  const from = tokenAt(config, tx.chain, token);
  if ('error' in from) return from;

  const { chainId, address } = output.currency;
  const place = chainWithId(config, chainId);
  if (!place) return { error: `the configuration has no chain with the id ${chainId}` };
  if (from.value.family !== 'evm' && place.family !== 'evm')
    return { error: `Waybill has no route by Relay from ${tx.chain} to ${place.chain}` };

  const to = tokenAt(config, place.chain, address);
  if ('error' in to) return to;

  const settings = settingsFor(config, tx.chain, place.chain);
  if ('error' in settings) return settings;
  const { origin, destination, fillSeconds } = settings.value;

  const opaque = request.requestType === 'Call' || request.recipient === destination.router;
  const recipient = (opaque && destination.router) || request.recipient;
  if (!recipient || !FAMILIES[place.family].looksLikeAddress(recipient))
    return { error: `Relay names no recipient on ${place.chain}` };

  // The depository may have taken the account's own tokens, or those of a router in between.
  const payers = tx.moves.flatMap((move) =>
    move.token === token && move.to === vault && move.amount === spend ? move.from : [],
  );
  const payer = payers.includes(account) ? account : payers[0];
  if (!payer) return { error: `${from.value.token} shows no payment of its amount` };

  const amount = output.minimumAmount ?? output.amount;
  const terms = { from: from.value, to: to.value, account, spend, recipient, amount };
  if (request.status === 'success' && (await isBelied(search, request, chainId, terms)))
    return { error: `Relay says that it paid ${recipient}, and ${place.chain} does not show that` };

  const order = {
    ...{ id, requestId: request.id, depository: origin.depository, payer },
    ...{ fillBy: tx.outcome.time + fillSeconds, data: null, seconds: null, permit: null },
  };
  const script = opaque && (await scriptIn(search, request, to.value));
  const named = script && { recipient: script.recipient, amount: script.amount, script };
  return {
    value: {
      key: id,
      funding: tx.outcome,
      plan: { ...terms, ...named, orderId: id, order },
      ...(opaque && { opaque }),
      ...(named && { addressed: true }),
    },
  };
}

/** Relay does not list a request's calls, so they are read from its fill, if that ran one script. */
async function scriptIn(
  search: Search,
  { data }: Listed,
  to: Asset,
): Promise<PlannedScript | null> {
  const hash = data.outTxs.find(({ chainId }) => chainId === to.chainId)?.txHash;
  if (to.family !== 'evm' || !hash || !isHash(hash)) return null;

  const fill = await readMined(await search.views(to), hash);
  const [run, second] = fill ? await scriptsRunIn(fill) : [];
  return run && !second && run.script.token === to.address ? run.script : null;
}

/** Whether the fills that Relay names paid less than it says, or somebody else. */
async function isBelied(
  search: Search,
  { data }: Listed,
  chainId: number,
  { to, recipient, amount }: Pick<Found['plan'], 'to' | 'recipient' | 'amount'>,
): Promise<boolean> {
  const named = data.outTxs.filter((each) => each.chainId === chainId && each.txHash);
  const fills = await Promise.all(named.map((each) => readListed(search, each)));

  // A fill may be newer than this snapshot. Tracking checks it against the next one.
  if (fills.length === 0 || fills.includes(null)) return false;
  const paid = fills
    .flatMap((fill) => fill?.tx.moves ?? [])
    .filter((move) => move.token === to.address && move.to === recipient);
  return sum(paid.map((move) => move.amount)) < amount;
}
