import { useQuery } from '@tanstack/react-query';
import { createContext, use } from 'react';
import { coinOf } from '../../shared/assets.ts';
import type { Family } from '../../shared/families/family.ts';
import { FAMILIES } from '../../shared/families/registry.ts';
import type { ChainClock, NetworkView } from '../../shared/views.ts';
import { useApi } from './api.tsx';

/** For what lies outside the journal and so is not pushed: blocks, balances, the solver. */
export const POLL_INTERVAL_MS = 15_000;

/** Each of these polls asks every chain, and a live provider counts every request. */
const LIVE_POLL_INTERVAL_MS = 300_000;

export const NetworkContext = createContext<NetworkView | null>(null);

export function useNetwork(): NetworkView {
  const network = use(NetworkContext);
  if (!network) throw new Error('useNetwork needs a NetworkGate above it.');
  return network;
}

export function familyOn({ chains }: NetworkView, chain: string | null): Family | undefined {
  return chains.find(({ name }) => name === chain)?.family;
}

export function isWatched({ accounts }: NetworkView, payer: string): boolean {
  return accounts.some(
    ({ watched, address, ton, tron, solana }) =>
      watched && [address, ton, tron, solana].includes(payer),
  );
}

export function takesActions(network: NetworkView, chain: string): boolean {
  return FAMILIES[familyOn(network, chain) ?? 'evm'].takesActions;
}

/** Other families have longer addresses. */
export function isOffEvm(network: NetworkView, chain: string): boolean {
  return (familyOn(network, chain) ?? 'evm') !== 'evm';
}

export function carriesComment(network: NetworkView, chain: string): boolean {
  const family = familyOn(network, chain);
  return family !== undefined && FAMILIES[family].carriesComment;
}

export function useChainPollInterval(): number {
  return useNetwork().network === 'practice' ? POLL_INTERVAL_MS : LIVE_POLL_INTERVAL_MS;
}

/** Each chain's latest block. Empty until the first answer. */
export function useClocks(): ChainClock[] {
  const network = useNetwork();
  const interval = useChainPollInterval();
  const options = useApi().network.clocks.queryOptions({
    refetchInterval: ({ state }) =>
      state.data?.some(({ block }) => block === null) ? POLL_INTERVAL_MS : interval,
  });
  // The last answer can be older than the removal of a chain.
  return useQuery(options).data?.filter(({ chain }) => familyOn(network, chain)) ?? [];
}

type Token = NetworkView['chains'][number]['tokens'][number];

/** The native coin, where it can be paid without being a listed token. */
export function coinIn({ chains }: NetworkView, chain: string): Token | undefined {
  const view = chains.find(({ name }) => name === chain);
  const tokens = Object.fromEntries(view?.tokens.map((each) => [each.token, each]) ?? []);
  return view && coinOf({ kind: view.family, gasToken: view.gasToken, tokens });
}

export function payableTokens(network: NetworkView, chain: string): Token[] {
  const coin = coinIn(network, chain);
  const listed = network.chains.find(({ name }) => name === chain)?.tokens ?? [];
  return coin ? [...listed, coin] : listed;
}
