import { own } from '../../shared/collections.ts';
import type { RailView } from '../../shared/rails.ts';
import { capitalised } from '../../shared/words.ts';
import { useNetwork } from './network.ts';

/** Looks up how the screens speak of a rail. */
export function useRails(): (rail: string) => RailView {
  const { railViews } = useNetwork();
  return (rail) => own(railViews, rail) ?? { title: capitalised(rail) };
}

export function useRail(rail: string): RailView {
  return useRails()(rail);
}

/** Rails as the entries of a menu. */
export function useRailChoices(rails: readonly string[]): { value: string; label: string }[] {
  const viewOf = useRails();
  return rails.map((value) => ({ value, label: viewOf(value).title }));
}
