// A deposit shows who paid what, and names its order only by a hash. So Relay is asked where the
// money was to go, and is trusted only as far as the chains agree.

import { type Address, decodeAbiParameters, type Hex, isHash, size, slice } from 'viem';
import { sum } from '../../../shared/amount.ts';
import { must, own } from '../../../shared/collections.ts';
import { chainsOf } from '../../../shared/config.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import { type Mined, readMined } from '../../chains/evm/mined.ts';
import { behind } from '../../chains/node-errors.ts';
import { endsAt, loggedIn, orGiveUp, payerIn } from '../kit/leads.ts';
import type { Discovery, Search, SearchKey } from '../kit/search.ts';
import { type Listed, listRequests } from './listing.ts';
import { DEPOSITED } from './observe-funding.ts';
import type { RelayOrder } from './order.ts';
import { settingsFor } from './settings.ts';

type Found = Discovery<RelayOrder, 'evm', 'evm'>;
type Deposit = { tx: Mined; id: Hex; account: Address; token: Address; amount: bigint };

/** A token's `transfer`, with an order's id behind it. */
const TAGGED_TRANSFER = { selector: '0xa9059cbb', bytes: 100 };

export async function find(search: Search, key: SearchKey): Promise<Found[]> {
  // Nothing in a deposit's log is indexed, so a wallet is followed by its tokens.
  if (key.kind === 'address') return [];

  if (key.kind === 'id') {
    if (!isHash(key.id)) return [];
    const requests = await listRequests(search, { id: key.id });
    return fromRequests(
      search,
      requests.length > 0 ? requests : await listRequests(search, { orderId: key.id }),
    );
  }

  const deposits = await depositsIn(search, key.tx);
  if (deposits.length > 0) return fromDeposits(search, deposits);

  const orderId = await orderPaidBy(search, key.tx);
  return orderId ? fromRequests(search, await listRequests(search, { orderId })) : [];
}

async function inputOf({ chain, outcome }: Mined): Promise<Hex> {
  const sent = await chain.rpc({ method: 'eth_getTransactionByHash', params: [outcome.hash] });
  if (!sent) throw behind(chain.name);
  return sent.input.toLowerCase() as Hex;
}

function isTagged(input: Hex): boolean {
  return input.startsWith(TAGGED_TRANSFER.selector) && size(input) === TAGGED_TRANSFER.bytes;
}

async function depositsIn(search: Search, tx: Mined): Promise<Deposit[]> {
  const depository = own(search.config.rails.relay?.contracts ?? {}, tx.chain.name)?.depository;
  const logged = loggedIn(tx, depository, DEPOSITED).map(({ log }) => {
    const [account, token, amount, id] = decodeAbiParameters(DEPOSITED.inputs, log.data);
    return { tx, account, token, amount, id };
  });

  const bare = tx.moves.find(({ to, amount }) => to === depository && amount > 0n);
  if (logged.length > 0 || !bare) return logged;

  const input = await inputOf(tx);
  const { from: account, address: token, amount } = bare;
  const deposit: Parsed<Deposit> = isTagged(input)
    ? { value: { tx, account, token, amount, id: slice(input, -32) } }
    : { error: 'it names no order' };
  return orGiveUp(search, tx, "A payment to Relay's depository", deposit);
}

/** A fill and a refund both end their input with the order's id. */
async function orderPaidBy({ config }: Search, tx: Mined): Promise<Hex | null> {
  const { solver, contracts } = must(config.rails.relay);
  const here = own(contracts, tx.chain.name);
  if (!here || tx.moves.length === 0) return null;

  const input = await inputOf(tx);
  const isRelays =
    tx.from === solver ||
    tx.logs.some(({ address }) => address === here.router || address === here.approvalProxy);
  return (isRelays && size(input) >= 32) || isTagged(input) ? slice(input, -32) : null;
}

async function fromRequests(search: Search, requests: readonly Listed[]): Promise<Found[]> {
  const found: Found[] = [];

  for (const request of requests) {
    const { txHash, chainId } = request.data.inTxs[0] ?? {};
    const [chain] =
      Object.entries(chainsOf(search.config, 'evm')).find(([, { id }]) => id === chainId) ?? [];
    const tx = chain && txHash ? await readMined(await search.views({ chain }), txHash) : null;
    const deposit =
      tx && (await depositsIn(search, tx)).find(({ id }) => id === request.protocol?.orderId);

    if (deposit) found.push(...(await orNoted(search, deposit, request)));
    else
      search.remark(
        `Relay knows the request ${request.id}, but no chain in config.json shows its deposit.`,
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
  return orGiveUp(search, deposit.tx, `The deposit for Relay's order ${deposit.id}`, rebuilt);
}

async function rebuild(search: Search, deposit: Deposit, request: Listed): Promise<Parsed<Found>> {
  const { tx, id, account, token, amount: spend } = deposit;
  const output = request.data.route?.quoted?.destination?.outputCurrency;
  if (!output) return { error: 'Relay names no token of an EVM chain that it is to deliver' };

  const ends = endsAt(
    search.config,
    [tx.chain.config.id, token],
    [output.currency.chainId, output.currency.address],
  );
  if ('error' in ends) return ends;

  const settings = settingsFor(search.config, ends.value.from.chain, ends.value.to.chain);
  if ('error' in settings) return settings;
  const { origin, destination, fillSeconds } = settings.value;

  const opaque = request.requestType === 'Call' || request.recipient === destination.router;
  const recipient = (opaque && destination.router) || request.recipient;
  if (!recipient) return { error: 'Relay names no recipient on an EVM chain' };

  const terms = {
    ...ends.value,
    account,
    spend,
    recipient,
    amount: output.minimumAmount ?? output.amount,
  };
  const payer = payerIn(tx, terms, origin.depository);
  if ('error' in payer) return payer;

  if (request.status === 'success' && (await isBelied(search, request, terms)))
    return {
      error: `Relay says that it paid ${recipient}, and ${terms.to.chain} does not show that`,
    };

  const order = {
    ...{ id, requestId: request.id, depository: origin.depository, payer: payer.value },
    ...{ fillBy: tx.outcome.time + fillSeconds, data: null, seconds: null, permit: null },
  };
  return {
    value: {
      key: id,
      funding: tx.outcome,
      plan: { ...terms, orderId: id, order },
      ...(opaque && { opaque }),
    },
  };
}

/** Whether the fills that Relay names paid less than it says, or somebody else. */
async function isBelied(
  { views }: Search,
  { data }: Listed,
  { to, recipient, amount }: Pick<Found['plan'], 'to' | 'recipient' | 'amount'>,
): Promise<boolean> {
  const chain = await views(to);
  const hashes = data.outTxs.flatMap(
    ({ txHash, chainId }) => (chainId === to.chainId && txHash) || [],
  );
  const fills = await Promise.all(hashes.map((hash) => readMined(chain, hash)));

  // A fill may be newer than this snapshot. Tracking checks it against the next one.
  if (fills.length === 0 || fills.includes(null)) return false;
  const moves = fills.flatMap((fill) => fill?.moves ?? []);
  return (
    sum(
      moves.map((move) =>
        move.address === to.address && move.to === recipient ? move.amount : 0n,
      ),
    ) < amount
  );
}
