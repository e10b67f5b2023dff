import type { RailContext } from '../kit/rail.ts';
import type { End } from './end.ts';
import { evmEnd } from './evm/end.ts';
import type { EcoFamily } from './terms.ts';

/** Most commands need the libraries of neither Tron nor Solana. */
const ENDS: { [F in EcoFamily]: () => Promise<End<F>> } = {
  evm: async () => evmEnd,
  tron: async () => (await import('./tron/end.ts')).tronEnd,
  solana: async () => (await import('./solana/end.ts')).solanaEnd,
};

export function endOn(family: EcoFamily): Promise<End<EcoFamily>> {
  return ENDS[family]() as Promise<End<EcoFamily>>;
}

export function endsOf({
  origin,
  destination,
}: Pick<RailContext<EcoFamily, EcoFamily>, 'origin' | 'destination'>): Promise<
  [from: End<EcoFamily>, to: End<EcoFamily>]
> {
  return Promise.all([endOn(origin.config.kind), endOn(destination.config.kind)]);
}
