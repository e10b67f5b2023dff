import { isCoin, isOnEvm, payableOn } from '../../../../shared/assets.ts';
import { type Group, grouped, own } from '../../../../shared/collections.ts';
import type { Config } from '../../../../shared/config.ts';
import { addressOn } from '../../../../shared/config.ts';
import type { Parsed } from '../../../../shared/parsed.ts';
import { wholeOf } from '../../../../shared/parts.ts';
import { DIRECT } from '../../../../shared/rails.ts';
import {
  type Asset,
  type Request,
  type Row,
  type TokenAmount,
  tokenAmountsOf,
} from '../../../../shared/transfer.ts';
import { tagOf } from '../../../chains/evm/row-tags.ts';
import { displayOf } from '../../../rails/definitions.ts';
import type { AnyRail } from '../../../rails/kit/rail.ts';
import { railsBetween } from '../../../rails/registry.ts';
import { accountAt } from '../../../signers/open.ts';
import type { Choices } from '../../model/choices.ts';
import { coinOfPreset } from '../../presets/init.ts';

/** Among several refusals, these would bury the ones that matter. */
const NOT_SET_UP = /config\.json has no rails\.\w+$/;

type Refusal = { rail: string; reason: string };

/** A request, and the rail that will be asked for a price. */
export type Route = Request & { rail: string };

export function assetOf(config: Config, chain: string, token: string): Asset | undefined {
  const settings = own(config.chains, chain);
  return settings && payableOn(chain, settings).find((each) => each.token === token);
}

/**
 * A row's request, once for each rail that may be asked to carry it. The row's own columns come
 * first, then the options, then config.json's defaults.
 */
export function routesOf(config: Config, row: Row, choices: Choices): Parsed<Group<Route>> {
  const to = assetOf(config, row.chain, row.token);
  if (to?.decimals !== row.decimals) {
    return {
      error: `${row.token} on ${row.chain} has changed in the configuration. Import the file again.`,
    };
  }

  const token = row.fromToken ?? row.token;
  const chosen = row.fromChain ?? choices.from;
  // If no origin was chosen and the default chain lacks the token, pay from the destination chain.
  // So too with a native coin, which no rail bridges.
  const usual = assetOf(config, config.defaults.fromChain ?? row.chain, token);
  const from = chosen
    ? assetOf(config, chosen, token)
    : usual && !isCoin(usual) && !isCoin(to)
      ? usual
      : assetOf(config, row.chain, token);
  if (!from) {
    const where = chosen ?? config.defaults.fromChain ?? row.chain;
    return { error: `There is no ${token} on ${where} to pay from. Set from_chain or from_token.` };
  }

  const account = addressOn(choices.account, from.family);
  if (!account)
    return {
      error: `The account ${choices.account.name} has no wallet on ${from.chain}. Add one to it, or pay from another chain.`,
    };

  const { recipient, amount, riders } = row;
  const extras: TokenAmount[] = [];
  for (const { token, amount, item } of riders?.also ?? []) {
    const ends = [from, to].map(({ chain }) => assetOf(config, chain, token));
    if (!ends[0] || !ends[1])
      return { error: `There is no ${token} on ${ends[0] ? to.chain : from.chain}.` };
    extras.push({ from: ends[0], to: ends[1], amount, ...(item !== undefined && { item }) });
  }

  const { signer, permits } = choices.account;
  const request = {
    account,
    from,
    to,
    recipient,
    amount,
    ...(riders && { riders }),
    ...(extras.length > 0 && { extras }),
    ...(signer.kind === 'safe' && { gatherSeconds: signer.signWithinHours * 3_600 }),
    ...(signer.kind !== 'safe' && permits && { permits }),
  };
  // No tag for a Safe, whose file has a unique id. Only EVM transactions have calldata to put one
  // in. Each part has its row's tag, since another home may split the row otherwise.
  const isTagged = signer.kind !== 'safe' && isOnEvm(from);
  const tagged = isTagged
    ? { ...request, tag: tagOf(row, { ...request, amount: wholeOf(row).amount }) }
    : request;
  return chooseRails(config, tagged, row, row.rail ?? choices.rail, choices.account.policy?.rails);
}

