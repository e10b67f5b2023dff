import { formatMoney, rescaleUp, sum } from '../../../../../shared/amount.ts';
import type { PlanOptions } from '../../../../../shared/batch.ts';
import { type Group, grouped, must, zip } from '../../../../../shared/collections.ts';
import type { RailOffer } from '../../../../../shared/comparison.ts';
import type { Draft } from '../../../../../shared/draft.ts';
import { orFailure } from '../../../../../shared/errors.ts';
import { debitsOf } from '../../../../../shared/funds.ts';
import { byPayment, routedAmountOf } from '../../../../../shared/parts.ts';
import { batchProblem, type Problem, rowProblem } from '../../../../../shared/problem.ts';
import { costOf, weightOf } from '../../../../../shared/routing.ts';
import type { Asset, Row } from '../../../../../shared/transfer.ts';
import { listed } from '../../../../../shared/words.ts';
import { type Choices, readChoices } from '../../../model/choices.ts';
import type { Desk } from '../../../model/desk.ts';
import { preferenceFor, reasonOf } from '../ask.ts';
import { compareRails } from '../compare.ts';
import { assetOf, type Route, routesOf } from '../route.ts';
import { allocate, type Option } from './allocate.ts';
import {
  balancesOf,
  hasGas,
  holdingsOf,
  keyOfBalance,
  readSpendable,
  type Spendable,
  spokenHoldings,
} from './spendable.ts';

type Wanted = { id: string; row: Row };

/** `rails` are those that quoted a similar row from there, best first. */
export type Origin = { chain: string; rails: string[] };

export type Origins = {
  /** By transfer id. A row is absent where there was nothing to choose from. */
  chosen: Map<string, Origin>;
  errors: Problem[];
  /** Checks the prices that the rows then got, since the choice was made from estimates. */
  overdrafts(drafts: readonly Draft[]): Problem[];
};

/** What one origin asks for the largest of some similar rows. */
type Quoted = Origin & { from: Asset; offer: RailOffer; cost: number; gas: bigint };

/** Puts an origin whose simulation failed behind every other. */
const WOULD_FAIL = 1e12;

/**
 * Chooses the chain that pays each row. Only one row of each group of similar rows is quoted from
 * each origin, so the number of quotes does not grow with the file.
 */
export async function chooseOrigins(
  desk: Desk,
  rows: readonly Wanted[],
  options: PlanOptions,
  beside?: string,
): Promise<Origins> {
  const { config } = desk;
  const choices = readChoices(config, options);
  const movable = rows.filter(({ row }) => isMovable(desk, row));

  const chains = Object.keys(config.chains).filter((chain) =>
    movable.some(({ row }) => (row.fromChain ?? chain) === chain && originOf(desk, row, chain)),
  );
  // An origin that hangs must not hold up a plan that has others.
  const hasty = { ...desk, chains: desk.chains.failFast() };
  const question = { account: choices.account, chains, own: rows, beside };
  const { spendable, unread } = await readSpendable(desk, hasty.chains.views(), question);

  const payments: { parts: Group<Wanted>; quotes: Quoted[]; reasons: string[] }[] = [];
  for (const alike of grouped(movable, ({ row }) => likenessOf(row))) {
    const largest = alike.reduce((a, b) => (b.row.amount > a.row.amount ? b : a));
    const heard = await quoteOrigins(hasty, largest, spendable, choices, options);
    for (const parts of byPayment(alike)) payments.push({ parts, ...heard });
  }

  const gas = spendable.map(({ chain, native }) => [chain, native ?? 0n] as const);
  const allocation = allocate(
    payments.map(({ parts, quotes }) => quotes.map((quote) => optionOf(parts, quote))),
    new Map([...balancesOf(spendable), ...gas]),
  );

  const coins = rows.filter(({ row }) => isNativeCoin(desk, row));
  const chosen = new Map<string, Origin>(
    coins.map(({ id, row }) => [id, { chain: row.chain, rails: [] }]),
  );
  const errors: Problem[] = [];
  for (const [{ parts, quotes, reasons }, option] of zip(payments, allocation)) {
    const [{ row }] = parts;
    // A fee is estimated from above, so a row that seems not to fit may yet fit.
    const quote =
      quotes.find(({ chain }) => chain === option?.origin) ?? richestOf(quotes, spendable);

    if (quote) for (const { id } of parts) chosen.set(id, quote);
    else if (!row.fromChain) errors.push(noOrigin(row, spendable, unread, reasons));
  }
  return { chosen, errors, overdrafts: (drafts) => overdraftsOf(drafts, spendable, unread) };
}

/** An NFT, or several assets at once, are paid from the default origin. */
function isMovable(desk: Desk, row: Row): boolean {
  const isNft = assetOf(desk.config, row.chain, row.token)?.kind === 'nft';
  return !(isNft || row.riders?.also || isNativeCoin(desk, row));
}

/** It is paid on its own chain. */
function isNativeCoin({ config }: Desk, { chain, token }: Row): boolean {
  return config.chains[chain]?.gasToken === token;
}

function originOf({ config }: Desk, row: Row, chain: string): Asset | undefined {
  return assetOf(config, chain, row.fromToken ?? row.token);
}

