import type { Money } from '../../shared/amount.ts';
import { familyOf } from '../../shared/transfer.ts';
import type { NetworkView, TransferView } from '../../shared/views.ts';

const COIN_DECIMALS = { evm: 18, ton: 9 };

/** What a transfer's rail takes in the origin's native coin, charge by charge. */
export function nativeFeesOfTransfer(
  { chains }: NetworkView,
  { from, toll }: TransferView,
): (Money & { name: string })[] {
  const token = chains.find(({ name }) => name === from.chain)?.gasToken ?? 'native coin';
  return toll.map((charge) => ({ ...charge, token, decimals: COIN_DECIMALS[familyOf(from)] }));
}
