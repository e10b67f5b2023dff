// A deposit is a plain transfer, to an address with no code yet. Only Trails can tell it from a
// payment, so it is asked about every address in a transaction, and then checked against the tokens.

import type { Hex } from 'viem';
import { type Address, isAddress, zeroAddress } from 'viem';
import { z } from 'zod';
import { sum } from '../../../shared/amount.ts';
import { grouped, own, unique } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Asset } from '../../../shared/transfer.ts';
import { calldataOf } from '../../chains/evm/actions/rebuild.ts';
import {
  readSpans,
  type TokenTransfer,
  toTokenTransfer,
  transfersOf,
} from '../../chains/evm/logs.ts';
import { blockBefore, type Mined, readMined } from '../../chains/evm/mined.ts';
import { readCode } from '../../chains/evm/snapshot.ts';
import { behind } from '../../chains/node-errors.ts';
import { assetAt } from '../kit/assets.ts';
import { endsAt } from '../kit/leads.ts';
import type { Discovery, Search, SearchKey } from '../kit/search.ts';
import { address, units } from '../kit/wire.ts';
import { isBulk, type TrailsOrder } from './order.ts';
import { sweepTargetOf } from './payload.ts';
import { askEach, CODES, call } from './service.ts';
import { pinsFor } from './settings.ts';

type Found = Discovery<TrailsOrder, 'evm', 'evm'>;
type Filter = Partial<
  Record<'byIntentId' | 'byOriginIntentAddress' | 'byDestinationIntentAddress', string>
>;
type Intent = z.output<typeof intentSchema>;

/** The service's clock need not agree with a chain's. */
const SKEW_SECONDS = 86_400;

const intentSchema = z.object({
  intentId: z.string().regex(/^[\w-]{1,200}$/),
  ownerAddress: address,
  originChainId: z.number(),
  destinationChainId: z.number(),
  destinationTokenAddress: z.string(),
  originIntentAddress: address,
  destinationIntentAddress: address.nullish().catch(null),
  quoteRequest: z.object({
    destinationToAddress: address.nullish().catch(null),
    destinationCallData: z.string().nullish(),
    destinationTokenAmount: units.nullish(),
    tradeType: z.string().nullish(),
  }),
  destinationCalls: z
    .object({ calls: z.array(z.object({ data: z.string().nullish() })) })
    .nullish()
    .catch(null),
  depositTransaction: z.object({ tokenAddress: z.string(), amount: units }),
  quote: z.object({ toAmountMin: units, estimatedDuration: z.number().nonnegative().nullish() }),
  createdAt: z.iso
    .datetime({ offset: true })
    .transform((at) => Math.floor(Date.parse(at) / 1000))
    .nullish(),
});

const resultSchema = z.object({ intents: z.array(intentSchema).nullable() });

export async function find(search: Search, key: SearchKey): Promise<Found[]> {
  const tx = key.kind === 'transaction' ? key.tx : null;
  const answers = await askEach(filtersFor(search, key), (filter) => searchIntents(search, filter));

  const found = await askEach(
    grouped(answers.flat(), ({ intentId }) => intentId),
    async ([intent]) => {
      const rebuilt = await rebuild(search, intent, tx);
      if ('value' in rebuilt) return rebuilt.value;

      const sentence = `Trails' intent ${intent.intentId} cannot be followed, since ${rebuilt.error}.`;
      if (tx) search.giveUp(tx.outcome.hash, sentence);
      else search.remark(sentence);
      return [];
    },
  );
  return found.flat();
}

function filtersFor({ config }: Search, key: SearchKey): Filter[] {
  if (key.kind === 'id') return /^0x[\da-f]{64}$/.test(key.id) ? [{ byIntentId: key.id }] : [];
  if (key.kind === 'address')
    return isAddress(key.address)
      ? [{ byOriginIntentAddress: key.address }, { byDestinationIntentAddress: key.address }]
      : [];

  const { chain, from: sender } = key.tx;
  if (!own(config.rails.trails?.contracts ?? {}, chain.name)) return [];
  const moves = key.tx.moves.filter(
    (move) => move.amount > 0n && 'value' in assetAt(config, chain.config.id, move.address),
  );

  // An intent's address is a contract, and so never a transaction's sender.
  const payers = unique(moves.map(({ from }) => from)).filter(
    (each) => each !== sender && each !== zeroAddress,
  );
  const payees = unique(moves.map(({ to }) => to)).filter((each) => each !== zeroAddress);
  // The bridge pays the destination's address, by a transfer that looks plain too.
  const arrivals = payees.length === 1 ? payees : [];

  return [
    ...unique([...payees, ...payers]).map((each) => ({ byOriginIntentAddress: each })),
    ...unique([...arrivals, ...payers]).map((each) => ({ byDestinationIntentAddress: each })),
  ];
}

async function searchIntents(search: Search, filter: Filter): Promise<Intent[]> {
  const answer = await call(search, 'SearchIntents', filter, resultSchema);
  if ('value' in answer) return answer.value.intents ?? [];
  if (answer.code === CODES.notFound) return [];
  throw new UnavailableError(
    `Trails did not search its intents: ${answer.error}. If this account has never used Trails, remove rails.trails from config.json.`,
  );
}