function likenessOf(row: Row): string {
  const { chain, token, fromChain, fromToken, rail, rank, instructions, riders } = row;
  const amount = routedAmountOf(row);
  const extras = [Boolean(instructions), Object.keys(riders ?? {})];
  return [
    chain,
    token,
    fromChain,
    fromToken,
    rail,
    rank,
    row.withinSeconds,
    `${amount}`.length,
    extras,
  ].join();
}

async function quoteOrigins(
  desk: Desk,
  { id, row }: Wanted,
  spendable: readonly Spendable[],
  choices: Choices,
  options: PlanOptions,
): Promise<{ quotes: Quoted[]; reasons: string[] }> {
  const { config } = desk;
  const views = desk.chains.views();
  const preference = preferenceFor(config, row, options);

  async function quoteFrom(funds: Spendable): Promise<Quoted | string> {
    const { chain } = funds;
    const routed = routesOf(config, row, { ...choices, from: chain });
    if ('error' in routed) return routed.error;

    const routes: Group<Route> = options.rewardBps === undefined ? routed.value : [routed.value[0]];
    const compared = await orFailure(() => compareRails(desk, views, { id, row, routes }, options));
    if ('failure' in compared) return compared.failure;

    const best = must(compared[0]);
    const { offer } = best;
    if (!offer) return reasonOf(best);

    const [{ from }] = routes;
    const weight = weightOf(preference, { cost: costOf(offer), seconds: offer.seconds });
    return {
      chain,
      rails: compared.flatMap(({ rail, silence }) => (silence ? [] : rail)),
      from,
      offer,
      cost: weight + (offer.simulation.state === 'failed' ? WOULD_FAIL : 0),
      gas: funds.native === null ? 0n : gasOf(from, offer, funds),
    };
  }

  // At an equal cost the row's own chain wins, and then the default origin.
  const place = ({ chain }: Spendable): number =>
    [config.defaults.fromChain, row.chain].lastIndexOf(chain);
  const able = spendable
    .filter((each) => (row.fromChain ?? each.chain) === each.chain && hasGas(each))
    .filter((each) => holdingsOf([each], row.fromToken ?? row.token).length > 0)
    .sort((a, b) => place(b) - place(a));

  const answers = await Promise.all(able.map(quoteFrom));
  return {
    quotes: answers.filter((answer) => typeof answer !== 'string'),
    reasons: zip(able, answers).flatMap(([{ chain }, answer]) =>
      typeof answer === 'string' ? `From ${chain}: ${answer}` : [],
    ),
  };
}

/** On an EVM chain the account must hold enough for the base fee to double. */
function gasOf(
  { family }: Asset,
  { gas, nativeFee }: RailOffer,
  { costPerTransfer }: Spendable,
): bigint {
  if (!gas) return costPerTransfer;
  return family === 'evm' ? 2n * gas.amount + (nativeFee?.amount ?? 0n) : gas.amount;
}

/** No row's fee is taken to be above that of the largest like it. */
function optionOf(parts: Group<Wanted>, { chain, from, offer, cost, gas }: Quoted): Option {
  const spends = parts.map(
    ({ row }) => rescaleUp(row.amount, row.decimals, from.decimals) + offer.fee.amount,
  );
  return {
    origin: chain,
    cost: cost * parts.length,
    draws: [
      [keyOfBalance(from), sum(spends)],
      [chain, gas * BigInt(parts.length)],
    ],
  };
}

function richestOf(quotes: readonly Quoted[], spendable: readonly Spendable[]): Quoted | undefined {
  const balances = balancesOf(spendable);
  const held = ({ from }: Quoted): number =>
    Number(balances.get(keyOfBalance(from))) / 10 ** from.decimals;
  return quotes.toSorted((a, b) => held(b) - held(a))[0];
}

function noOrigin(
  row: Row,
  spendable: readonly Spendable[],
  unread: readonly string[],
  reasons: readonly string[],
): Problem {
  const token = row.fromToken ?? row.token;
  const message = [`No chain can pay it.`, ...reasons, whereItIs(spendable, unread, token)];
  return rowProblem(row, reasons.length > 0 ? 'no_rail' : 'shortfall', message.join(' '), 'amount');
}

function overdraftsOf(
  drafts: readonly Draft[],
  spendable: readonly Spendable[],
  unread: readonly string[],
): Problem[] {
  const balances = balancesOf(spendable);

  return grouped(drafts, ({ plan }) => plan.from.chain)
    .flatMap(debitsOf)
    .flatMap((debits) => {
      const [{ from }] = debits;
      const needed = sum(debits.map(({ spend }) => spend));
      const short = needed - (balances.get(keyOfBalance(from)) ?? needed);
      if (short <= 0n) return [];

      const gap = formatMoney({ ...from, amount: short });
      const message = `No choice of origins was found that covers every row: the nearest is short of ${gap} on ${from.chain}. Each row is paid from one chain.`;
      return batchProblem('shortfall', `${message} ${whereItIs(spendable, unread, from.token)}`);
    });
}

function whereItIs(
  spendable: readonly Spendable[],
  unread: readonly string[],
  token: string,
): string {
  const held = spokenHoldings(spendable, token);
  const unknown = unread.length > 0 ? ` Its balance on ${listed(unread)} could not be read.` : '';
  return `Apart from what is signed or approved, the account has ${held || `no ${token}`}.${unknown}`;
}