function chooseRails(
  config: Config,
  request: Request,
  { instructions }: Row,
  named: string | null,
  allowed: readonly string[] | undefined,
): Parsed<Group<Route>> {
  const error = coinRefusal(request, instructions !== undefined, named);
  if (error) return { error };

  const only = isCoin(request.to) ? DIRECT : named;
  const able: Route[] = [];
  const refusals: Refusal[] = [];

  for (const rail of railsBetween(request).filter(({ name }) => name === (only ?? name))) {
    const refusal =
      safeRefusedBy(rail, request) ??
      rail.refusal(request, config, instructions) ??
      optionRefusedBy(rail, request) ??
      ledgerRefusedBy(rail, request, config) ??
      completionRefusedBy(rail, request, config);
    if (refusal === null) able.push({ ...request, rail: rail.name });
    else refusals.push({ rail: rail.name, reason: refusal });
  }

  // If policy allows none of the rails, the first is kept, so that the policy error can name it.
  const [first = able[0], ...rest] = able.filter(({ rail }) => allowed?.includes(rail) ?? true);
  // Within one chain, a direct transfer is always best.
  if (first) return { value: request.from.chain === request.to.chain ? [first] : [first, ...rest] };

  return {
    error:
      mainRefusal(refusals, request) ??
      `${named === null ? 'No rail goes' : `${displayOf(named).title} does not go`} from ${request.from.chain} to ${request.to.chain}.`,
  };
}

/** It is decided before any rail is asked, so that none has to know of native coins. */
function coinRefusal(request: Request, hasActions: boolean, named: string | null): string | null {
  const coin = tokenAmountsOf(request)
    .flatMap(({ from, to }) => [to, from])
    .find(isCoin);
  if (!coin) return null;

  // `gasToken` defaults to ETH, and a row of ETH must not pay another coin.
  const actual = isOnEvm(coin) && coinOfPreset(coin.chainId);
  if (actual && actual !== coin.token)
    return `The coin of ${coin.chain} is ${actual}, and not ${coin.token}. Set chains.${coin.chain}.gasToken in config.json.`;

  const { from, to, extras, gatherSeconds } = request;
  const it = `${coin.token} is the native coin of ${coin.chain}`;
  if (
    from.chain !== to.chain ||
    from.address !== to.address ||
    extras ||
    (named ?? DIRECT) !== DIRECT
  )
    return `${it}. Only ${displayOf(DIRECT).title} pays it: by itself, and from ${coin.token} on that chain.`;
  if (hasActions) return `${it}, and actions cannot start from it.`;
  return gatherSeconds
    ? `${it}. A Safe's payment of it shows in no receipt, so Waybill could not tell that it was paid. Send it in Safe itself.`
    : null;
}

/** The most common refusal among the rails that serve this route and are configured. */
function mainRefusal(all: readonly Refusal[], { from, to }: Request): string | undefined {
  const apt = all.filter(({ rail }) => (rail === DIRECT) === (from.chain === to.chain));
  const setUp = apt.filter(({ reason }) => !NOT_SET_UP.test(reason));
  const relevant = [setUp, apt].find(({ length }) => length > 0) ?? all;

  const [commonest] = grouped(relevant, ({ reason }) => reason).sort((a, b) => b.length - a.length);
  if (!commonest) return undefined;

  const [{ rail, reason }] = commonest;
  const others = relevant.length > 1 ? ' Nor can any other rail.' : '';
  return `${displayOf(rail).title} cannot carry it: ${reason}.${others}`;
}

function safeRefusedBy({ suitsSafe }: AnyRail, { gatherSeconds }: Request): string | null {
  return gatherSeconds && !suitsSafe
    ? "a Safe's file has no nonce and no expiry, and on this rail nothing else would stop it paying twice or late"
    : null;
}

function ledgerRefusedBy(
  { tooLongForLedger }: AnyRail,
  { account, from }: Request,
  config: Config,
): string | null {
  return tooLongForLedger && accountAt(config, account).signer.kind === 'ledger'
    ? `its call on ${from.chain} is too long for a Ledger to sign`
    : null;
}

function completionRefusedBy(
  { completion }: AnyRail,
  { account, to }: Request,
  config: Config,
): string | null {
  return completion?.isAutomatic && !addressOn(accountAt(config, account), to.family)
    ? `the account must complete it on ${to.chain}, and has no address there`
    : null;
}

function optionRefusedBy(
  { riders: carried = [] }: AnyRail,
  { riders = {} }: Request,
): string | null {
  const refused = Object.keys(riders).find((option) => !carried.some((each) => each === option));
  return refused ? `on this route it takes no "${refused}"` : null;
}