async function rebuild(
  search: Search,
  intent: Intent,
  searchedTx: Mined | null,
): Promise<Parsed<Found>> {
  const {
    intentId,
    ownerAddress: account,
    originIntentAddress: here,
    destinationIntentAddress: there,
  } = intent;
  const { quoteRequest: asked, depositTransaction: wanted, quote, createdAt = null } = intent;
  if (!there || !asked.destinationToAddress)
    return { error: 'it has no address of its own on an EVM destination' };

  const ends = endsAt(
    search.config,
    [intent.originChainId, wanted.tokenAddress],
    [intent.destinationChainId, intent.destinationTokenAddress],
  );
  if ('error' in ends) return ends;
  const { from, to } = ends.value;

  const pins = pinsFor(search.config, from.chain, to.chain);
  if ('error' in pins) return pins;

  const inflows = await movesOf(search, intent, { ...from, amount: wanted.amount }, 'to', here);
  const deposit = inflows.find(({ amount }) => isBulk(amount, wanted.amount));
  if (!deposit) return { error: `${from.chain} shows no deposit of its amount to ${here}` };

  const tx = await readMined(await search.views(from), deposit.tx);
  if (!tx) throw behind(from.chain);

  const extra = searchedTx?.moves.find(
    (move) =>
      searchedTx.chain.name === from.chain &&
      move.address === from.address &&
      move.to === here &&
      (move.tx !== deposit.tx || move.index !== deposit.index),
  );
  if (extra)
    search.giveUp(
      extra.tx,
      `${extra.tx} paid into Trails' intent ${intentId}, whose deposit is another: ${deposit.tx}.`,
    );

  const recipient = asked.destinationToAddress;
  const amount =
    (asked.tradeType === 'EXACT_OUTPUT' && asked.destinationTokenAmount) || quote.toAmountMin;
  const opaque = (asked.destinationCallData || '0x') !== '0x';

  const outflows = opaque ? [] : await movesOf(search, intent, { ...to, amount }, 'from', there);
  const astray = outflows.filter((move) => move.to !== recipient && move.to !== account);
  if (isBulk(sum(astray.map((move) => move.amount)), amount))
    return {
      error: `Trails says that it is for ${recipient}, and ${to.chain} shows somebody else paid`,
    };

  const runsScript = opaque && recipient === pins.value.destination.utils;
  const payee = runsScript && (await payeeOfActions(search, intent, { ...to, amount }, there));

  const order = {
    ...{
      intentId,
      intent: '',
      createdAt,
      seconds: quote.estimatedDuration ?? null,
      explained: false,
    },
    origin: { address: here, contracts: pins.value.origin },
    destination: { address: there, contracts: pins.value.destination },
  };
  const plan = {
    from,
    to,
    account,
    recipient: payee || recipient,
    amount,
    spend: deposit.amount,
    orderId: intentId,
    order,
  };
  const marks = { ...(opaque && { opaque }), ...(payee && ({ addressed: true } as const)) };
  return { value: { key: intentId, funding: tx.outcome, plan, ...marks } };
}

/**
 * Once the money is spent, Trails' word for the calls counts only if that transaction carried them.
 * Until then it is trusted as for a plain payment, if the intent's own calls agree: only a quote has
 * the configurations from which an intent's addresses could be derived.
 */
async function payeeOfActions(
  search: Search,
  intent: Intent,
  money: Asset<'evm'> & { amount: bigint },
  holder: Address,
): Promise<Address | null> {
  const data = (intent.quoteRequest.destinationCallData ?? '0x') as Hex;
  const payee = sweepTargetOf(data);
  if (!payee) return null;

  const outflows = await movesOf(search, intent, money, 'from', holder);
  const spent = outflows.find(({ amount }) => isBulk(amount, money.amount));
  const onward = outflows.filter(({ to }) => to !== intent.ownerAddress);
  const isSpent = isBulk(sum(onward.map(({ amount }) => amount)), money.amount);

  const carriers = isSpent
    ? [spent && (await calldataOf(await search.views(money), spent.tx))]
    : (intent.destinationCalls?.calls ?? []).map((each) => each.data);
  return carriers.some((each) => each?.toLowerCase().includes(data.slice(2).toLowerCase()))
    ? payee
    : null;
}

/** An intent's address serves one transfer, so the search ends with the page in which its money moved. */
async function movesOf(
  { views }: Search,
  { createdAt }: Intent,
  money: Asset<'evm'> & { amount: bigint },
  side: 'from' | 'to',
  holder: Address,
): Promise<TokenTransfer[]> {
  const chain = await views(money);
  if (side === 'from' && (await readCode(chain, holder)) === '0x') return [];

  const after = createdAt ? await blockBefore(chain, createdAt - SKEW_SECONDS) : 0;
  const query = transfersOf({ tokens: [money.address], side, holders: [holder] });
  const { logs } = await readSpans(chain, query, [[after + 1, chain.head.number]], (page) =>
    page.flatMap(toTokenTransfer).some(({ amount }) => isBulk(amount, money.amount)),
  );
  return logs.flatMap(toTokenTransfer);
}
