import type { Money } from '../../shared/amount.ts';
import { must } from '../../shared/collections.ts';
import { familyByForm } from '../../shared/families/addresses.ts';
import { FAMILIES } from '../../shared/families/registry.ts';
import type { NetworkView, TransferView } from '../../shared/views.ts';

/** What a transfer's rail takes in the origin's native coin, charge by charge. */
export function nativeFeesOfTransfer(
  { chains }: NetworkView,
  { from, account, toll }: TransferView,
): (Money & { name: string })[] {
  const token = chains.find(({ name }) => name === from.chain)?.gasToken ?? 'native coin';
  const { decimals } = FAMILIES[must(familyByForm(account))].nativeCoin;
  return toll.map((charge) => ({ ...charge, token, decimals }));
}
