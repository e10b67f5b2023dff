import { familyByForm } from '../../shared/families/addresses.ts';
import { FAMILIES } from '../../shared/families/registry.ts';
import type { Destination } from '../../shared/payee.ts';
import { properName } from '../../shared/words.ts';

/** `Base`, or for an address with no chain, its family: `EVM chains`. */
export function placeOf({ chain, address }: Destination): string {
  return chain === null ? FAMILIES[familyByForm(address) ?? 'evm'].title : properName(chain);
}
