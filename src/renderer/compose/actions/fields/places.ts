import { useNetwork } from '../../../api/network.ts';
import { useContacts } from '../../../components/contacts/use-names.ts';
import { MARKET_NAMES } from '../../../format/markets.ts';
import type { Destination } from '../kinds.ts';

/** A word or an address that a field may hold, and what a person knows it by. */
export type Place = { value: string; about: string };

export const RECIPIENT: Place = { value: 'recipient', about: 'This transfer’s recipient' };
export const EXECUTOR: Place = { value: 'executor', about: 'The contract that runs the actions' };

/**
 * The tokens that a step can hold. Routers and lending pools are not tokens; other markets may be.
 */
export function tokensAt({ tokens, markets, gasToken }: Destination): Place[] {
  const issuers = markets.filter(({ kind }) => kind !== 'uniswap-v3' && kind !== 'aave-v3');

  return [
    ...tokens.map(({ token }) => ({ value: token, about: '' })),
    ...issuers.map(placeOfMarket),
    { value: 'native', about: gasToken },
  ];
}

export function contractsAt({ tokens, markets }: Destination): Place[] {
  return [
    ...markets.map(placeOfMarket),
    ...tokens.map(({ token }) => ({ value: token, about: 'Token' })),
  ];
}

function placeOfMarket({ id, kind }: Destination['markets'][number]): Place {
  return { value: id, about: MARKET_NAMES[kind] };
}

/** The home's accounts, and then the address book. */
export function useKnownAddresses(): Place[] {
  const known = [...useNetwork().accounts, ...(useContacts().data ?? [])];
  return known.flatMap(({ name, address }) => (address ? { value: address, about: name } : []));
}
