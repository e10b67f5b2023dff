import { type Action, type Argument, MARKET_FOR } from '../../../../shared/actions/action.ts';
import { aboutAction } from '../../../../shared/actions/read.ts';
import type { MarketKind } from '../../../../shared/families/evm.ts';
import { type Parsed, quoted } from '../../../../shared/parsed.ts';
import { listed } from '../../../../shared/words.ts';
import { type Listing, pickName } from '../../model/catalog.ts';

/** The id of the market that an action names, or else of the chain's only one of that kind. */
export function pickMarket(
  { markets = {} }: Listing,
  kind: MarketKind,
  named: string | undefined,
): Parsed<string> {
  const ids = Object.keys(markets).filter((id) => markets[id]?.kind === kind);
  if (named !== undefined) return pickName(named, ids, `${kind} market on this chain`);

  const [only, second] = ids;
  if (!only)
    return { error: `This chain has no ${kind} market. Add one in Settings, under Chains.` };
  return second ? { error: `Say which market: ${listed(ids)}.` } : { value: only };
}

/** A token's symbol, a market's id or `native`, as config.json spells it. A symbol comes first. */
export function pickPlace(
  { tokens, markets = {}, gasToken = 'ETH' }: Listing,
  text: string,
): Parsed<string> {
  if (['native', gasToken.toLowerCase()].includes(text.toLowerCase())) return { value: 'native' };

  const token = pickName(text, Object.keys(tokens), 'token');
  if ('value' in token) return token;

  const names = [...Object.keys(tokens), ...Object.keys(markets)];
  const picked = pickName(text, names, 'name');
  return 'value' in picked
    ? picked
    : {
        error: `${quoted(text)} is no address, and no token or market on this chain. It has ${listed(names)}.`,
      };
}

/** The first name that the chain lacks. It needs no node, so that `check` can tell. */
export function unknownName(actions: readonly Action[], listing: Listing): string | null {
  for (const [index, action] of actions.entries()) {
    const places = placesIn(action).filter(
      (place) => place !== undefined && !place.startsWith('0x'),
    );
    const picks = places.map((place) => pickPlace(listing, `${place}`));
    if (action.do !== 'transfer' && action.do !== 'approve' && action.do !== 'call') {
      picks.push(pickMarket(listing, MARKET_FOR[action.do], action.market));
    }

    for (const pick of picks) if ('error' in pick) return aboutAction(index, pick.error);
  }
  return null;
}

function placesIn(action: Action): (string | undefined)[] {
  switch (action.do) {
    case 'wrap':
    case 'unwrap':
      return [];
    case 'swap':
      return [action.token, action.into];
    case 'approve':
      return [action.token, action.spender];
    case 'call': {
      const tokens =
        'args' in action ? tokensIn(action.args) : (action.fill ?? []).map(({ token }) => token);
      return [action.target, action.forward, ...tokens];
    }
    default:
      return [action.token];
  }
}

function tokensIn(argument: Argument): (string | undefined)[] {
  if (Array.isArray(argument)) return argument.flatMap(tokensIn);
  return typeof argument === 'object' ? [argument.token] : [];
}
